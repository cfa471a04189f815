import { withItemAndKey, type Family } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { inParallel, inSeries, withLimit } from '../core/iterate/loop.js';
import { setKey } from '../core/platform/keys.js';
import type { Limit } from '../core/public-types.js';
import type { Items, Keyed, UserFunction } from '../core/types.js';
import type { Limited, MapValues } from './types.js';

export const mappingValues: Family = (call) => {
  const { collection, done } = call;
  const results: Keyed = {};
  return {
    visit: withItemAndKey(call),
    keep(error, result, index) {
      if (!error) setKey(results, collection.keyAt(index), result);
    },
    report: (error) => done(error, results),
    startsNothingAfterError: true,
  };
};

/**
 * Runs `iteratee` for all values of an object in parallel, and keeps the keys.
 * @param object The object to go through.
 * @param iteratee Called as `(value, key, callback)`. Its result is the new value.
 * @returns An object with the same keys and the new values.
 * @example
 * await async.mapValues({ a: 1, b: 2 }, async (n, key) => key + n); // => { a: 'a1', b: 'b2' }
 * @example
 * const fail = (value, key, callback) => callback(new Error('offline'));
 * async.mapValues({ a: 1 }, fail, (error) => console.log(error.message)); // prints: offline
 */
export const mapValues: MapValues = function mapValues(
  items: Items,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inParallel(defaultLoops, 'mapValues', mappingValues, items, iteratee, callback);
};

/**
 * The same as `mapValues`, but runs one item at a time.
 * @example
 * await async.mapValuesSeries({ a: 1 }, (n, key, callback) => callback(null, n + 1)); // => { a: 2 }
 */
export const mapValuesSeries: MapValues = function mapValuesSeries(
  items: Items,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'mapValuesSeries', mappingValues, items, iteratee, callback);
};

/**
 * The same as `mapValues`, but runs at most `limit` items at a time.
 * @example
 * await async.mapValuesLimit({ a: 1, b: 2 }, 2, async (n) => n * 10); // => { a: 10, b: 20 }
 */
export const mapValuesLimit: MapValues<Limited> = function mapValuesLimit(
  items: Items,
  limit: Limit,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'mapValuesLimit', mappingValues, items, limit, iteratee, callback);
};
