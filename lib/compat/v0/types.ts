import type { Iteratee, OnResult, Task } from '../../core/public-types.js';
import type { Add } from '../../queues/types.js';
import type { Graph, RetryTask } from '../v1/types.js';

export interface Auto {
  <Name extends string>(tasks: Graph<Name>): Promise<Record<Name, unknown>>;
  <Name extends string>(tasks: Graph<Name>, callback: OnResult<Record<Name, unknown>>): void;
}

export interface Retry {
  <Result>(task: Task<Result>): RetryTask<Result>;
  <Result>(times: number, task: Task<Result>): RetryTask<Result>;
  <Result>(task: Task<Result>, callback: OnResult<Result>): void;
  <Result>(times: number, task: Task<Result>, callback: OnResult<Result>): void;
}

interface Common<Item> {
  /** The waiting tasks, each as `{ data }`. */
  tasks: { data: Item; priority?: number }[];
  /** The event for when as many tasks run as may. */
  saturated: (() => unknown) | null;
  /** The event for when the last waiting task starts. */
  empty: (() => unknown) | null;
  /** The event for when the last task has ended. */
  drain: (() => unknown) | null;
  /** `length()` returns how many tasks are waiting. */
  length(): number;
}

interface QueueBase<Item> extends Common<Item> {
  /** How many tasks may run at a time. You may change it. */
  concurrency: number;
  /** Whether a task has ever been pushed. */
  started: boolean;
  /** Whether the queue is paused. */
  paused: boolean;
  /** `running()` returns how many tasks are running. */
  running(): number;
  /** `idle()` returns true if no task is waiting or running. */
  idle(): boolean;
  /** `pause()` starts no more tasks until `resume()`. Running tasks go on. */
  pause(): void;
  /** `resume()` ends a pause. */
  resume(): void;
  /** Drops the waiting tasks without calling their callbacks. */
  kill(): void;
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

export interface AsyncCargo<Item, Result = unknown> extends Common<Item> {
  /** The largest size of a batch. */
  readonly payload: number | undefined;
  /** Whether `drain` has fired since the last push. */
  drained: boolean;
  /** `running()` returns true while a batch is running. */
  running(): boolean;
  /** `push(task, callback?)` adds a task, or an array of tasks, at the back. Without a callback it returns a promise. */
  push: Add<Item, Result>;
}

export interface Queues {
  queue<Item, Result = unknown>(
    worker: Iteratee<Item, Result>,
    concurrency?: number,
  ): AsyncQueue<Item, Result>;
  priorityQueue<Item, Result = unknown>(
    worker: Iteratee<Item, Result>,
    concurrency?: number,
  ): AsyncPriorityQueue<Item, Result>;
  cargo<Item, Result = unknown>(worker: Iteratee<Item[], Result>, payload?: number): AsyncCargo<Item, Result>;
}
