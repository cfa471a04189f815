import type { Iteratee, Loose, OnResult, SomeFunction } from '../core/public-types.js';

export interface QueueOptions {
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

export interface CargoOptions extends QueueOptions {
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
  concurrency: number;
  payload: number;
  started: boolean;
  paused: boolean;
  /** How many tasks wait. */
  length(): number;
  running(): number;
  idle(): boolean;
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- `@types/async` takes a second type argument here
  workersList<Entry extends DataContainer<Item> = DataContainer<Item>, Unused = unknown>(): Entry[];
  pause(): void;
  resume(): void;
  /** Drops the waiting tasks without calling their callbacks. */
  kill(): void;
}

interface QueueBase<Item> extends QueueControls<Item>, Iterable<Item> {
  buffer: number;
  remove(test: (task: DataContainer<Item>) => boolean): void;
  get saturated(): QueueEvent;
  set saturated(handler: () => void);
  get unsaturated(): QueueEvent;
  set unsaturated(handler: () => void);
  get empty(): QueueEvent;
  set empty(handler: () => void);
  get drain(): QueueEvent;
  set drain(handler: () => void);
  get error(): QueueEvent<(error: Error, task: Item) => void, never>;
  set error(handler: (error: Error, task: Item) => void);
  /** Completes when there is room for a task, and keeps that room for a moment. */
  ready: QueueEvent<(error: Error | null) => void>;
  /** Completes when nothing waits or runs, at once if that is so now. */
  onIdle: QueueEvent<(error: null) => void>;
}

export interface QueueObject<Item, Result = unknown> extends QueueBase<Item> {
  /** Without a callback, its promise resolves with `undefined` if the task fails. */
  push: Add<Item, Result>;
  unshift: Add<Item, Result>;
  /** Its promise rejects if the task fails. */
  pushAsync: AddAwaited<Item, Result>;
  unshiftAsync: AddAwaited<Item, Result>;
}

export interface AsyncPriorityQueue<Item, Result = unknown> extends QueueBase<Item> {
  push: Add<Item, Result, [priority: number]>;
  pushAsync: AddAwaited<Item, Result, [priority?: number]>;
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
