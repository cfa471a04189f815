import library from './default.js';

// These read as they do in the next major.
export const {
  apply,
  asyncify,
  cargo,
  compose,
  concatSeries,
  constant,
  detect,
  detectLimit,
  detectSeries,
  dir,
  doDuring,
  doUntil,
  doWhilst,
  each,
  eachLimit,
  eachOf,
  eachOfLimit,
  eachOfSeries,
  eachSeries,
  ensureAsync,
  every,
  everyLimit,
  filterLimit,
  forever,
  log,
  mapLimit,
  mapSeries,
  memoize,
  nextTick,
  parallel,
  parallelLimit,
  priorityQueue,
  reduce,
  reduceRight,
  reject,
  rejectLimit,
  seq,
  series,
  some,
  someLimit,
  sortBy,
  times,
  timesLimit,
  timesSeries,
  transform,
  unmemoize,
  until,
  whilst,
} = library;

/**
 * Calls all the functions at once with the same arguments, and gives no results. Given the functions alone,
 * it makes a function that does.
 * @example
 * await async.applyEach([async (n) => console.log(n)], 5); // prints: 5
 */
export const applyEach = library.applyEach;

/**
 * `applyEach`, one function after another.
 * @example
 * await async.applyEachSeries([async (n) => console.log(n)], 5); // prints: 5
 */
export const applyEachSeries = library.applyEachSeries;

/**
 * Runs each task as soon as those that it names have succeeded. A task takes `(callback, results)`,
 * or if it is an async function, the results alone.
 * @example
 * await async.auto({ a: async () => 1, b: ['a', (callback, { a }) => callback(null, a + 1)] }); // => { a: 1, b: 2 }
 */
export const auto = library.auto;

/**
 * Joins the arrays that `iteratee(item)` gives, in their order of arrival.
 * @example
 * await async.concat([20, 1], (ms, callback) => setTimeout(callback, ms, null, [ms])); // => [1, 20]
 */
export const concat = library.concat;

/**
 * `whilst` with a test that takes a callback or is async. The test is given the body's results, if it has any.
 * @example
 * let count = 0;
 * await async.during((callback) => callback(null, count < 3), (callback) => (count++, callback()));
 * count; // => 3
 */
export const during = library.during;

/**
 * Keeps the items that pass `test`. Here and in `reject`, `detect`, `some` and `every`, no callback takes an error.
 * @example
 * async.filter([1, 2, 3], (n, callback) => callback(n > 1), (kept) => console.log(kept)); // prints: [ 2, 3 ]
 */
export const filter = library.filter;

/**
 * `filter`, one item after another.
 * @example
 * await async.filterSeries([1, 2], (n, callback) => callback(n > 1)); // => [2]
 */
export const filterSeries = library.filterSeries;

/**
 * Gives a function that calls the first task and returns the function for the second, and so on.
 * @example
 * const first = async.iterator([() => console.log('one'), () => console.log('two')]);
 * first(); // prints: one
 */
export const iterator = library.iterator;

/**
 * Gives the results of `iteratee(item)`: an array for an array, and an object for an object.
 * @example
 * await async.map({ a: 1, b: 2 }, async (n) => n * 2); // => { a: 2, b: 4 }
 */
export const map = library.map;

/**
 * Gives the global `async` back to whatever held it before this script loaded, and returns this library.
 * @example
 * async.noConflict() === async; // => true
 */
export const noConflict = library.noConflict;

/**
 * Makes a queue with the events `saturated`, `empty` and `drain` to assign, and its waiting tasks in `tasks`.
 * @example
 * const jobs = async.queue(async (n) => n * 2, 1);
 * const doubled = jobs.push(21);
 * [jobs.tasks[0].data, await doubled]; // => [21, 42]
 */
export const queue = library.queue;

/**
 * `reject`, one item after another.
 * @example
 * await async.rejectSeries([1, 2], (n, callback) => callback(n > 1)); // => [1]
 */
export const rejectSeries = library.rejectSeries;

/**
 * Runs `task` until it succeeds, 5 times at most unless a number or `{ times, interval }` comes first.
 * Without a callback it gives a task, for `auto` or `series`, which runs when it is called or awaited.
 * @example
 * let calls = 0;
 * const task = async.retry(3, (callback) => callback(++calls < 3 ? 'busy' : null, calls));
 * await async.series([task]); // => [3]
 */
export const retry = library.retry;

/**
 * Calls `callback` in the next turn of the event loop. As in async 1, the other functions defer through
 * this property of the exported object, so a program may replace it.
 * @example
 * await new Promise((resolve) => async.setImmediate(() => resolve('later'))); // => 'later'
 */
export const setImmediate = library.setImmediate;

/**
 * Runs one step after another, each with the results of the one before. A step that calls back at once is
 * followed in a later turn, and one that calls back twice runs the rest twice.
 * @example
 * await async.waterfall([(callback) => callback(null, 2, 3), async (a, b) => a * b]); // => 6
 */
export const waterfall = library.waterfall;

export {
  every as all,
  some as any,
  reduce as foldl,
  reduceRight as foldr,
  each as forEach,
  eachLimit as forEachLimit,
  eachOf as forEachOf,
  eachOfLimit as forEachOfLimit,
  eachOfSeries as forEachOfSeries,
  eachSeries as forEachSeries,
  reduce as inject,
  filter as select,
  filterLimit as selectLimit,
  filterSeries as selectSeries,
  asyncify as wrapSync,
};
