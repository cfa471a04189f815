import type { AsyncResultCallback, OnResult } from '../../core/public-types.js';

/** A Redis URL, or what BullMQ takes: options for ioredis, or a client. */
export type Connection = string | object;

export interface RedisOptions {
  /** A Redis URL, options for ioredis, or a Redis client. */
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
  /** The task's id, which is the same in every attempt. */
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
  /** Ready to run. */
  waiting: number;
  /** Waiting for its `delay`, or for another attempt. */
  delayed: number;
  /** Running in any process. */
  running: number;
  /** Failed after their last attempt. */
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
  /** `push(task, options?, callback?)` stores a task, or an array of tasks. Its result is the id. */
  push: Push<Item, Result, 'stored'>;
  /** The same as `push`, but waits for the result of the task. */
  pushAsync: Push<Item, Result, 'result'>;
  /** `result(id)` resolves to the result of a task that Redis still has, and waits for it if need be. */
  result: Call<Result, [id: string]>;
  /** `remove(id)` deletes a waiting, delayed or failed task. It resolves to whether there was one. */
  remove: Call<boolean, [id: string]>;
  /** Holds the queue in all processes. */
  pause: Call<void>;
  /** Ends a pause, in all processes. */
  resume: Call<void>;
  /** With a handler, calls it each time the queue becomes idle. Without, completes when it is idle. */
  drain: { (): Promise<void>; (handler: () => void): void };
  /** Sets the handler for tasks that fail for good in this process, and for errors of Redis, which have no task. */
  error: { (): Promise<never>; (handler: (error: Error, task: Item | undefined) => void): void };
  /** How many tasks run at once in this process. It may be changed. */
  concurrency: number;
  /** Resolves to the {@link Counts} of the whole queue. */
  counts: Call<Counts>;
  /** Resolves to the number of waiting and delayed tasks. */
  length: Call<number>;
  /** Resolves to the number of running tasks, in all processes. */
  running: Call<number>;
  /** Resolves to true if no task is waiting, delayed or running. */
  idle: Call<boolean>;
  /** Lists the tasks that failed for good, oldest first: 1,000 from `offset` unless `limit` is set. */
  failed: Call<FailedTask<Item>[], [range?: { offset?: number; limit?: number }]>;
  /** `retry(id?)` runs a failed task again with all its attempts. Without an id it retries them all. It resolves to their number. */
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
  /** False after `disable()`. */
  enabled: boolean;
  /** How many attempts have succeeded or failed, also those that `runs` no longer holds. */
  runCount: number;
  /** The latest runs, newest first. */
  runs: RunRecord[];
  /** The result of the last run that succeeded. */
  lastResult?: unknown;
  /** When that run ended, in milliseconds since 1970. */
  lastSuccessAt?: number;
  /** The error of the last run that failed. */
  lastError?: Error;
  /** When that run ended, in milliseconds since 1970. */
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
  /** Called with the history before each run. If its result is falsy, the run is skipped. */
  when?: (history: History, callback: AsyncResultCallback<unknown>) => unknown;
  /** Called with the history twice a second while a run is due. The run waits until the result is truthy. */
  waitUntil?: (history: History, callback: AsyncResultCallback<unknown>) => unknown;
  /** How many runs the history keeps. 20 if left out. */
  keep?: number;
}

export interface ScheduledRun {
  /** Aborts at `maxRunTime`, and when `close` hands the run back. */
  signal: AbortSignal;
  /** Counted from 1. */
  attempt: number;
}

export interface Schedule {
  /** Completes when the schedule is stored. */
  ready: Call<void>;
  /** Skips the runs on all instances, also after a restart, until `enable`. */
  disable: Call<void>;
  /** Undoes `disable()`. */
  enable: Call<void>;
  /** Resolves to the {@link History} of the schedule. */
  history: Call<History>;
  /** Sets the handler for runs that fail on this instance, and for errors of Redis. */
  error: { (): Promise<never>; (handler: (error: Error) => void): void };
  /** Deletes the schedule and its history from Redis. */
  remove: Call<void>;
  /** Lets a run on this instance end, and disconnects. The schedule stays. */
  close: Call<void, [options?: CloseOptions]>;
}
