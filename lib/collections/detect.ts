import type { Family } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { inParallel, inSeries, withLimit } from '../core/iterate/loop.js';
import type { Limit } from '../core/public-types.js';
import type { Items, UserFunction } from '../core/types.js';
import type { Limited, Testing } from './types.js';

/** Ends at the first item whose result is the `wanted` one. */
function searching(wanted: boolean, conclude: (isFound: boolean, item: unknown) => unknown): Family {
  return ({ done }) => {
    let isFound = false;
    let found: unknown;
    return {
      keep(error, result, _index, item) {
        if (error || !result === wanted) return;
        isFound = true;
        found = item;
        return true;
      },
      report: (error) => (error ? done(error) : done(null, conclude(isFound, found))),
    };
  };
}

export const detecting = searching(true, (_isFound, item) => item);
export const findingSome = searching(true, (isFound) => isFound);
export const checkingEvery = searching(false, (isFound) => !isFound);

/**
 * Finds an item that passes `test`. The tests run in parallel, and the first to pass wins.
 * @param test Called as `(item, callback)`. Its result is taken as true or false.
 * @returns That item, or `undefined` if none passes.
 * @example
 * await async.detect([1, 2, 3], async (n) => n > 1); // => 2
 * @example
 * const fail = (item, callback) => callback(new Error('offline'));
 * async.detect([1, 2], fail, (error) => console.log(error.message)); // prints: offline
 */
export const detect: Testing<'item'> = function detect(
  items: Items,
  test: UserFunction,
  callback?: UserFunction,
) {
  return inParallel(defaultLoops, 'detect', detecting, items, test, callback);
};

/**
 * The same as `detect`, but tests one item at a time, and so finds the first in the collection.
 * @example
 * await async.detectSeries([1, 2, 3], async (n) => n > 5); // => undefined
 */
export const detectSeries: Testing<'item'> = function detectSeries(
  items: Items,
  test: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'detectSeries', detecting, items, test, callback);
};

/**
 * The same as `detect`, but runs at most `limit` items at a time.
 * @example
 * await async.detectLimit([1, 2, 3], 2, async (n) => n > 2); // => 3
 */
export const detectLimit: Testing<'item', Limited> = function detectLimit(
  items: Items,
  limit: Limit,
  test: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'detectLimit', detecting, items, limit, test, callback);
};

/**
 * Checks whether any item passes `test`, and ends as soon as one does. The tests run in parallel.
 * @param test Called as `(item, callback)`. Its result is taken as true or false.
 * @returns `true` or `false`.
 * @example
 * await async.some([1, 2], async (n) => n > 1); // => true
 * @example
 * const fail = (item, callback) => callback(new Error('offline'));
 * async.some([1, 2], fail, (error) => console.log(error.message)); // prints: offline
 */
export const some: Testing<'boolean'> = function some(
  items: Items,
  test: UserFunction,
  callback?: UserFunction,
) {
  return inParallel(defaultLoops, 'some', findingSome, items, test, callback);
};

/**
 * The same as `some`, but runs one item at a time.
 * @example
 * await async.someSeries([1, 2], async (n) => n > 2); // => false
 */
export const someSeries: Testing<'boolean'> = function someSeries(
  items: Items,
  test: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'someSeries', findingSome, items, test, callback);
};

/**
 * The same as `some`, but runs at most `limit` items at a time.
 * @example
 * await async.someLimit([1, 2, 3], 2, async (n) => n > 2); // => true
 */
export const someLimit: Testing<'boolean', Limited> = function someLimit(
  items: Items,
  limit: Limit,
  test: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'someLimit', findingSome, items, limit, test, callback);
};

/**
 * Checks whether all items pass `test`, and ends as soon as one does not. The tests run in parallel.
 * @param test Called as `(item, callback)`. Its result is taken as true or false.
 * @returns `true` or `false`.
 * @example
 * await async.every([1, 2], async (n) => n > 0); // => true
 * @example
 * const fail = (item, callback) => callback(new Error('offline'));
 * async.every([1, 2], fail, (error) => console.log(error.message)); // prints: offline
 */
export const every: Testing<'boolean'> = function every(
  items: Items,
  test: UserFunction,
  callback?: UserFunction,
) {
  return inParallel(defaultLoops, 'every', checkingEvery, items, test, callback);
};

/**
 * The same as `every`, but runs one item at a time.
 * @example
 * await async.everySeries([1, 2], async (n) => n > 1); // => false
 */
export const everySeries: Testing<'boolean'> = function everySeries(
  items: Items,
  test: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'everySeries', checkingEvery, items, test, callback);
};

/**
 * The same as `every`, but runs at most `limit` items at a time.
 * @example
 * await async.everyLimit([1, 2, 3], 2, async (n) => n < 4); // => true
 */
export const everyLimit: Testing<'boolean', Limited> = function everyLimit(
  items: Items,
  limit: Limit,
  test: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'everyLimit', checkingEvery, items, limit, test, callback);
};
