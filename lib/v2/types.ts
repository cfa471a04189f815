import type {
  AnyFunction,
  AsyncResultCallback,
  IterableCollection,
  SomeFunction,
  Unchecked,
} from '../core/public-types.js';
import type { Add, DataContainer, MakeQueue, QueueControls } from '../queues/types.js';

/** A test that returns its answer, or a promise of it. */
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
  saturated: () => unknown;
  empty: () => unknown;
  drain: () => unknown;
}

interface QueueBase<Item> extends QueueControls<Item>, AssignedEvents {
  buffer: number;
  unsaturated: () => unknown;
  error: (error: Error, task: Item) => unknown;
  remove(test: (task: DataContainer<Item>) => boolean): void;
}

export interface AsyncQueue<Item, Result = unknown> extends QueueBase<Item> {
  push: Add<Item, Result>;
  unshift: Add<Item, Result>;
}

export interface AsyncPriorityQueue<Item, Result = unknown> extends QueueBase<Item> {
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

declare module '../queues/types.js' {
  interface QueueKinds<Item, Result> {
    'v2 plain': Plain<Item, Result>;
    'v2 priority': Priority<Item, Result>;
  }
}
