export type {
  Awaitified,
  AwaitifyOptions,
  CbToPromiseOptions,
  Nodeified,
  NodeifiedAll,
  NodeifyOptions,
  Promisified,
  PromisifiedAll,
  Served,
} from '../adapters/types.js';
export type { MapStreamOptions } from '../collections/map-stream.js';
export type {
  AsyncBooleanResultCallback,
  AsyncResultArrayCallback,
  AsyncResultCallback,
  AsyncResultObjectCallback,
  AsyncResultRestCallback,
  BothStyles,
  Dictionary,
  ErrorCallback,
  FailedItems,
  Failure,
  IterableCollection,
  Iteratee,
  LimitOptions,
  Progress,
  Task,
} from '../core/public-types.js';
export type * from '../core/typed-names.js';
export type {
  AsyncAutoTask,
  AsyncAutoTaskFunction,
  AsyncAutoTaskFunctionWithoutDependencies,
  AsyncAutoTasks,
  RetryOptions,
} from '../flow/types.js';
export type {
  AsyncCargoQueue,
  AsyncPriorityQueue,
  AsyncQueue,
  CallbackContainer,
  CargoOptions,
  DataContainer,
  PriorityContainer,
  QueueObject,
  QueueOptions,
  TaskOptions,
} from '../queues/types.js';
export type { Rate } from '../queues/window.js';
export type { Settled, Timed } from '../waiting/outcome.js';
export type { RepeatOptions, WaitForOptions } from '../waiting/poll.js';
export type { ReadAllOptions } from '../waiting/read-all.js';
export type { SleepOptions } from '../waiting/sleep.js';
export type { WithTimeoutOptions } from '../waiting/with-timeout.js';
export type { RestrictOptions } from '../wrappers/calls.js';
export type { Debounced, EdgeOptions } from '../wrappers/debounce.js';
export type { ConcurrencyOptions, Gated, RateLimitOptions } from '../wrappers/limit.js';
export type { MemoizeOptions, Reflected, Reflection } from '../wrappers/types.js';
