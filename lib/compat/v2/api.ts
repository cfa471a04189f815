import library from './default.js';

// These read as they do in the next major.
export const {
  apply,
  asyncify,
  autoInject,
  compose,
  concat,
  concatLimit,
  concatSeries,
  constant,
  detect,
  detectLimit,
  detectSeries,
  dir,
  each,
  eachLimit,
  eachOf,
  eachOfLimit,
  eachOfSeries,
  eachSeries,
  ensureAsync,
  every,
  everyLimit,
  everySeries,
  filter,
  filterLimit,
  filterSeries,
  forever,
  groupBy,
  groupByLimit,
  groupBySeries,
  log,
  map,
  mapLimit,
  mapSeries,
  mapValues,
  mapValuesLimit,
  mapValuesSeries,
  nextTick,
  parallel,
  parallelLimit,
  reduce,
  reduceRight,
  reflect,
  reflectAll,
  reject,
  rejectLimit,
  rejectSeries,
  seq,
  series,
  some,
  someLimit,
  someSeries,
  sortBy,
  timeout,
  times,
  timesLimit,
  timesSeries,
  transform,
  tryEach,
  unmemoize,
  waterfall,
} = library;

/**
 * Wraps `task` so that each call is retried, as by `retry`.
 * @param options How many attempts to make, or `{ times, interval, errorFilter }`. The default is 5 attempts
 * without a wait.
 * @param task Called as `(...args, callback)` for each attempt.
 * @returns A function that takes the same arguments as `task`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * await async.retryable(3, (id, callback) => callback(null, id))(7); // => 7
 */
export const retryable = library.retryable;

/**
 * Runs `task` until it succeeds, or until the attempts are used up.
 * @param options How many attempts to make, or `{ times, interval, errorFilter }`. The default is 5 attempts
 * without a wait.
 * @param task Called as `(callback)` for each attempt.
 * @returns The result of the attempt that succeeded.
 * @example
 * let calls = 0;
 * await async.retry(3, (callback) => callback(++calls < 3 ? new Error('busy') : null, calls)); // => 3
 */
export const retry = library.retry;

/**
 * Runs each task as soon as the tasks that it depends on have succeeded.
 * @param tasks An object. Each task is a function, or an array of the names that it depends on followed by a
 * function. It is called as `(results, callback)`, or as `(callback)` if it has no dependencies.
 * @param concurrency How many tasks may run at a time. All, if left out.
 * @returns An object with the result of each task under its name.
 * @example
 * await async.auto({ a: async () => 1, b: ['a', async ({ a }) => a + 1] }); // => { a: 1, b: 2 }
 */
export const auto = library.auto;

/**
 * Runs all tasks in parallel, and ends as soon as one of them does.
 * @param tasks An array of functions. Each is called as `(callback)`.
 * @returns The result or the error of the first to end.
 * @example
 * await async.race([(callback) => setTimeout(callback, 50, null, 'slow'), async () => 'fast']); // => 'fast'
 */
export const race = library.race;

/**
 * The same as `until`, but runs `body` before the first test.
 * @param body Called as `(callback)` in each round.
 * @param test Called after each round, with the results of that round. It returns its result, or a promise of
 * it.
 * @returns The results of the last round.
 * @example
 * let page = 0;
 * await async.doUntil(async () => ++page, (last) => last === 2); // => 2
 */
export const doUntil = library.doUntil;

/**
 * The same as `whilst`, but runs `body` before the first test.
 * @param body Called as `(callback)` in each round.
 * @param test Called after each round, with the results of that round. It returns its result, or a promise of
 * it.
 * @returns The results of the last round.
 * @example
 * let page = 0;
 * await async.doWhilst(async () => ++page, (last) => last < 3); // => 3
 */
export const doWhilst = library.doWhilst;

/**
 * Calls several functions with the same arguments, in parallel.
 * @param functions A collection of functions. Each is called as `(...args, callback)`.
 * @param args The arguments for each, and then the final callback. Without any, a function that takes them is
 * returned.
 * @returns Without a callback, a promise of the array of their results.
 * @example
 * await async.applyEach([async (n) => n + 1, async (n) => n * 2], 5); // => [6, 10]
 */
export const applyEach = library.applyEach;

