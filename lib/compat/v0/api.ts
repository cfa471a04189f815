import library from './default.js';

// These read as they do in the next major.
export const {
  apply,
  applyEach,
  applyEachSeries,
  auto,
  cargo,
  compose,
  concat,
  concatSeries,
  detect,
  detectSeries,
  dir,
  each,
  eachLimit,
  every,
  filter,
  filterSeries,
  forever,
  iterator,
  log,
  mapLimit,
  mapSeries,
  memoize,
  nextTick,
  noConflict,
  parallel,
  parallelLimit,
  priorityQueue,
  queue,
  reduce,
  reduceRight,
  reject,
  rejectSeries,
  seq,
  series,
  setImmediate,
  some,
  sortBy,
  times,
  timesSeries,
  unmemoize,
} = library;

/**
 * The same as `until`, but runs `body` before the first test.
 * @param body Called as `(callback)` in each round.
 * @param test Called after each round, with the results of that round. It returns its result, or a promise of
 * it.
 * @returns None.
 * @example
 * let page = 0;
 * await async.doUntil(async () => ++page, (last) => last === 2);
 * page; // => 2
 */
export const doUntil = library.doUntil;

/**
 * The same as `whilst`, but runs `body` before the first test.
 * @param body Called as `(callback)` in each round.
 * @param test Called after each round, with the results of that round. It returns its result, or a promise of
 * it.
 * @returns None.
 * @example
 * let page = 0;
 * await async.doWhilst(async () => ++page, (last) => last < 3);
 * page; // => 3
 */
export const doWhilst = library.doWhilst;

/**
 * The same as `each`, but runs one item at a time. It also visits items that are appended meanwhile.
 * @example
 * const pages = [1];
 * await async.eachSeries(pages, async (page) => page < 3 && pages.push(page + 1));
 * pages; // => [1, 2, 3]
 */
export const eachSeries = library.eachSeries;

/**
 * Runs `iteratee` for all items in parallel, and collects the results.
 * @param iteratee Called as `(item, callback)`. Its result is the new value.
 * @returns An array of the results, in the order of the items.
 * @example
 * await async.map([1, 2], async (n) => n * 2); // => [2, 4]
 */
export const map = library.map;

/**
 * Runs `task` until it succeeds, or until the attempts are used up.
 * @param times How many attempts to make. The default is 5.
 * @param task Called as `(callback, results)` for each attempt.
 * @param callback Called as `(error, result)`. Without it, `retry` returns a task for `auto` or `series`,
 * which runs when it is called or awaited.
 * @returns The result of the attempt that succeeded.
 * @example
 * let calls = 0;
 * await async.retry(3, (callback) => callback(++calls < 3 ? 'busy' : null, calls)); // => 3
 */
export const retry = library.retry;

/**
 * Runs `body` again and again, until `test` is true.
 * @param test Called before each round. It returns its result, or a promise of it.
 * @param body Called as `(callback)` in each round.
 * @returns None.
 * @example
 * let count = 0;
 * await async.until(() => count === 2, async () => ++count);
 * count; // => 2
 */
export const until = library.until;

/**
 * Runs one step after another, and passes each the results of the one before. Every step starts in a later
 * turn.
 * @param steps An array of functions. Each is called as `(...results, callback)`.
 * @returns The results of the last step.
 * @example
 * await async.waterfall([(callback) => callback(null, 2, 3), async (a, b) => a * b]); // => 6
 */
export const waterfall = library.waterfall;

/**
 * Runs `body` again and again, for as long as `test` is true.
 * @param test Called before each round. It returns its result, or a promise of it.
 * @param body Called as `(callback)` in each round.
 * @returns None.
 * @example
 * let count = 0;
 * await async.whilst(() => count < 3, async () => ++count);
 * count; // => 3
 */
export const whilst = library.whilst;

export {
  every as all,
  some as any,
  reduce as foldl,
  reduceRight as foldr,
  each as forEach,
  eachLimit as forEachLimit,
  eachSeries as forEachSeries,
  reduce as inject,
  filter as select,
  filterSeries as selectSeries,
};
