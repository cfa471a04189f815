import { invoke } from '../../core/call/call.js';
import { acceptRepeat } from '../../core/call/guard.js';
import { byKeys, type Family } from '../../core/iterate/collection.js';
import { attempt, finish, handleThrow, inPlaceOf, typed } from '../../core/call/finish.js';
import * as make from '../v2/shapes.js';
import type { Loops } from '../../core/iterate/stepwise.js';
import type { Policy } from '../../core/policy.js';
import type { Callable, Callback, Deferral, Done, Keyed } from '../../core/types.js';
import { readGraph } from '../../flow/graph.js';
import { askDirectly, makeLoops, runWhile, type LoopKind } from '../../flow/loops.js';
import { asTask, inSameShape } from '../../flow/parallel.js';
import type { Forever, Parallel, Series, Waterfall } from '../../flow/types.js';
import { makeWaterfall } from '../../flow/waterfall.js';
import { checkLate, terseComplaints } from '../v1/auto.js';
import { earlyFlows } from '../v1/flow.js';
import { retryNowOrLater } from '../v1/retry.js';
import { runSweeps, type SweepRules } from '../v1/sweeps.js';
import type { DirectTest } from '../v2/types.js';
import { readCopy } from './loops.js';
import type { Release } from './releases.js';
import type { Auto, Retry } from './types.js';

export const atOnce: Deferral = (task) => task();

/** A gap in an array of tasks is passed over, and never answers. */
const runningTasks: Family = (call) => {
  const start = asTask(call);
  return inSameShape(call, call.collection.isList ? (task, ...rest) => task && start(task, ...rest) : start);
};

/** Every step starts in a later turn, and the last is given the final callback itself. */
function makeWaterfall0(policy: Policy, release: Release): Waterfall {
  return makeWaterfall(policy, (_policy, steps, done) => {
    let hasFailed = false;

    function leadingTo(position: number): Callback {
      return (...outcome) => {
        if (outcome[0]) return fail(outcome);
        const isLast = position >= steps.length - 1;
        const callback = !isLast ? leadingTo(position + 1) : hasFailed ? () => {} : done;
        const start = (): unknown => invoke(policy, steps[position], undefined, outcome.slice(1), callback);
        policy.defer(() => attempt(done, start));
      };
    }

    function fail(outcome: unknown[]): void {
      if (!hasFailed) done(...(release.hasBareFlows ? [outcome[0]] : outcome));
      hasFailed = true;
    }

    leadingTo(0)();
  });
}

function makeAuto(policy: Policy, release: Release): Auto {
  return typed(function (tasks: Keyed, callback: unknown) {
    const nodes = readGraph(tasks);
    const rules: SweepRules = {
      concurrency: Infinity,
      defer: release.hasBareFlows ? atOnce : policy.defer,
      admit: release.isOnePointZero ? (node) => checkLate(tasks, node, terseComplaints) : undefined,
      endsEarly: release.endsAutoEarly,
      withholdsPartialResults: release.hasBareFlows,
    };
    return finish(policy, callback, (done) =>
      nodes.length ? runSweeps(policy, nodes, rules, done) : done(...release.success),
    );
  });
}

function makeRetry(policy: Policy): Retry {
  return typed(function (times: unknown, task: unknown, callback: unknown) {
    if (typeof times === 'function') [times, task, callback] = [undefined, times, task];
    const plan = {
      times: parseInt(times as string, 10) || 5,
      interval: 0,
      defer: atOnce,
      onRepeat: acceptRepeat,
    };
    return retryNowOrLater(policy, plan, task, callback);
  });
}

/** Each round starts inside the callback of the last. With no callback to take it, the error is thrown. */
function makeForever(policy: Policy, kind: LoopKind): Forever {
  return typed(function (task: Callable, callback: unknown) {
    return finish(policy, callback, (done) => {
      const end: Done = callback ? done : inPlaceOf(done, (error) => handleThrow(done, error));
      runWhile(policy, kind, () => true, task, end);
    });
  });
}

export function flowFunctions(live: Loops, release: Release) {
  const { policy } = live;
  const tasks: Loops = {
    ...live,
    read: (given) => (Array.isArray(given) ? readCopy(given) : byKeys(Object(given))),
  };
  const kind: LoopKind = { ask: askDirectly, success: [], onSecondEnd: acceptRepeat };
  return {
    ...earlyFlows(live),
    ...makeLoops<DirectTest>(policy, release.testSeesResults ? kind : { ...kind, testSeesResults: false }),
    parallel: make.parallelTasks<Parallel>(tasks, 'parallel', runningTasks),
    parallelLimit: make.limitedTasks<Parallel<[limit: number]>>(tasks, 'parallelLimit', runningTasks),
    series: make.serialTasks<Series>(tasks, 'series', runningTasks),
    waterfall: makeWaterfall0(policy, release),
    auto: makeAuto(policy, release),
    retry: makeRetry(policy),
    forever: makeForever(policy, kind),
  };
}
