export { asyncify, asyncify as wrapSync } from './adapters/asyncify.js';
export { awaitify } from './adapters/awaitify.js';
export { cbToPromise } from './adapters/cb-to-promise.js';
export { cbToPromiseAll } from './adapters/cb-to-promise-all.js';
export { nodeify, nodeifyVoid } from './adapters/nodeify.js';
export { nodeifyAll } from './adapters/nodeify-all.js';

export { groupBy, groupByLimit, groupBySeries, sortBy } from './collections/arrange.js';
export {
  concat,
  concatLimit,
  concatSeries,
  concat as flatMap,
  concatLimit as flatMapLimit,
  concatSeries as flatMapSeries,
} from './collections/concat.js';
export {
  detect,
  detectLimit,
  detectSeries,
  every,
  everyLimit,
  everySeries,
  some,
  someLimit,
  someSeries,
  detect as find,
  detectLimit as findLimit,
  detectSeries as findSeries,
  every as all,
  everyLimit as allLimit,
  everySeries as allSeries,
  some as any,
  someLimit as anyLimit,
  someSeries as anySeries,
} from './collections/detect.js';
export {
  each,
  eachLimit,
  eachOf,
  eachOfLimit,
  eachOfSeries,
  eachSeries,
  each as forEach,
  eachLimit as forEachLimit,
  eachOf as forEachOf,
  eachOfLimit as forEachOfLimit,
  eachOfSeries as forEachOfSeries,
  eachSeries as forEachSeries,
} from './collections/each.js';
export {
  filter,
  filterLimit,
  filterSeries,
  reject,
  rejectLimit,
  rejectSeries,
  filter as select,
  filterLimit as selectLimit,
  filterSeries as selectSeries,
} from './collections/filter.js';
export { indexed } from './collections/indexed.js';
export { map, mapLimit, mapSeries } from './collections/map.js';
export { mapStream } from './collections/map-stream.js';
export { mapValues, mapValuesLimit, mapValuesSeries } from './collections/map-values.js';
export {
  reduce,
  reduceRight,
  transform,
  reduce as foldl,
  reduce as inject,
  reduceRight as foldr,
} from './collections/reduce.js';
export { times, timesLimit, timesSeries } from './collections/times.js';

export { stop } from './core/iterate/stop.js';

export { auto } from './flow/auto.js';
export { autoInject } from './flow/auto-inject.js';
export { race, tryEach } from './flow/first.js';
export { forever } from './flow/forever.js';
export { doUntil, doWhilst, until, whilst, doWhilst as doDuring, whilst as during } from './flow/loops.js';
export { parallel, parallelLimit, series } from './flow/parallel.js';
export { retry, retryable } from './flow/retry.js';
export { applyEach, applyEachSeries, compose, seq } from './flow/seq.js';
export { waterfall } from './flow/waterfall.js';

export { cargo, cargoQueue } from './queues/cargo.js';
export { priorityQueue } from './queues/priority-queue.js';
export { queue } from './queues/queue.js';

export { settle, timed } from './wrappers/outcome.js';
export { repeat, waitFor } from './wrappers/poll.js';
export { readAll } from './wrappers/read-all.js';
export { sleep } from './wrappers/sleep.js';
export { withTimeout } from './wrappers/with-timeout.js';

export { apply, constant } from './wrappers/apply.js';
export { negate, once, restrict } from './wrappers/calls.js';
export { debounce, throttle } from './wrappers/debounce.js';
export { delay } from './wrappers/delay.js';
export { limit, rateLimit } from './wrappers/limit.js';
export { dedupe, memoize, unmemoize } from './wrappers/memoize.js';
export { dir, log } from './wrappers/print.js';
export { reflect, reflectAll } from './wrappers/reflect.js';
export { ensureAsync, nextTick, setImmediate } from './wrappers/ticks.js';
export { timeout } from './wrappers/timeout.js';
