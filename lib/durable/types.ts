import type { AsyncResultCallback, OnResult } from '../core/public-types.js';

/** A Redis URL, or what BullMQ takes: options for ioredis, or a client. */
export type Connection = string | object;

export interface RedisOptions {
  connection: Connection;
  /** What the keys in Redis start with. `'async-classic'` if left out. */
  prefix?: string;
  /** How many milliseconds a call waits for Redis before it fails with `ERR_DURABLE_UNREACHABLE`. 5,000 if left out. */
  timeout?: number;
  /** After how many milliseconds without a sign of life a worker counts as dead. 30,000 if left out. */
  stalledAfter?: number;
}

export interface DurableQueueOptions extends RedisOptions {
  /** How many tasks run at once in this process. 1 if left out. */
  concurrency?: number;
  /** How many run at once in all processes together. It is stored with the queue; `Infinity` lifts it. */
  globalConcurrency?: number;
  /** At most `count` tasks start in `per` milliseconds, in all processes together. It is stored with the queue; a `count` of `Infinity` lifts it. */
  rateLimit?: { count: number; per: number };
  /** How often a task pushed from here is tried. 1 if left out. */
  attempts?: number;
  /** The milliseconds before the second attempt. Each later wait is twice the last. 1,000 if left out. */
  backoff?: number;
  /** The longest wait between attempts. */
  maxBackoff?: number;
  /** After this many milliseconds the task's signal aborts and the attempt counts as failed. */
  maxRunTime?: number;
  /** How many finished tasks Redis keeps. A worker's goes before the producer's. 1,000 if left out. */
  keep?: number;
  /** The largest task or result, in bytes of JSON. 1 MiB if left out. */
  maxBytes?: number;
}

export type Wait = 'stored' | 'result';

export interface PushOptions<Until extends Wait = Wait> {
  /** A whole number within a million of 0. Lower goes first. */
  priority?: number;
  /** What to wait for. `push` waits until the task is stored, and `pushAsync` for its result. */
  wait?: Until;
  /** The task starts no sooner than this many milliseconds from now. */
  delay?: number;
  /** The task's id. While a task with this id is kept, the push stores nothing. */
  id?: string;
}

export interface CloseOptions {
  /** After this many milliseconds, what still runs is aborted and handed back. */
  timeout?: number;
}

export interface RunningTask {
  id: string;
  /** Counted from 1. */
  attempt: number;
  /** Aborts at `maxRunTime`, and when `close` hands the task back. */
  signal: AbortSignal;
}

type Gives<Until, Result> = Until extends 'result' ? Result : string;

export interface Push<Item, Result, Default extends Wait> {
  <Until extends Wait = Default>(
    tasks: readonly Item[],
    options?: number | PushOptions<Until>,
  ): Promise<Gives<Until, Result>[]>;
  <Until extends Wait = Default>(
    task: Item,
    options?: number | PushOptions<Until>,
  ): Promise<Gives<Until, Result>>;
  (tasks: readonly Item[], callback: OnResult<Gives<Default, Result>[]>): void;
  (task: Item, callback: OnResult<Gives<Default, Result>>): void;
  <Until extends Wait = Default>(
    tasks: readonly Item[],
    options: number | PushOptions<Until>,
    callback: OnResult<Gives<Until, Result>[]>,
  ): void;
  <Until extends Wait = Default>(
    task: Item,
    options: number | PushOptions<Until>,
    callback: OnResult<Gives<Until, Result>>,
  ): void;
}

export interface Call<Result, Args extends unknown[] = []> {
  (...args: Args): Promise<Result>;
  (
    callback: Args extends Required<Args>
      ? [] extends Args
        ? AsyncResultCallback<Result>
        : never
      : AsyncResultCallback<Result>,
  ): void;
  (...args: [...args: Required<Args>, callback: OnResult<Result>]): void;
}

export interface Counts {
  waiting: number;
  /** Waiting for its `delay`, or for another attempt. */
  delayed: number;
  running: number;
  failed: number;
  /** Finished and not yet pruned. */
  completed: number;
}

