export * from './api.js';
export { default } from './default.js';
export type {
  AsyncResultArrayCallback,
  AsyncResultCallback,
  Dictionary,
  ErrorCallback,
} from '../core/public-types.js';
export type { AsyncCargo, AsyncPriorityQueue, AsyncQueue } from './types.js';
