import { trimmed } from '../collections/map.js';
import { callTask } from '../core/call/call.js';
import { resultOf } from '../core/call/outcome.js';
import { isList, reserveResults, type Call, type Collector, type Visit } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { inParallel, inSeries, TASKS, withLimit, type ArrayFamily } from '../core/iterate/loop.js';
import { setKey } from '../core/platform/keys.js';
import type { Limit } from '../core/public-types.js';
import type { Callable, Items, Keyed, UserFunction } from '../core/types.js';
import type { Parallel, Series } from './types.js';

/** Visits a collection whose items are the functions to call. */
export function asTask({ policy }: Call): Visit {
  return (task, _index, callback) => callTask(policy, task as Callable, callback);
}

/** Gives the results as an array for an array, and otherwise as an object. */
export function inSameShape(
  { collection, done }: Call,
  visit: Visit | undefined,
  pick = resultOf,
): Collector {
  const list = isList(collection) ? reserveResults(collection.length) : undefined;
  const byKey: Keyed | undefined = list ? undefined : {};
  return {
    visit,
    keep(_error, result, index, _item, outcome) {
      if (list) list[index] = pick(result, outcome);
      else setKey(byKey!, collection.keyAt(index), pick(result, outcome));
    },
    report: (error) => done(error, list ? trimmed(list) : byKey),
  };
}

export const runningTasks: ArrayFamily = {
  finish: (done, error, results) => done(error, trimmed(results)),
  general: (call) => inSameShape(call, asTask(call)),
};

/**
 * Runs all tasks in parallel, and collects their results.
 * @returns The results: an array for an array of tasks, and an object for an object.
 * @example
 * await async.parallel({ a: async () => 1, b: (callback) => callback(null, 2) }); // => { a: 1, b: 2 }
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * async.parallel([fail, async () => 2], (error) => console.log(error.message)); // prints: offline
 */
export const parallel: Parallel = function parallel(tasks: Items, callback?: UserFunction) {
  return inParallel(defaultLoops, 'parallel', runningTasks, tasks, TASKS, callback);
};

/**
 * The same as `parallel`, but runs at most `limit` tasks at a time.
 * @example
 * await async.parallelLimit([async () => 1, async () => 2, async () => 3], 2); // => [1, 2, 3]
 */
export const parallelLimit: Parallel<[limit: Limit]> = function parallelLimit(
  tasks: Items,
  limit: Limit,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'parallelLimit', runningTasks, tasks, limit, TASKS, callback);
};

/**
 * Runs one task after another, and collects their results. It stops at the first error.
 * @returns The results: an array for an array of tasks, and an object for an object.
 * @example
 * await async.series([async () => 'first', (callback) => callback(null, 'second')]); // => ['first', 'second']
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * async.series([async () => 1, fail], (error, results) => console.log(error.message, results[0])); // prints: offline 1
 */
export const series: Series = function series(tasks: Items, callback?: UserFunction) {
  return inSeries(defaultLoops, 'series', runningTasks, tasks, TASKS, callback);
};