/**
 * The same as `applyEach`, but calls one function at a time.
 * @example
 * await async.applyEachSeries([async (n) => n + 1, async (n) => n * 2], 5); // => [6, 10]
 */
export const applyEachSeries = library.applyEachSeries;

/**
 * Creates a queue that passes its tasks to `worker` in batches, one batch at a time.
 * @param worker Called as `(tasks, callback)` for each batch.
 * @param payload The largest size of a batch. The default is all waiting tasks.
 * @returns The queue.
 * @example
 * const rows = async.cargo(async (batch) => batch.join('+'), 2);
 * await Promise.all(rows.push([1, 2, 3])); // => ['1+2', '1+2', '3']
 */
export const cargo = library.cargo;

/**
 * The same as `during`, but runs `body` before the first test.
 * @param body Called as `(callback)` in each round.
 * @param test Called as `(...results, callback)` after each round, with the results of that round.
 * @returns None.
 * @example
 * let count = 0;
 * await async.doDuring(async () => ++count, async (last) => last < 2);
 * count; // => 2
 */
export const doDuring = library.doDuring;

/**
 * The same as `whilst`, but the test takes a callback.
 * @param test Called as `(callback)` before each round.
 * @param body Called as `(callback)` in each round.
 * @returns None.
 * @example
 * let count = 0;
 * await async.during((callback) => callback(null, count < 3), async () => ++count);
 * count; // => 3
 */
export const during = library.during;

/**
 * Caches the outcomes of `fn`, errors too.
 * @param hasher Computes the key from the arguments. By default, the key is the first argument as a string.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * let calls = 0;
 * const load = async.memoize((id, callback) => callback(new Error(`failure ${++calls}`)));
 * await load(1).catch(() => load(1)).catch((error) => error.message); // => 'failure 1'
 */
export const memoize = library.memoize;

/**
 * Creates a queue whose `push` takes a priority after the task. Lower numbers run first.
 * @param worker Called as `(task, callback)` for each task.
 * @param concurrency How many tasks may run at a time. The default is 1.
 * @returns The queue, an {@link AsyncPriorityQueue}.
 * @example
 * const order = [];
 * const jobs = async.priorityQueue(async (name) => order.push(name), 1);
 * await Promise.all([jobs.push('routine', 5), jobs.push('urgent', 1)]);
 * order; // => ['urgent', 'routine']
 */
export const priorityQueue = library.priorityQueue;

/**
 * Creates a queue that passes each task to `worker`. Its events are properties to assign, such as `q.drain =
 * handler`.
 * @param worker Called as `(task, callback)` for each task.
 * @param concurrency How many tasks may run at a time. The default is 1.
 * @returns The queue, an {@link AsyncQueue}.
 * @example
 * const jobs = async.queue(async (n) => n * 2, 2);
 * jobs.drain = () => console.log('all done'); // prints: all done
 * await jobs.push(21); // => 42
 */
export const queue = library.queue;

/**
 * Calls `callback` in the next turn of the event loop.
 * @param callback The function to call. Without it, a promise is returned.
 * @param args The arguments for `callback`.
 * @returns None.
 * @example
 * await new Promise((resolve) => async.setImmediate(resolve, 'later')); // => 'later'
 */
export const setImmediate = library.setImmediate;

/**
 * Runs `body` again and again, until `test` is true.
 * @param test Called before each round. It returns its result, or a promise of it.
 * @param body Called as `(callback)` in each round.
 * @returns The results of the last round.
 * @example
 * let count = 0;
 * await async.until(() => count === 2, async () => ++count); // => 2
 */
export const until = library.until;

/**
 * Runs `body` again and again, for as long as `test` is true.
 * @param test Called before each round. It returns its result, or a promise of it.
 * @param body Called as `(callback)` in each round.
 * @returns The results of the last round.
 * @example
 * let count = 0;
 * await async.whilst(() => count < 3, async () => ++count); // => 3
 */
export const whilst = library.whilst;

export {
  every as all,
  everyLimit as allLimit,
  everySeries as allSeries,
  some as any,
  someLimit as anyLimit,
  someSeries as anySeries,
  detect as find,
  detectLimit as findLimit,
  detectSeries as findSeries,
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