export interface FailedTask<Item> {
  id: string;
  task: Item;
  error: Error;
  attempts: number;
  failedAt: number;
}

export interface DurableQueue<Item = unknown, Result = unknown> {
  push: Push<Item, Result, 'stored'>;
  pushAsync: Push<Item, Result, 'result'>;
  /** Gives the outcome of a task that Redis keeps, and waits for it if need be. */
  result: Call<Result, [id: string]>;
  /** Deletes a waiting, delayed or failed task. Tells whether there was one. */
  remove: Call<boolean, [id: string]>;
  /** Holds the queue in all processes. */
  pause: Call<void>;
  resume: Call<void>;
  /** With a handler, calls it each time the queue becomes idle. Without, completes when it is idle. */
  drain: { (): Promise<void>; (handler: () => void): void };
  /** Tells of tasks that fail for good in this process, and of trouble with Redis, where there is no task. */
  error: { (): Promise<never>; (handler: (error: Error, task: Item | undefined) => void): void };
  /** How many tasks run at once in this process. It may be changed. */
  concurrency: number;
  counts: Call<Counts>;
  length: Call<number>;
  running: Call<number>;
  idle: Call<boolean>;
  /** Lists the tasks that failed for good, oldest first: 1,000 from `offset` unless `limit` is set. */
  failed: Call<FailedTask<Item>[], [range?: { offset?: number; limit?: number }]>;
  /** Runs a failed task again with all its attempts, or without an id, all of them. Gives how many. */
  retry: Call<number, [id?: string]>;
  /** Lets the running tasks end, and disconnects. */
  close: Call<void, [options?: CloseOptions]>;
}

export interface RunRecord {
  startedAt: number;
  endedAt: number;
  status: 'succeeded' | 'failed' | 'skipped';
  result?: unknown;
  error?: Error;
}

export interface History {
  enabled: boolean;
  /** How many attempts have succeeded or failed, also those that `runs` no longer holds. */
  runCount: number;
  /** The latest runs, newest first. */
  runs: RunRecord[];
  lastResult?: unknown;
  lastSuccessAt?: number;
  lastError?: Error;
  lastErrorAt?: number;
}

export interface ScheduleOptions extends RedisOptions {
  /** The milliseconds from one run to the next. */
  every?: number;
  /** A cron expression, with or without seconds. */
  cron?: string;
  /** The time zone of `cron`. UTC if left out. */
  timeZone?: string;
  /**
   * Puts runs this many milliseconds after the times of `cron`, or after the multiples of `every`.
   * Without it, the first run of `every` is at once.
   */
  offset?: number;
  /** The milliseconds before a failed run is tried again. Without it, there is no retry. */
  retryDelay?: number;
  /** How often a run is tried when `retryDelay` is set. 3 if left out. */
  attempts?: number;
  /** After this many milliseconds the run's signal aborts and the run counts as failed. */
  maxRunTime?: number;
  /** A run for which this gives nothing truthy is skipped. */
  when?: (history: History, callback: AsyncResultCallback<unknown>) => unknown;
  /** A run that is due waits until this gives something truthy. It is asked twice a second. */
  waitUntil?: (history: History, callback: AsyncResultCallback<unknown>) => unknown;
  /** How many runs the history keeps. 20 if left out. */
  keep?: number;
}

export interface ScheduledRun {
  signal: AbortSignal;
  /** Counted from 1. */
  attempt: number;
}

export interface Schedule {
  /** Completes when the schedule is stored. */
  ready: Call<void>;
  /** Skips the runs on all instances, also after a restart, until `enable`. */
  disable: Call<void>;
  enable: Call<void>;
  history: Call<History>;
  /** Tells of runs that fail on this instance, and of trouble with Redis. */
  error: { (): Promise<never>; (handler: (error: Error) => void): void };
  /** Deletes the schedule and its history from Redis. */
  remove: Call<void>;
  /** Lets a run on this instance end, and disconnects. The schedule stays. */
  close: Call<void, [options?: CloseOptions]>;
}
