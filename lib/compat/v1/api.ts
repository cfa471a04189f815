import library from './default.js';

// These read as they do in the next major.
export const {
  apply,
  asyncify,
  cargo,
  compose,
  concatSeries,
  constant,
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
  rejectLimit,
  seq,
  series,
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
 * Checks whether all items pass `test`.
 * @param test Called as `(item, callback)`. It calls `callback(truth)`, without an error argument.
 * @param callback Called as `(result)`, without an error argument. Without it, a promise is returned.
 * @returns `true` or `false`.
 * @example
 * async.every([1, 2], (n, callback) => callback(n > 1), (result) => console.log(result)); // prints: false
 */
export const every = library.every;

/**
 * Checks whether any item passes `test`.
 * @param test Called as `(item, callback)`. It calls `callback(truth)`, without an error argument.
 * @param callback Called as `(result)`, without an error argument. Without it, a promise is returned.
 * @returns `true` or `false`.
 * @example
 * async.some([1, 2], (n, callback) => callback(n > 1), (result) => console.log(result)); // prints: true
 */
export const some = library.some;

/**
 * Finds an item that passes `test`. The first to pass wins.
 * @param test Called as `(item, callback)`. It calls `callback(truth)`, without an error argument.
 * @param callback Called as `(result)`, without an error argument. Without it, a promise is returned.
 * @returns That item, or `undefined`.
 * @example
 * async.detect([1, 2], (n, callback) => callback(n > 1), (result) => console.log(result)); // prints: 2
 */
export const detect = library.detect;

/**
 * Drops the items that pass `test`. The tests run in parallel.
 * @param test Called as `(item, callback)`. It calls `callback(truth)`, without an error argument.
 * @param callback Called as `(result)`, without an error argument. Without it, a promise is returned.
 * @returns An array of the other items.
 * @example
 * async.reject([1, 2], (n, callback) => callback(n > 1), (result) => console.log(result)); // prints: [ 1 ]
 */
export const reject = library.reject;

/**
 * Calls several functions with the same arguments, in parallel. Their results are dropped.
 * @param functions A collection of functions. Each is called as `(...args, callback)`.
 * @param args The arguments for each, and then the final callback. Without any, a function that takes them is
 * returned.
 * @returns Without a callback, a promise that resolves when all have ended.
 * @example
 * await async.applyEach([async (n) => console.log(n)], 5); // prints: 5
 */
export const applyEach = library.applyEach;

/**
 * The same as `applyEach`, but calls one function at a time.
 * @example
 * await async.applyEachSeries([async (n) => console.log(n)], 5); // prints: 5
 */
export const applyEachSeries = library.applyEachSeries;

/**
 * Runs each task as soon as the tasks that it depends on have succeeded.
 * @param tasks An object. Each task is a function, or an array of the names that it depends on followed by a
 * function. It is called as `(callback, results)`. An async function receives only the results.
 * @param concurrency How many tasks may run at a time. All, if left out.
 * @returns An object with the result of each task under its name.
 * @example
 * await async.auto({ a: async () => 1, b: ['a', (callback, { a }) => callback(null, a + 1)] }); // => { a: 1, b: 2 }
 */
export const auto = library.auto;

/**
 * Runs `iteratee` for all items in parallel, and joins the arrays that it produces.
 * @param iteratee Called as `(item, callback)`. Its result is an array.
 * @returns One array, in the order in which the results arrived.
 * @example
 * const load = (name, callback) => (name === 'slow' ? setTimeout(callback, 1, null, [name]) : callback(null, [name]));
 * await async.concat(['slow', 'fast'], load); // => ['fast', 'slow']
 */
export const concat = library.concat;

/**
 * The same as `whilst`, but the test takes a callback.
 * @param test Called as `(...results, callback)` before each round, with the results of the last.
 * @param body Called as `(callback)` in each round.
 * @returns None.
 * @example
 * let count = 0;
 * await async.during((callback) => callback(null, count < 3), (callback) => (count++, callback()));
 * count; // => 3
 */
export const during = library.during;

/**
 * Keeps the items that pass `test`. The tests run in parallel.
 * @param test Called as `(item, callback)`. It calls `callback(truth)`, without an error argument.
 * @param callback Called as `(result)`, without an error argument. Without it, a promise is returned.
 * @returns An array of the items that passed.
 * @example
 * async.filter([1, 2, 3], (n, callback) => callback(n > 1), (kept) => console.log(kept)); // prints: [ 2, 3 ]
 */
export const filter = library.filter;

/**
 * The same as `filter`, but tests one item at a time.
 * @example
 * await async.filterSeries([1, 2], (n, callback) => callback(n > 1)); // => [2]
 */
export const filterSeries = library.filterSeries;

/**
 * Steps through tasks by hand.
 * @param tasks An array of functions.
 * @returns A function that calls the first task and returns the function for the second, and so on.
 * @example
 * const first = async.iterator([() => console.log('one'), () => console.log('two')]);
 * first(); // prints: one
 */
export const iterator = library.iterator;

/**
 * Runs `iteratee` for all items in parallel, and collects the results.
 * @param iteratee Called as `(item, callback)`. Its result is the new value.
 * @returns An array for an array, and an object for an object.
 * @example
 * await async.map({ a: 1, b: 2 }, async (n) => n * 2); // => { a: 2, b: 4 }
 */
export const map = library.map;

/**
 * Restores the global `async` to what it was before this script loaded.
 * @returns This library.
 * @example
 * async.noConflict() === async; // => true
 */
export const noConflict = library.noConflict;

/**
 * Creates a queue that passes each task to `worker`. Its events `saturated`, `empty` and `drain` are
 * properties to assign.
 * @param worker Called as `(task, callback)` for each task.
 * @param concurrency How many tasks may run at a time. The default is 1.
 * @returns The queue, an {@link AsyncQueue}.
 * @example
 * const jobs = async.queue(async (n) => n * 2, 1);
 * const doubled = jobs.push(21);
 * [jobs.tasks[0].data, await doubled]; // => [21, 42]
 */
export const queue = library.queue;

/**
 * The same as `reject`, but tests one item at a time.
 * @example
 * await async.rejectSeries([1, 2], (n, callback) => callback(n > 1)); // => [1]
 */
export const rejectSeries = library.rejectSeries;

/**
 * Runs `task` until it succeeds, or until the attempts are used up.
 * @param options How many attempts to make, or `{ times, interval }`. The default is 5.
 * @param task Called as `(callback, results)` for each attempt.
 * @param callback Called as `(error, result)`. Without it, `retry` returns a task for `auto` or `series`,
 * which runs when it is called or awaited.
 * @returns The result of the attempt that succeeded.
 * @example
 * let calls = 0;
 * const task = async.retry(3, (callback) => callback(++calls < 3 ? 'busy' : null, calls));
 * await async.series([task]); // => [3]
 */
export const retry = library.retry;

/**
 * Calls `callback` in the next turn of the event loop. The other functions defer through this property of the
 * exported object, so a program may replace it.
 * @param callback The function to call. Without it, a promise is returned.
 * @returns None.
 * @example
 * await new Promise((resolve) => async.setImmediate(() => resolve('later'))); // => 'later'
 */
export const setImmediate = library.setImmediate;

/**
 * Runs one step after another, and passes each the results of the one before. After a synchronous callback,
 * the next step starts in a later turn. A step that calls back twice runs the rest twice.
 * @param steps An array of functions. Each is called as `(...results, callback)`.
 * @returns The results of the last step.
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
