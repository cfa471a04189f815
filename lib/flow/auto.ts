import { callTask, callWith, resolvingTo } from '../core/call/call.js';
import { finish } from '../core/call/finish.js';
import { guard, refuseRepeat, type Receive } from '../core/call/guard.js';
import { resultOf } from '../core/call/outcome.js';
import { Trampoline } from '../core/call/trampoline.js';
import { aLimit, check, isOptions } from '../core/check.js';
import { byKeys, type Call, type Family } from '../core/iterate/collection.js';
import { TASKS } from '../core/iterate/loop.js';
import { withOptions } from '../core/iterate/options.js';
import { stoppedWith } from '../core/iterate/stop.js';
import { hasKey, mapObject, setKey } from '../core/platform/keys.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import type { Limit } from '../core/public-types.js';
import type { Callable, CallPromise, Keyed, UserFunction } from '../core/types.js';
import { readGraph, type GraphErrors, type Node } from './graph.js';
import type { Auto } from './types.js';

const graphErrors: GraphErrors = {
  missing: (task, dependency, dependencies) =>
    `async.auto task \`${task}\` has a non-existent dependency \`${String(dependency)}\` in ${dependencies.join(', ')}`,
  cycle: 'async.auto cannot execute tasks due to a recursive dependency',
};

/** The results beside an error are a copy, which tasks that end later leave alone. */
export function withFailure(values: Keyed, name: string, value: unknown): Keyed {
  const copy = mapObject(values, (result) => result);
  setKey(copy, name, value);
  return copy;
}

/** Gathers the results by name. The nodes of the graph travel as the call's `memo`. */
const resolving: Family = ({ policy, memo, done }) => {
  const nodes = memo as Node[];
  const results: Keyed = {};
  let failure: { name: string; result: unknown } | undefined;
  return {
    visit(_task, position, callback) {
      const { run, dependencies } = nodes[position];
      if (dependencies.length) callWith(policy, run, results, callback);
      else callTask(policy, run, callback);
    },
    keep(error, result, position, _task, outcome) {
      const { name } = nodes[position];
      if (error) failure ??= { name, result: resultOf(result, outcome) };
      else if (error !== false || !policy.falseCancels) setKey(results, name, resultOf(result, outcome));
    },
    report: (error) =>
      done(error, error && failure ? withFailure(results, failure.name, failure.result) : results),
  };
};

/** Starts each task when its dependencies have succeeded, inside the callback of the last of them. */
function runGraph(call: Call, family: Family, limit: number): void {
  const nodes = call.memo as Node[];
  const { visit, keep, skip, report, onStart } = family(call);
  const trampoline = new Trampoline(call.done);
  const ready = nodes.filter((node) => !node.blockers);
  let begun = 0;
  let running = 0;
  let stopped = false;
  let cancelled = false;
  /** Set once a task has called back with `stop`. */
  let isBreaking = false;

  const receive: Receive<Node> = (error, result, _index, { position, run, dependents }, outcome) => {
    running--;
    const last = error ? stoppedWith(error) : undefined;
    if (last) return leave(last, position, run);
    const ends = keep!(error, result, position, run, outcome) ?? error;
    if (error === false && call.policy.falseCancels) return cancel();
    if (ends) return stop(error);
    if (!error) for (const next of dependents) if (!--next.blockers) ready.push(next);
    if (!cancelled) trampoline.run(startMore);
  };

  function leave(last: unknown[], position: number, run: unknown): void {
    isBreaking = true;
    if (last.length) keep!(null, last[0], position, run, undefined);
    else skip?.(position);
    if (!running) stop(null);
  }

  function startMore(): void {
    if (!running && (isBreaking || begun === ready.length)) return stop(null);
    while (running < limit && begun < ready.length && !stopped && !isBreaking) {
      const node = ready[begun];
      running++;
      visit!(node.run, node.position, guard(receive, refuseRepeat, begun++, node));
    }
  }

  /** As in async, a `startMore` that is on the stack still goes through the tasks that are ready. */
  function cancel(): void {
    cancelled = true;
    onStop?.();
  }

  function stop(error: unknown): void {
    if (stopped) return;
    stopped = true;
    onStop?.();
    if (!cancelled) report(error);
  }

  let onStop: (() => void) | void = undefined;
  onStop = onStart?.(stop);
  trampoline.run(startMore);
}

/** A value or a promise may stand for a task. `undefined`, or a dependency that no function follows, is a slip. */
function taskFor({ name, run }: Node, tasks: Keyed): Callable {
  const value: unknown = run;
  const isDependency = Array.isArray(tasks[name]) && typeof value === 'string' && hasKey(tasks, value);
  return value === undefined || value === null || isDependency ? run : resolvingTo(value);
}

/** No concurrency, or 0, means all at once. */
export function readConcurrency(policy: Policy, concurrency: unknown): number {
  if (concurrency && policy.checksInput) check('auto', 'concurrency', concurrency, aLimit);
  return concurrency ? Number(concurrency) : Infinity;
}

/** `applyOptions` is given where options may stand in place of the concurrency. */
export function makeAuto(policy: Policy, applyOptions?: typeof withOptions) {
  return function (tasks: Keyed, concurrency?: Limit | UserFunction, callback?: UserFunction): CallPromise {
    if (typeof concurrency === 'function') {
      callback = concurrency as UserFunction;
      concurrency = undefined;
    }
    const options = applyOptions && isOptions(concurrency) ? concurrency : undefined;
    if (options && 'concurrency' in options) check('auto', 'concurrency', options.concurrency, aLimit);
    const limit = readConcurrency(policy, options ? options.concurrency : concurrency);
    const collection = byKeys(tasks);
    const nodes = readGraph(tasks, graphErrors, collection.keys);
    if (applyOptions)
      for (const node of nodes) if (typeof node.run !== 'function') node.run = taskFor(node, tasks);
    return finish(policy, callback, (done) => {
      if (!nodes.length && !options) return done(null);
      const call = { name: 'auto', policy, collection, iteratee: TASKS, memo: nodes, done };
      runGraph(call, options ? applyOptions!(resolving, options) : resolving, limit);
    });
  };
}

/**
 * Runs each task as soon as the tasks that it depends on have succeeded.
 * @param tasks An object. Each task is a function `(callback)`, or an array of the names that it depends on
 * followed by a function `(results, callback)`. A value or a promise may stand for a function.
 * @param concurrency How many tasks may run at a time. All, if left out. It may also be an object of
 * {@link LimitOptions}.
 * @returns An object with the result of each task under its name.
 * @example
 * const results = await async.auto({
 *   user: async () => 'Ada',
 *   greeting: ['user', async ({ user }) => `Hello, ${user}`],
 * });
 * results.greeting; // => 'Hello, Ada'
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * async.auto({ user: fail, orders: ['user', async () => []] }, (error) => console.log(error.message)); // prints: offline
 */
export const auto: Auto = makeAuto(defaultPolicy, withOptions);
