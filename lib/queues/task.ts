import type { Scope } from '../core/call/context.js';
import { oneOrMany } from '../core/call/outcome.js';
import { assign, Table } from '../core/platform/built-ins.js';
import type { Callback, CallPromise, Catching } from '../core/types.js';

/** Stands in for the callback of a task that was pushed without one, and settles its promise. */
export interface Deferred extends Catching {
  /** The task's own signal. */
  signal?: AbortSignal | undefined;
  settle(error: unknown, result?: unknown): void;
  /** Fails a task that will never run, without an unhandled rejection. */
  abandon(error: unknown): void;
}

/** Who is told the outcome of a task. */
export type Receiver = ((Callback & Catching & { deferred?: Deferred }) | Deferred) & {
  scope?: Scope | undefined;
};

/** A task as users see it in `remove` and `workersList`. Most get this object only when they start. */
export class Task {
  declare priority?: number | undefined;

  constructor(
    public data: unknown,
    public callback: Receiver,
  ) {}
}

/** What a push returns: for one task its promise, and for an array of tasks an array. The overloads say which. */
export type Pushed = CallPromise & CallPromise[];

/** What a worker is started for. That of a cargo stands for its `members`. */
export type Work = Task & { members?: Task[] };

/** Readies a task for users' eyes: they may call its `callback`, so a deferred becomes a function. */
export function shown(task: Task): Task {
  const deferred = task.callback;
  if (typeof deferred === 'function') return task;
  const callback: Callback = (error, ...results) => deferred.settle(error, oneOrMany(results));
  task.callback = assign(callback, { deferred, onThrow: deferred.onThrow, scope: deferred.scope });
  return task;
}

export function without<Entry>(all: Entry[], removed: Entry[]): Entry[] {
  const gone = new Table<Entry, true>();
  for (const entry of removed) gone.set(entry, true);
  return all.filter((entry) => !gone.delete(entry));
}

export function deferredOf({ callback }: Task): Deferred | undefined {
  return typeof callback === 'function' ? callback.deferred : callback;
}

export function abandon(task: Task, error: unknown): void {
  deferredOf(task)?.abandon(error);
}

/** The properties of a queue that users write to directly. */
export interface Settings {
  concurrency: number;
  paused: boolean;
  started: boolean;
  buffer?: number;
  payload?: number | undefined;
  /** Programs peek at this, private though it is in async. */
  _tasks?: Waiting;
}

/** The tasks that wait, in the order in which a queue takes them. */
export interface Waiting {
  readonly length: number;
  /** Where it gives batches, the store of their tasks. */
  singles?: Waiting;
  /** `position` is a priority, or for a list whether the task goes first. What it returns is for `withdraw`. */
  put(data: unknown, callback: Receiver, position?: unknown): unknown;
  /** Takes one task out without a search, and tells whether it was still waiting. */
  withdraw?(entry: unknown): boolean;
  /** Is told when a task that it gave out has ended. */
  end?(task: Task): void;
  take(settings?: Settings): Work;
  /** Takes out the tasks that pass `test`. If `test` throws, all stay. */
  remove(test: (task: Task) => unknown): Task[];
  toArray(): unknown[];
  /** Whether the next task or batch must wait, though there is room. It calls `retry` when the time is up. */
  holdBack?(settings?: Settings, retry?: () => void): boolean;
  /** Says that no more tasks will come, so no batch need wait for them. */
  stopHolding?(): void;
}
