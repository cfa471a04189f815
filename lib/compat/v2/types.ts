import type {
  AnyFunction,
  AsyncResultCallback,
  IterableCollection,
  SomeFunction,
  Unchecked,
} from '../../core/public-types.js';
import type { Add, DataContainer, MakeQueue, QueueControls } from '../../queues/types.js';

/** A test that returns its result, or a promise of it. */
export type DirectTest = (...results: Unchecked[]) => unknown;

export interface ApplyEach {
  (functions: IterableCollection<SomeFunction>): {
    (...argsAndCallback: [...unknown[], AsyncResultCallback<unknown[]>]): void;
    (...args: unknown[]): Promise<unknown[]>;
  };
  (
    functions: IterableCollection<SomeFunction>,
    ...argsAndCallback: [...unknown[], AsyncResultCallback<unknown[]>]
  ): void;
  (functions: IterableCollection<SomeFunction>, ...argsAndCallback: [...unknown[], AnyFunction]): void;
  (functions: IterableCollection<SomeFunction>, ...args: unknown[]): Promise<unknown[]>;
}

/** The events that both older versions have, as properties to assign. */
export interface AssignedEvents {
  /** The event for when as many tasks run as may. */
  saturated: () => unknown;
  /** The event for when the last waiting task starts. */
  empty: () => unknown;
  /** The event for when the last task has ended. */
  drain: () => unknown;
}

interface QueueBase<Item> extends QueueControls<Item>, AssignedEvents {
  /** How many workers must be free before `unsaturated` fires. It defaults to a quarter of the concurrency. */
  buffer: number;
  /** The event for when a task has ended and at most `concurrency - buffer` still run. */
  unsaturated: () => unknown;
  /** The event for when a task fails. Its handler receives `(error, task)`. */
  error: (error: Error, task: Item) => unknown;
  /** `remove(test)` drops each waiting task for which `test({ data })` is true. */
  remove(test: (task: DataContainer<Item>) => boolean): void;
}

export interface AsyncQueue<Item, Result = unknown> extends QueueBase<Item> {
  /** `push(task, callback?)` adds a task, or an array of tasks, at the back. Without a callback it returns a promise. */
  push: Add<Item, Result>;
  /** `unshift(task, callback?)` is the same as `push`, but adds at the front. */
  unshift: Add<Item, Result>;
}

export interface AsyncPriorityQueue<Item, Result = unknown> extends QueueBase<Item> {
  /** `push(task, priority, callback?)` adds a task, or an array of tasks. Lower priorities run first. */
  push: Add<Item, Result, [priority: number]>;
}

export type AsyncCargo<Item = Unchecked, Result = unknown> = AsyncQueue<Item, Result>;

export interface Queues {
  queue: MakeQueue<'v2 plain', [concurrency?: number]>;
  priorityQueue: MakeQueue<'v2 priority', [concurrency?: number]>;
  cargo: MakeQueue<'v2 plain', [payload?: number], true>;
}

// Inside the block below, the two names above would mean the queues of async 3.
type Plain<Item, Result> = AsyncQueue<Item, Result>;
type Priority<Item, Result> = AsyncPriorityQueue<Item, Result>;

declare module '../../queues/types.js' {
  interface QueueKinds<Item, Result> {
    'v2 plain': Plain<Item, Result>;
    'v2 priority': Priority<Item, Result>;
  }
}
