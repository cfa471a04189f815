import { AsyncLocalStorage } from 'node:async_hooks';
import { inspect } from 'node:util';
import type { Site } from './sites.js';

/** A call of the library that has not ended. */
export interface Call {
  site: Site;
  /** The task inside which it was made. */
  parent: Task | undefined;
  tasks: Set<Task>;
  /** Whether it has ended in a way that does not tell us: through its promise, or as a queue that is idle. */
  isOver?: (() => boolean) | undefined;
  /** More to say about it when it hangs. */
  details?: (() => string | undefined) | undefined;
  /** Whether a flow that one of its tasks waits for was cancelled on purpose. */
  excused?: boolean;
  /** Whether one of its tasks has called back before it returned. */
  hadSyncCallback?: boolean;
}

/** A call of a user's function that has not called back. */
export interface Task {
  /** Whether it was given a callback, and returned a promise that nothing follows. */
  returnedPromise?: boolean;
  /** Cleared when it ends, so that a context which outlives it holds on to nothing. */
  call: Call | undefined;
  /** After its end: the task that was around its call. */
  outer: Task | undefined;
  describe: (() => string) | undefined;
  since: number;
  reported: boolean;
}

/** Taken at load, so that a program's fake timers do not fool it. Node 14 has no global `performance`. */
const clock = typeof performance === 'object' ? performance : Date;
export const now: () => number = clock.now.bind(clock);
export const current = new AsyncLocalStorage<Task | undefined>();
const live = new Set<Call>();
let sweepAt = 64;

/** A final callback runs in the context of the last task, but belongs to the task around the whole call. */
export function pending(task: Task | undefined): Task | undefined {
  let found = task;
  while (found && !found.call) found = found.outer;
  // The ended tasks on the way now lead straight there, so no chain is walked twice or kept.
  while (task && task !== found) [task.outer, task] = [found, task.outer];
  return found;
}

export function isSettled(promise: unknown): boolean {
  // The promises before v3 say so themselves.
  if (promise && 'isSettled' in Object(promise)) return (promise as { isSettled: boolean }).isSettled;
  // A handler would tell too, but would also hide an unhandled rejection.
  const text = inspect(promise, { depth: 0, customInspect: false, maxStringLength: 0, colors: false });
  return !/^[^{]*\{\s*<pending>/.test(text);
}

export function liveCalls(): Call[] {
  for (const call of live) if (call.isOver?.()) endCall(call);
  return [...live];
}

export function track(call: Call): Call {
  live.add(call);
  if (live.size > sweepAt) sweepAt = liveCalls().length * 2 + 64;
  return call;
}

export function beginCall(site: Site): Call {
  return track({ site, parent: pending(current.getStore()), tasks: new Set() });
}

export function endCall(call: Call): void {
  live.delete(call);
  for (const task of call.tasks) endTask(task);
}

export function beginTask(call: Call, describe: () => string): Task {
  const task = { call, outer: undefined, describe, since: now(), reported: false };
  call.tasks.add(task);
  return task;
}

export function endTask(task: Task): void {
  const { call } = task;
  if (!call) return;
  call.tasks.delete(task);
  task.outer = call.parent = pending(call.parent);
  task.call = task.describe = undefined;
  if (call.excused && !call.tasks.size) cancel(call);
}

/** Ends a call that will never report, and with it the wait of the task around it. */
export function cancel(call: Call): void {
  const parent = pending(call.parent);
  call.excused = false;
  endCall(call);
  if (!parent) return;
  parent.call!.excused = true;
  endTask(parent);
}
