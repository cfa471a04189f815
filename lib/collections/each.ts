import { withItemAndKey, type Family } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { inParallel, inSeries, withLimit, type ArrayFamily } from '../core/iterate/loop.js';
import type { Limit } from '../core/public-types.js';
import type { Items, UserFunction } from '../core/types.js';
import type { Each, EachOf, Limited } from './types.js';

export const visiting: ArrayFamily = { general: ({ done }) => ({ report: done }) };

export const visitingWithKey: Family = (call) => ({ visit: withItemAndKey(call), report: call.done });

/**
 * Runs `iteratee` for all items in parallel.
 * @param iteratee Called as `(item, callback)`. Its result is ignored.
 * @returns None.
 * @example
 * const seen = [];
 * await async.each(['a', 'b'], async (name) => seen.push(name));
 * seen; // => ['a', 'b']
 * @example
 * const fail = (item, callback) => callback(new Error('offline'));
 * async.each([1, 2], fail, (error) => console.log(error.message)); // prints: offline
 */
export const each: Each = function each(items: Items, iteratee: UserFunction, callback?: UserFunction) {
  return inParallel(defaultLoops, 'each', visiting, items, iteratee, callback);
};

/**
 * The same as `each`, but runs one item at a time.
 * @example
 * const seen = [];
 * await async.eachSeries([30, 10], (ms, callback) => setTimeout(() => callback(null, seen.push(ms)), ms));
 * seen; // => [30, 10]
 */
export const eachSeries: Each = function eachSeries(
  items: Items,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'eachSeries', visiting, items, iteratee, callback);
};

/**
 * The same as `each`, but runs at most `limit` items at a time.
 * @example
 * let sum = 0;
 * await async.eachLimit([1, 2, 3], 2, async (n) => (sum += n));
 * sum; // => 6
 */
export const eachLimit: Each<Limited> = function eachLimit(
  items: Items,
  limit: Limit,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'eachLimit', visiting, items, limit, iteratee, callback);
};

/**
 * Runs `iteratee` for all items in parallel, and also passes it the index or key.
 * @param iteratee Called as `(item, key, callback)`. Its result is ignored.
 * @returns None.
 * @example
 * const lines = [];
 * await async.eachOf({ port: 80 }, async (value, key) => lines.push(`${key}=${value}`));
 * lines; // => ['port=80']
 * @example
 * const fail = (item, key, callback) => callback(new Error('offline'));
 * async.eachOf({ a: 1 }, fail, (error) => console.log(error.message)); // prints: offline
 */
export const eachOf: EachOf = function eachOf(items: Items, iteratee: UserFunction, callback?: UserFunction) {
  return inParallel(defaultLoops, 'eachOf', visitingWithKey, items, iteratee, callback);
};

/**
 * The same as `eachOf`, but runs one item at a time.
 * @example
 * const lines = [];
 * await async.eachOfSeries(['a', 'b'], async (value, index) => lines.push(index + value));
 * lines; // => ['0a', '1b']
 */
export const eachOfSeries: EachOf = function eachOfSeries(
  items: Items,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'eachOfSeries', visitingWithKey, items, iteratee, callback);
};

/**
 * The same as `eachOf`, but runs at most `limit` items at a time.
 * @example
 * const keys = [];
 * await async.eachOfLimit({ a: 1, b: 2, c: 3 }, 2, async (value, key) => keys.push(key));
 * keys; // => ['a', 'b', 'c']
 */
export const eachOfLimit: EachOf<Limited> = function eachOfLimit(
  items: Items,
  limit: Limit,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'eachOfLimit', visitingWithKey, items, limit, iteratee, callback);
};
