export { apply } from '../wrappers/apply.js';
export { unmemoize } from '../wrappers/memoize.js';
export { nextTick } from '../wrappers/ticks.js';
export { auto } from './auto.js';
export * from './collections.js';
export {
  each as forEach,
  eachLimit as forEachLimit,
  eachOf as forEachOf,
  eachOfLimit as forEachOfLimit,
  eachOfSeries as forEachOfSeries,
  eachSeries as forEachSeries,
  reduce as foldl,
  reduce as inject,
  reduceRight as foldr,
} from './collections.js';
export { noConflict, setImmediate } from './exported.js';
export * from './flow.js';
export * from './queues.js';
export { retry } from './retry.js';
export * from './truth-tests.js';
export {
  every as all,
  filter as select,
  filterLimit as selectLimit,
  filterSeries as selectSeries,
  some as any,
} from './truth-tests.js';
export * from './wrappers.js';
export { asyncify as wrapSync } from './wrappers.js';
