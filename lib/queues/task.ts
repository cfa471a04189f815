import type { Scope } from '../core/context.js';
import { ignore } from '../core/errors.js';
import type { Callback } from '../core/types.js';
import type { Scheduler } from './scheduler.js';

// What a failure does to the promise of a task. A quiet rejection is never an unhandled one.
export const RESOLVES = 0;
export const REJECTS = 1;
export const QUIETLY = 2;
export type OnFailure = typeof RESOLVES | typeof REJECTS | typeof QUIETLY;

/** Stands in for the callback of a task that was pushed without one. */
export class Ticket {
  resolve!: (value?: unknown) => void;
  private reject!: (error: unknown) => void;
  readonly promise = new Promise((resolve, reject) => {
    this.resolve = resolve;
    this.reject = reject;
  });

  constructor(public onFailure: OnFailure) {}

  fail(error: unknown): void {
    if (this.onFailure === RESOLVES) return this.resolve();
    if (this.onFailure === QUIETLY) this.promise.catch(ignore);
    this.reject(error);
  }
}

export type Receiver = (Callback | Ticket) & { scope?: Scope | undefined };

/** A task as users see it in `remove` and `workersList`. Most get this object only when they start. */
export class Task {
  /** Its place among the running tasks, and -1 once it has ended. */
  slot = 0;
  /** When it started. While it waits in a priority queue, when it was pushed. */
  order = 0;

  constructor(
    public data: unknown,
    public callback: Receiver,
    public priority?: number,
  ) {}
}

/** A task that has started. That of a cargo stands for its `members`. */
export type Started = Task & {
  members?: Task[];
  /** Whether a second answer is to be expected, and ignored. */
  contested?: boolean;
};

/** Fails the promise of a task that will never run, without an unhandled rejection. */
export function failQuietly({ callback }: Task, error: unknown): void {
  if (typeof callback === 'function') return;
  callback.onFailure &&= QUIETLY;
  callback.fail(error);
}

/** The tasks that wait, in the order in which a queue takes them. */
export interface Waiting {
  readonly length: number;
  /** `place` is a priority, or for a list whether the task goes first. */
  put(data: unknown, callback: Receiver, place?: unknown): void;
  take(scheduler?: Scheduler): Started;
  /** Takes out the tasks that pass `test`. If `test` throws, all stay. */
  remove(test: (task: Task) => unknown): Task[];
  toArray(): unknown[];
  /** Whether the next batch should wait for more. */
  holds?(scheduler: Scheduler): boolean;
}
