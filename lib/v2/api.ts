import library from './default.js';

// These read as they do in the next major.
export const {
  apply,
  asyncify,
  auto,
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
  race,
  reduce,
  reduceRight,
  reflect,
  reflectAll,
  reject,
  rejectLimit,
  rejectSeries,
  retry,
  retryable,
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
 * Calls all the functions at once with the same arguments. Given the functions alone, it makes a function that does.
 * @example
 * await async.applyEach([async (n) => n + 1, async (n) => n * 2], 5); // => [6, 10]
 */
export const applyEach = library.applyEach;

/**
 * `applyEach`, one function after another.
 * @example
 * await async.applyEachSeries([async (n) => n + 1, async (n) => n * 2], 5); // => [6, 10]
 */
export const applyEachSeries = library.applyEachSeries;

/**
 * Makes a queue that hands `worker` its tasks in batches of at most `payload`, one batch at a time.
 * @example
 * const rows = async.cargo(async (batch) => batch.join('+'), 2);
 * await Promise.all(rows.push([1, 2, 3])); // => ['1+2', '1+2', '3']
 */
export const cargo = library.cargo;

/**
 * `during`, with the body first. The test is given the body's results.
 * @example
 * let count = 0;
 * await async.doDuring(async () => ++count, async (last) => last < 2);
 * count; // => 2
 */
export const doDuring = library.doDuring;

/**
 * `whilst` with a test that takes a callback or is async. It gives no result.
 * @example
 * let count = 0;
 * await async.during((callback) => callback(null, count < 3), async () => ++count);
 * count; // => 3
 */
export const during = library.during;

/**
 * Makes a function that remembers its outcomes, errors too, by its first argument or what a hasher gives.
 * @example
 * let calls = 0;
 * const load = async.memoize((id, callback) => callback(new Error(`failure ${++calls}`)));
 * await load(1).catch(() => load(1)).catch((error) => error.message); // => 'failure 1'
 */
export const memoize = library.memoize;

/**
 * Makes a queue whose `push` takes a priority after the task. Lower goes first, and equal ones in turn.
 * @example
 * const order = [];
 * const jobs = async.priorityQueue(async (name) => order.push(name), 1);
 * await Promise.all([jobs.push('routine', 5), jobs.push('urgent', 1)]);
 * order; // => ['urgent', 'routine']
 */
export const priorityQueue = library.priorityQueue;

/**
 * Makes a queue whose events are properties to assign. A push without a callback gives a promise.
 * @example
 * const jobs = async.queue(async (n) => n * 2, 2);
 * jobs.drain = () => console.log('all done'); // prints: all done
 * await jobs.push(21); // => 42
 */
export const queue = library.queue;

/**
 * Calls `callback` with the arguments after it in the next turn of the event loop.
 * @example
 * await new Promise((resolve) => async.setImmediate(resolve, 'later')); // => 'later'
 */
export const setImmediate = library.setImmediate;

/**
 * Runs `body` until `test` returns something truthy, and gives its last result.
 * @example
 * let count = 0;
 * await async.until(() => count === 2, async () => ++count); // => 2
 */
export const until = library.until;

/**
 * Runs `body` for as long as `test` returns something truthy. `until`, `doWhilst` and `doUntil` take such tests too.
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
