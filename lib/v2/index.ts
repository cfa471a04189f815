export * from './api.js';
export { default } from './default.js';
export type {
  AsyncBooleanResultCallback,
  AsyncResultArrayCallback,
  AsyncResultCallback,
  AsyncResultObjectCallback,
  Dictionary,
  ErrorCallback,
  IterableCollection,
} from '../core/public-types.js';
export type * from '../core/typed-names.js';
export type { AsyncPriorityQueue, AsyncQueue } from './types.js';
