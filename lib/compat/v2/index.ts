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
} from '../../core/public-types.js';
export type * from '../typed-names.js';
export type {
  AsyncAutoTask,
  AsyncAutoTaskFunction,
  AsyncAutoTaskFunctionWithoutDependencies,
  AsyncAutoTasks,
} from '../../flow/types.js';
export type { CallbackContainer, DataContainer, PriorityContainer } from '../../queues/types.js';
export type { AsyncCargo, AsyncPriorityQueue, AsyncQueue } from './types.js';
