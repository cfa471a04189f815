import type { Iteratee, OnResult, Task } from '../core/public-types.js';
import type { Add } from '../queues/types.js';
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
  tasks: { data: Item; priority?: number }[];
  saturated: (() => unknown) | null;
  empty: (() => unknown) | null;
  drain: (() => unknown) | null;
  /** How many tasks wait. */
  length(): number;
}

interface QueueBase<Item> extends Common<Item> {
  concurrency: number;
  started: boolean;
  paused: boolean;
  running(): number;
  idle(): boolean;
  pause(): void;
  resume(): void;
  /** Drops the waiting tasks without calling their callbacks. */
  kill(): void;
}

export interface AsyncQueue<Item, Result = unknown> extends QueueBase<Item> {
  push: Add<Item, Result>;
  unshift: Add<Item, Result>;
}

export interface AsyncPriorityQueue<Item, Result = unknown> extends QueueBase<Item> {
  push: Add<Item, Result, [priority: number]>;
}

export interface AsyncCargo<Item, Result = unknown> extends Common<Item> {
  readonly payload: number | undefined;
  drained: boolean;
  running(): boolean;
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
