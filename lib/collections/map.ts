import { reserveResults, type Call, type Collector, type Visit } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { inParallel, inSeries, withLimit, type ArrayFamily } from '../core/iterate/loop.js';
import type { Limit } from '../core/public-types.js';
import type { Items, UserFunction } from '../core/types.js';
import type { Limited, MapItems } from './types.js';

/** Partial results reach only as far as the last item that has called back. */
export function trimmed(results: unknown[]): unknown[] {
  let { length } = results;
  while (length && results[length - 1] === undefined && !(length - 1 in results)) length--;
  if (length < results.length) results.length = length;
  return results;
}

export function mappingInGeneral({ collection, done }: Call, visit?: Visit): Collector {
  const results = reserveResults(collection.length);
  return {
    visit,
    keep(_error, result, index) {
      results[index] = result;
    },
    report: (error) => done(error, trimmed(results)),
  };
}

export const mapping: ArrayFamily = {
  finish: (done, error, results) => done(error, trimmed(results)),
  general: mappingInGeneral,
};

/**
 * Runs `iteratee` for all items in parallel, and collects the results.
 * @param iteratee Called as `(item, callback)`. Its result is the new value.
 * @returns An array of the results, in the order of the items.
 * @example
 * await async.map([1, 2, 3], async (n) => n * 2); // => [2, 4, 6]
 * @example
 * const parse = async (text) => JSON.parse(text);
 * try {
 *   await async.map(['1', '{'], parse);
 * } catch (error) {
 *   console.log(error.name); // prints: SyntaxError
 * }
 */
export const map: MapItems = function map(items: Items, iteratee: UserFunction, callback?: UserFunction) {
  return inParallel(defaultLoops, 'map', mapping, items, iteratee, callback);
};

/**
 * The same as `map`, but runs one item at a time.
 * @example
 * await async.mapSeries([1, 2], (n, callback) => callback(null, n * 2)); // => [2, 4]
 */
export const mapSeries: MapItems = function mapSeries(
  items: Items,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'mapSeries', mapping, items, iteratee, callback);
};

/**
 * The same as `map`, but runs at most `limit` items at a time.
 * @example
 * await async.mapLimit([1, 2, 3], 2, async (n) => -n); // => [-1, -2, -3]
 */
export const mapLimit: MapItems<Limited> = function mapLimit(
  items: Items,
  limit: Limit,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'mapLimit', mapping, items, limit, iteratee, callback);
};
