import { aSize, check } from '../core/check.js';
import { Collection, type Family } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { inParallel, inSeries, withLimit } from '../core/iterate/loop.js';
import type { Limit } from '../core/public-types.js';
import type { UserFunction } from '../core/types.js';
import { mappingInGeneral } from './map.js';
import type { Limited, Times } from './types.js';

export function numbersBelow(count: unknown, name: string): Collection {
  check(name, 'count', count, aSize);
  return new Collection(undefined, Number(count));
}

export const counting: Family = (call) => {
  const { keep, report } = mappingInGeneral(call);
  return { keep, report, startsNothingAfterError: true };
};

/**
 * Runs `iteratee` `count` times in parallel, and collects the results.
 * @param count How many times to run it.
 * @param iteratee Called as `(n, callback)`, with `n` counted from 0.
 * @returns An array of the results, in the order of `n`.
 * @example
 * await async.times(3, async (n) => `user${n}`); // => ['user0', 'user1', 'user2']
 * @example
 * const fail = (n, callback) => callback(new Error('offline'));
 * async.times(2, fail, (error) => console.log(error.message)); // prints: offline
 */
export const times: Times = function times(count: number, iteratee: UserFunction, callback?: UserFunction) {
  return inParallel(defaultLoops, 'times', counting, numbersBelow(count, 'times'), iteratee, callback);
};

/**
 * The same as `times`, but runs one call at a time.
 * @example
 * await async.timesSeries(2, (n, callback) => callback(null, n)); // => [0, 1]
 */
export const timesSeries: Times = function timesSeries(
  count: number,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(
    defaultLoops,
    'timesSeries',
    counting,
    numbersBelow(count, 'timesSeries'),
    iteratee,
    callback,
  );
};

/**
 * The same as `times`, but runs at most `limit` calls at a time.
 * @example
 * await async.timesLimit(3, 2, async (n) => n * n); // => [0, 1, 4]
 */
export const timesLimit: Times<Limited> = function timesLimit(
  count: number,
  limit: Limit,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(
    defaultLoops,
    'timesLimit',
    counting,
    numbersBelow(count, 'timesLimit'),
    limit,
    iteratee,
    callback,
  );
};
