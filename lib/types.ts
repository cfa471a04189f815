export type { Asyncify } from './adapters/asyncify.js';
export type {
  Awaitified,
  AwaitifyOptions,
  CbToPromiseOptions,
  Nodeified,
  NodeifiedAll,
  NodeifyOptions,
  Promisified,
  PromisifiedAll,
  NodeifiedInstance as Served,
} from './adapters/types.js';
export type { MapStreamOptions } from './collections/map-stream.js';
export type * from './compat/typed-names.js';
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
} from './core/public-types.js';
export type {
  AsyncAutoTask,
  AsyncAutoTaskFunction,
  AsyncAutoTaskFunctionWithoutDependencies,
  AsyncAutoTasks,
  RetryOptions,
} from './flow/types.js';
export type { Rate } from './queues/limits/window.js';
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
} from './queues/types.js';
export type { RestrictOptions } from './wrappers/calls.js';
export type { Debounced, EdgeOptions } from './wrappers/debounce.js';
export type { ConcurrencyOptions, Gated, RateLimited, RateLimitOptions } from './wrappers/limit.js';
export type { Settled, Timed } from './wrappers/outcome.js';
export type { RepeatOptions, WaitForOptions } from './wrappers/poll.js';
export type { ReadAllOptions } from './wrappers/read-all.js';
export type { SleepOptions } from './wrappers/sleep.js';
export type { MemoizeOptions, Reflected, Reflection } from './wrappers/types.js';
export type { WithTimeoutOptions } from './wrappers/with-timeout.js';
