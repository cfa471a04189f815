export * from './collections.js';
export {
  concat as flatMap,
  concatLimit as flatMapLimit,
  concatSeries as flatMapSeries,
  detect as find,
  detectLimit as findLimit,
  detectSeries as findSeries,
  each as forEach,
  eachLimit as forEachLimit,
  eachSeries as forEachSeries,
} from './collections.js';
export { coroutine } from './coroutine.js';
export { decorator } from './decorator.js';
export { indexed } from './iteratees.js';
export { all, compose, flow, juxt, race, series } from './flow.js';
export { get, props } from './objects.js';
export type { Stage } from './types.js';
