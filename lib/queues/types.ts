import type { Iteratee, Loose, OnResult, SomeFunction } from '../core/public-types.js';
import type { RetryOptions } from '../flow/types.js';
import type { Rate } from './limits/window.js';

/** The options of every kind of queue. */
export interface SharedQueueOptions {
  /** How many tasks run at once. 1 if left out. */
  concurrency?: number;
  /** Fails every waiting task, and every later one, with the signal's reason. */
  signal?: AbortSignal;
  /** How many tasks may wait. A push beyond it fails that task with the code `ERR_QUEUE_FULL`. */
  maxLength?: number;
  /** In Node, runs the worker and the callback in the AsyncLocalStorage context of the push. */
  context?: boolean;
  /** Called each time a task ends, with the number of tasks pushed so far as the total. */
  onProgress?: (progress: { done: number; total: number }) => void;
}

export interface QueueOptions<Item = Loose<unknown>> extends SharedQueueOptions {
  /** Gives the key of a task, once, when it is pushed. Keys are compared as a Map compares them. */
  key?: (task: Item) => unknown;
  /** How many tasks of one key run at once. With it, `concurrency` is unlimited if left out. */
  perKey?: number;
  /** At most `count` tasks start in any `per` milliseconds. */
  rate?: Rate;
  /** The same as `rate`, for each key. */
  ratePerKey?: Rate;
  /** Gives how much of a rate a task uses. 1 if left out. */
  weight?: (task: Item) => number;
  /** How many attempts a task gets, or the options of `retry`. A task that waits for another attempt frees its slot. */
  retry?: number | RetryOptions<Loose<unknown>>;
}

export interface TaskOptions {
  /** Takes the task out while it waits, and fails it with the signal's reason. */
  signal?: AbortSignal | undefined;
}

export interface CargoOptions extends SharedQueueOptions {
  /** The most tasks in a batch. All that wait, if left out. */
  payload?: number;
  /** Holds a batch until it is full or its oldest task has waited this many milliseconds. */
  maxWait?: number;
}

export interface PriorityContainer {
  priority: number;
}

export interface DataContainer<Item> extends PriorityContainer {
  data: Item;
}

export interface CallbackContainer {
  callback: SomeFunction;
}

/** Sets the handler of an event, or without one waits for its next occurrence. */
export interface QueueEvent<Handler = () => void, Next = void> {
  (): Promise<Next>;
  (handler: Handler): void;
}

// On a queue whose result type is unknown, the caller may say what it is.
export interface AddAwaited<Item, Result, Middle extends unknown[] = []> {
  <Said extends Result = Result>(task: Item, ...rest: Middle): Promise<Said>;
  <Said extends Result = Result>(tasks: readonly Item[], ...rest: Middle): Promise<Said>[] | undefined;
}

export interface Add<Item, Result, Middle extends unknown[] = []> {
  <Said extends Result = Result>(task: Item, ...rest: Partial<Middle>): Promise<Said>;
  <Said extends Result = Result>(
    tasks: readonly Item[],
    ...rest: Partial<Middle>
  ): Promise<Said>[] | undefined;
  <Said extends Result = Result, E = Error>(
    tasks: Item | readonly Item[],
    ...rest: [...middle: Middle, callback: OnResult<Said, E>]
  ): void;
}

/** What the queues of every version have. */
export interface QueueControls<Item> {
  /** How many tasks may run at a time. You may change it. */
  concurrency: number;
  /** The largest size of a batch. It is 1 unless the queue is a cargo. */
  payload: number;
  /** Whether a task has ever been pushed. */
  started: boolean;
  /** Whether the queue is paused. */
  paused: boolean;
  /** `length()` returns how many tasks are waiting. */
  length(): number;
  /** `running()` returns how many tasks are running. */
  running(): number;
  /** `idle()` returns true if no task is waiting or running. */
  idle(): boolean;
  /** `workersList()` returns the running tasks, each as `{ data }`. */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- `@types/async` takes a second type argument here
  workersList<Entry extends DataContainer<Item> = DataContainer<Item>, Unused = unknown>(): Entry[];
  /** `pause()` starts no more tasks until `resume()`. Running tasks go on. */
  pause(): void;
  /** `resume()` ends a pause. */
  resume(): void;
  /** `kill()` drops the waiting tasks without calling their callbacks, and removes the `drain` handler. */
  kill(): void;
}

