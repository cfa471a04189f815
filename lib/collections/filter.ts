import type { Call, Collector } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { inParallel, inSeries, withLimit, type ArrayFamily } from '../core/iterate/loop.js';
import type { Limit } from '../core/public-types.js';
import type { Items, UserFunction } from '../core/types.js';
import type { Limited, Testing } from './types.js';

/** Gives the items as they were when they were tested. */
export function keepingTested({ collection, done }: Call, wanted: boolean): Collector {
  const kept: { key: number; item: unknown }[] = [];
  let isSorted = true;
  // Keys that are no numbers compare as equal, which leaves an object's items in their order of arrival.
  const inOrder = (): unknown[] =>
    (isSorted ? kept : kept.sort((a, b) => a.key - b.key)).map(({ item }) => item);
  return {
    keep(error, result, index, item) {
      if (error || !result === wanted) return;
      const key = collection.keyAt(index) as number;
      isSorted &&= !kept.length || (key >= kept[kept.length - 1].key && !collection.keys);
      kept.push({ key, item });
    },
    report: (error) => (error ? done(error) : done(null, inOrder())),
  };
}

/** Gives what stands in the passing places of an array when the last result is in, as async does. */
function passing(items: ArrayLike<unknown>, results: unknown[], wanted: boolean): unknown[] {
  const kept = [];
  for (let index = 0; index < items.length; index++) {
    if (wanted ? results[index] : !results[index] && index in results) kept.push(items[index]);
  }
  return kept;
}

const keeping = (wanted: boolean): ArrayFamily => ({
  finish: (done, error, results, items) =>
    error ? done(error) : done(null, passing(items, results, wanted)),
  general: (call) => keepingTested(call, wanted),
});

export const filtering = keeping(true);
export const rejecting = keeping(false);

/**
 * Keeps the items that pass `test`. The tests run in parallel.
 * @param test Called as `(item, callback)`. Its result is taken as true or false.
 * @returns An array of the items that passed, in their original order.
 * @example
 * await async.filter([1, 2, 3, 4], async (n) => n % 2 === 0); // => [2, 4]
 * @example
 * const fail = (item, callback) => callback(new Error('offline'));
 * async.filter([1, 2], fail, (error) => console.log(error.message)); // prints: offline
 */
export const filter: Testing<'items'> = function filter(
  items: Items,
  test: UserFunction,
  callback?: UserFunction,
) {
  return inParallel(defaultLoops, 'filter', filtering, items, test, callback);
};

/**
 * The same as `filter`, but runs one item at a time.
 * @example
 * await async.filterSeries([1, 2], (n, callback) => callback(null, n > 1)); // => [2]
 */
export const filterSeries: Testing<'items'> = function filterSeries(
  items: Items,
  test: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'filterSeries', filtering, items, test, callback);
};

/**
 * The same as `filter`, but runs at most `limit` items at a time.
 * @example
 * await async.filterLimit([1, 2, 3], 2, async (n) => n > 1); // => [2, 3]
 */
export const filterLimit: Testing<'items', Limited> = function filterLimit(
  items: Items,
  limit: Limit,
  test: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'filterLimit', filtering, items, limit, test, callback);
};

/**
 * Drops the items that pass `test`. The tests run in parallel.
 * @param test Called as `(item, callback)`. Its result is taken as true or false.
 * @returns An array of the other items, in their original order.
 * @example
 * await async.reject([1, 2, 3, 4], async (n) => n % 2 === 0); // => [1, 3]
 * @example
 * const fail = (item, callback) => callback(new Error('offline'));
 * async.reject([1, 2], fail, (error) => console.log(error.message)); // prints: offline
 */
export const reject: Testing<'items'> = function reject(
  items: Items,
  test: UserFunction,
  callback?: UserFunction,
) {
  return inParallel(defaultLoops, 'reject', rejecting, items, test, callback);
};

/**
 * The same as `reject`, but runs one item at a time.
 * @example
 * await async.rejectSeries([1, 2], (n, callback) => callback(null, n > 1)); // => [1]
 */
export const rejectSeries: Testing<'items'> = function rejectSeries(
  items: Items,
  test: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'rejectSeries', rejecting, items, test, callback);
};

/**
 * The same as `reject`, but runs at most `limit` items at a time.
 * @example
 * await async.rejectLimit([1, 2, 3], 2, async (n) => n > 1); // => [1]
 */
export const rejectLimit: Testing<'items', Limited> = function rejectLimit(
  items: Items,
  limit: Limit,
  test: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'rejectLimit', rejecting, items, limit, test, callback);
};
