import { invoke } from '../../core/call/call.js';
import { attempt, finish, handleThrow, inPlaceOf } from '../../core/call/finish.js';
import { acceptRepeat } from '../../core/call/guard.js';
import { byKeys, isList, type Family } from '../../core/iterate/collection.js';
import type { Loops } from '../../core/iterate/general-loop.js';
import type { Policy } from '../../core/policy.js';
import type { Callback, Deferral, Done, Keyed, UserFunction } from '../../core/types.js';
import { readGraph } from '../../flow/graph.js';
import { callDirectly, makeLoops, runWhile, type LoopKind } from '../../flow/loops.js';
import { asTask, inSameShape } from '../../flow/parallel.js';
import type { Forever, Parallel, Series, Waterfall } from '../../flow/types.js';
import { makeWaterfall } from '../../flow/waterfall.js';
import { checkLate, terseGraphErrors } from '../v1/auto.js';
import { earlyFlows } from '../v1/flow.js';
import { retryNowOrLater } from '../v1/retry.js';
import { runSweeps, type SweepRules } from '../v1/sweeps.js';
import * as make from '../v2/shapes.js';
import type { DirectTest } from '../v2/types.js';
import { readCopy } from './loops.js';
import type { Release } from './releases.js';
import type { Auto, Retry } from './types.js';

export const atOnce: Deferral = (task) => task();

/** A gap in an array of tasks is passed over, and never calls back. */
const runningTasks: Family = (call) => {
  const start = asTask(call);
  return inSameShape(call, isList(call.collection) ? (task, ...rest) => task && start(task, ...rest) : start);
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
  return function (tasks: Keyed, callback?: UserFunction) {
    const nodes = readGraph(tasks);
    const rules: SweepRules = {
      concurrency: Infinity,
      defer: release.hasBareFlows ? atOnce : policy.defer,
      admit: release.isOnePointZero ? (node) => checkLate(tasks, node, terseGraphErrors) : undefined,
      endsEarly: release.endsAutoEarly,
      withholdsPartialResults: release.hasBareFlows,
    };
    return finish(policy, callback, (done) =>
      nodes.length ? runSweeps(policy, nodes, rules, done) : done(...release.success),
    );
  };
}

function makeRetry(policy: Policy): Retry {
  return function (times: unknown, task?: UserFunction, callback?: UserFunction) {
    if (typeof times === 'function') [times, task, callback] = [undefined, times as UserFunction, task];
    const plan = {
      times: parseInt(times as string, 10) || 5,
      interval: 0,
      defer: atOnce,
      onRepeat: acceptRepeat,
    };
    return retryNowOrLater(policy, plan, task, callback);
  };
}

/** Each round starts inside the callback of the last. With no callback to take it, the error is thrown. */
function makeForever(policy: Policy, kind: LoopKind): Forever {
  return function (task: UserFunction, callback?: UserFunction) {
    return finish(policy, callback, (done) => {
      const end: Done = callback ? done : inPlaceOf(done, (error) => handleThrow(done, error));
      runWhile(policy, kind, () => true, task, end);
    });
  };
}

export function flowFunctions(live: Loops, release: Release) {
  const { policy } = live;
  const tasks: Loops = {
    ...live,
    read: (given) => (Array.isArray(given) ? readCopy(given) : byKeys(Object(given))),
  };
  const kind: LoopKind = { invoker: callDirectly, success: [], onSecondEnd: acceptRepeat };
  const parallel: Parallel = make.parallelTasks(tasks, 'parallel', runningTasks);
  const parallelLimit: Parallel<[limit: number]> = make.limitedTasks(tasks, 'parallelLimit', runningTasks);
  const series: Series = make.serialTasks(tasks, 'series', runningTasks);
  return {
    ...earlyFlows(live),
    ...makeLoops<DirectTest>(policy, release.testSeesResults ? kind : { ...kind, testSeesResults: false }),
    parallel,
    parallelLimit,
    series,
    waterfall: makeWaterfall0(policy, release),
    auto: makeAuto(policy, release),
    retry: makeRetry(policy),
    forever: makeForever(policy, kind),
  };
}
