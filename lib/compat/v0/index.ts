export * from './api.js';
export { default } from './default.js';
export type {
  AsyncResultArrayCallback,
  AsyncResultCallback,
  AsyncResultObjectCallback,
  Dictionary,
  ErrorCallback,
} from '../../core/public-types.js';
export type {
  AsyncBooleanIterator,
  AsyncForEachOfIterator,
  AsyncFunction,
  AsyncIterator,
  AsyncMemoIterator,
  AsyncResultIterator,
  AsyncVoidFunction,
  AsyncWorker,
} from '../typed-names.js';
export type { AsyncCargo, AsyncPriorityQueue, AsyncQueue } from './types.js';
