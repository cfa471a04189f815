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
 * `until`, with the body first. The test is given the body's results.
 * @example
 * let page = 0;
 * await async.doUntil(async () => ++page, (last) => last === 2);
 * page; // => 2
 */
export const doUntil = library.doUntil;

/**
 * `whilst`, with the body first. The test is given the body's results.
 * @example
 * let page = 0;
 * await async.doWhilst(async () => ++page, (last) => last < 3);
 * page; // => 3
 */
export const doWhilst = library.doWhilst;

/**
 * Runs `iteratee(item)` for one item of an array after another, also for those that are appended meanwhile.
 * @example
 * const pages = [1];
 * await async.eachSeries(pages, async (page) => page < 3 && pages.push(page + 1));
 * pages; // => [1, 2, 3]
 */
export const eachSeries = library.eachSeries;

/**
 * Gives the results of `iteratee(item)` for the items of an array, running all at once.
 * @example
 * await async.map([1, 2], async (n) => n * 2); // => [2, 4]
 */
export const map = library.map;

/**
 * Runs `task` until it succeeds, 5 times at most unless a number comes first.
 * Without a callback it gives a task, for `auto` or `series`, which runs when it is called or awaited.
 * @example
 * let calls = 0;
 * await async.retry(3, (callback) => callback(++calls < 3 ? 'busy' : null, calls)); // => 3
 */
export const retry = library.retry;

/**
 * Runs `body` until `test` returns something truthy.
 * @example
 * let count = 0;
 * await async.until(() => count === 2, async () => ++count);
 * count; // => 2
 */
export const until = library.until;

/**
 * Runs one step after another, each in a later turn, with the results of the one before.
 * @example
 * await async.waterfall([(callback) => callback(null, 2, 3), async (a, b) => a * b]); // => 6
 */
export const waterfall = library.waterfall;

/**
 * Runs `body` for as long as `test` returns something truthy. It gives no result, and nor do its kin.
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