interface QueueBase<Item> extends QueueControls<Item>, Iterable<Item> {
  /** How many workers must be free before `unsaturated` fires. It defaults to a quarter of the concurrency. */
  buffer: number;
  /** The option `rate`. You may assign another, also while tasks wait. A cargo has none. */
  rate?: Rate | undefined;
  /** The same for the option `ratePerKey`, on a queue that has a `key`. */
  ratePerKey?: Rate | undefined;
  /** `remove(test)` drops each waiting task for which `test({ data })` is true. */
  remove(test: (task: DataContainer<Item>) => boolean): void;
  /** The event for when as many tasks run as may. */
  get saturated(): QueueEvent;
  set saturated(handler: () => void);
  /** The event for when a task has ended and at most `concurrency - buffer` still run. */
  get unsaturated(): QueueEvent;
  set unsaturated(handler: () => void);
  /** The event for when the last waiting task starts. */
  get empty(): QueueEvent;
  set empty(handler: () => void);
  /** The event for when the last task has ended. */
  get drain(): QueueEvent;
  set drain(handler: () => void);
  /** The event for when a task fails. Its handler receives `(error, task)`. */
  get error(): QueueEvent<(error: Error, task: Item) => void, never>;
  set error(handler: (error: Error, task: Item) => void);
  /** `ready()` resolves when there is room for a task under `maxLength`, and reserves that room for a moment. */
  ready: QueueEvent<(error: Error | null) => void>;
  /** `onIdle()` resolves when no task is waiting or running. On an idle queue that is at once. */
  onIdle: QueueEvent<(error: null) => void>;
  /** `close()` refuses new tasks with the code `ERR_QUEUE_CLOSED`, and resolves when the accepted ones have ended. */
  close: QueueEvent<(error: null) => void>;
}

export interface QueueObject<Item, Result = unknown> extends QueueBase<Item> {
  /** `push(task, callback?)` adds a task, or an array of tasks, at the back. Without a callback it returns a promise, which resolves to `undefined` if the task fails. */
  push: Add<Item, Result>;
  /** `unshift(task, callback?)` is the same as `push`, but adds at the front. */
  unshift: Add<Item, Result>;
  /** `pushAsync(task, { signal }?)` adds a task. Its promise rejects if the task fails. */
  pushAsync: AddAwaited<Item, Result, [options?: TaskOptions]>;
  /** `unshiftAsync(task)` is the same as `pushAsync`, but adds at the front. */
  unshiftAsync: AddAwaited<Item, Result, [options?: TaskOptions]>;
}

export interface AsyncPriorityQueue<Item, Result = unknown> extends QueueBase<Item> {
  /** `push(task, priority, callback?)` adds a task, or an array of tasks. Lower priorities run first. */
  push: Add<Item, Result, [priority: number]>;
  /** `pushAsync(task, priority?, { signal }?)` adds a task. Its promise rejects if the task fails. */
  pushAsync: AddAwaited<Item, Result, [priority?: number, options?: TaskOptions] | [options: TaskOptions]>;
  /** `setPriority(task, priority)` changes the priority of a waiting task, and returns whether it was waiting. */
  setPriority(task: Item, priority: number): boolean;
}

export type AsyncQueue<Item, Result = unknown> = QueueObject<Item, Result>;
export type AsyncCargoQueue<Item = Loose<unknown>, Result = unknown> = QueueObject<Item, Result>;

/** Which queue type a maker gives. The older versions add their own. */
export interface QueueKinds<Item, Result> {
  plain: QueueObject<Item, Result>;
  priority: AsyncPriorityQueue<Item, Result>;
}

/** Two type arguments mean the item and the error, as in `@types/async`. Three have the result between them. */
export interface MakeQueue<
  Kind extends keyof QueueKinds<unknown, unknown>,
  Settings extends unknown[],
  Batch = false,
> {
  <Item, Result, E>(
    worker: Iteratee<Batch extends true ? Item[] : Item, Result, E>,
    ...settings: Settings
  ): QueueKinds<Item, Result>[Kind];
  <Item, E = Error>(
    worker: Iteratee<Batch extends true ? Item[] : Item, unknown, E>,
    ...settings: Settings
  ): QueueKinds<Item, unknown>[Kind];
  <Item, Result>(
    worker: Iteratee<Batch extends true ? Item[] : Item, Result>,
    ...settings: Settings
  ): QueueKinds<Item, Result>[Kind];
}
