import { invoke } from '../../core/call/call.js';
import { attempt } from '../../core/call/finish.js';
import { acceptRepeat, ignoreRepeat } from '../../core/call/guard.js';
import type { Family } from '../../core/iterate/collection.js';
import type { Loops } from '../../core/iterate/general-loop.js';
import type { Policy } from '../../core/policy.js';
import type { SomeFunction } from '../../core/public-types.js';
import type { Callable, Done } from '../../core/types.js';
import { makeForever } from '../../flow/forever.js';
import { callDirectly, callWithCallback, makeLoop, makeLoops, type LoopKind } from '../../flow/loops.js';
import { runningTasks } from '../../flow/parallel.js';
import { applier, makeSeq, reversed, withSameInput } from '../../flow/seq.js';
import type { BodyFirst, LoopTestOfResults, Parallel, Seq, Series, TestFirst } from '../../flow/types.js';
import { makeWaterfall } from '../../flow/waterfall.js';
import { nowOrLater } from '../v2/apply-each.js';
import * as make from '../v2/shapes.js';
import type { DirectTest } from '../v2/types.js';
import { firstOnly, onRepeatOf } from './policy.js';
import type { ApplyEach, IteratorStep } from './types.js';

/** A step that calls back at once is followed in a later turn, and one that calls back twice runs the rest twice. */
function runSteps(policy: Policy, steps: Callable[], done: Done): void {
  const end = firstOnly(policy, done);

  function start(position: number, args: unknown[]): void {
    const isLast = position >= steps.length - 1;
    const proceed = (outcome: unknown[]): void =>
      isLast || outcome[0] ? end(...outcome) : start(position + 1, outcome.slice(1));
    let hasReturned = false;
    const callback = (...outcome: unknown[]): unknown =>
      void (hasReturned ? proceed(outcome) : policy.defer(() => proceed(outcome)));
    attempt(done, () => invoke(policy, steps[position], undefined, args, callback));
    hasReturned = true;
  }

  start(0, []);
}

function stepAt(tasks: Callable[], position: number): IteratorStep {
  const step = (...args: unknown[]): IteratorStep | null => {
    tasks[position]?.(...args);
    return step.next();
  };
  step.next = (): IteratorStep | null => (position + 1 < tasks.length ? stepAt(tasks, position + 1) : null);
  return step;
}

const applyingAll: Family = (call) => ({ visit: withSameInput(call), report: call.done });

/** The flows that async 0.x and 1 have in common. */
export function earlyFlows(loops: Loops) {
  const chain = makeSeq(loops);
  const seq: Seq = chain;
  const applyEach: ApplyEach = nowOrLater(applier(loops, 'all', applyingAll));
  const applyEachSeries: ApplyEach = nowOrLater(applier(loops, 'series', applyingAll));
  return {
    seq,
    compose: reversed(chain),
    applyEach,
    applyEachSeries,
    iterator: function (tasks: readonly SomeFunction[]): IteratorStep {
      return stepAt(tasks as Callable[], 0);
    },
  };
}

export function flowFunctions(loops: Loops) {
  const { policy } = loops;
  const onSecondEnd = policy.endsOnce ? ignoreRepeat : acceptRepeat;
  const direct: LoopKind = { invoker: callDirectly, testSeesResults: true, onSecondEnd };
  if (policy.quirks?.isEarlyOnePointFive) direct.success = [null];
  const byCallback: LoopKind = { ...direct, invoker: callWithCallback, success: [null] };
  const during: TestFirst<LoopTestOfResults> = makeLoop(policy, byCallback);
  const doDuring: BodyFirst = makeLoop(policy, { ...byCallback, bodyFirst: true });
  const parallel: Parallel = make.parallelTasks(loops, 'parallel', runningTasks);
  const parallelLimit: Parallel<[limit: number]> = make.limitedTasks(loops, 'parallelLimit', runningTasks);
  const series: Series = make.serialTasks(loops, 'series', runningTasks);
  return {
    ...earlyFlows(loops),
    ...makeLoops<DirectTest>(policy, direct),
    during,
    doDuring,
    parallel,
    parallelLimit,
    series,
    waterfall: makeWaterfall(policy, runSteps),
    forever: makeForever(policy, onRepeatOf(policy)),
  };
}
