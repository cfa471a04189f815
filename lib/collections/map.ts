import type { Call, Collection, Collector, Visit } from '../core/collection.js';
import { inParallel, inSeries, modernLoops, withLimit } from '../core/loop.js';
import type { Limited, MapItems } from './types.js';

/** Room is made at once for this many results. Beyond that, memory follows the work that has been done. */
const MOST_RESERVED = 100_000;

export function reserveResults({ length }: Collection): unknown[] {
  return new Array(Math.min(length, MOST_RESERVED));
}

/** Partial results reach only as far as the last item that has answered. */
export function trimmed(results: unknown[]): unknown[] {
  let { length } = results;
  while (length && results[length - 1] === undefined && !(length - 1 in results)) length--;
  if (length < results.length) results.length = length;
  return results;
}

export function mapping({ collection, done }: Call, visit?: Visit): Collector {
  const results = reserveResults(collection);
  return {
    visit,
    list: results,
    keep(_error, result, index) {
      results[index] = result;
    },
    report: (error) => done(error, trimmed(results)),
  };
}

/**
 * Gives the results of `iteratee(item)` in the order of the items, running all at once.
 * @example
 * await async.map([1, 2, 3], async (n) => n * 2); // => [2, 4, 6]
 */
export const map: MapItems = inParallel(modernLoops, 'map', mapping);

/**
 * `map`, one item after another.
 * @example
 * await async.mapSeries([1, 2], (n, callback) => callback(null, n * 2)); // => [2, 4]
 */
export const mapSeries: MapItems = inSeries(modernLoops, 'mapSeries', mapping);

/**
 * `map`, at most `limit` items at a time. Options may stand in place of the limit.
 * @example
 * await async.mapLimit([1, 2, 3], 2, async (n) => -n); // => [-1, -2, -3]
 */
export const mapLimit: MapItems<Limited> = withLimit(modernLoops, 'mapLimit', mapping);
