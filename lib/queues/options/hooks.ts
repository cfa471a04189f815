import { captureScope, inScope, keepingContext } from '../../core/call/context.js';
import { notifyAll } from '../../core/call/finish.js';
import { afterHook } from '../../core/call/hook.js';
import { aBoolean, aFunction, aLimit, aSignal, type Rule } from '../../core/check.js';
import { asError, codedError, ignore } from '../../core/errors.js';
import { assign } from '../../core/platform/built-ins.js';
import { Fifo } from '../../core/platform/fifo.js';
import { abortReason, onAbort } from '../../core/schedule/abort.js';
import { now } from '../../core/schedule/clock.js';
import { inMicrotask, throwLater } from '../../core/schedule/defer.js';
import { nextTurn } from '../../core/schedule/pace.js';
import type { Callback } from '../../core/types.js';
import type { Plan } from '../../flow/retry-plan.js';
import { PromiseDeferred } from '../deferred.js';
import { LanedTasks } from '../limits/laned-tasks.js';
import { Lanes, type Limits } from '../limits/lanes.js';
import type { Hooks, Scheduler } from '../scheduler.js';
import type { Ranked } from '../stores/heap.js';
import { abandon, type Receiver, type Task } from '../task.js';
import type { CargoOptions } from '../types.js';
import { retrying } from './retry.js';

export const queueRules: Record<string, Rule> = {
  concurrency: aLimit,
  signal: aSignal,
  maxLength: aLimit,
  context: aBoolean,
  onProgress: aFunction,
};

export interface OptionHooks extends Hooks {
  ready(done: Callback): void;
  onIdle(done: Callback): void;
  close(): void;
  /** Moves the waiting tasks to lanes, unless they are there. */
  useLanes(): LanedTasks;
}

/** Everything that a queue does beyond async. A queue gets this only when it first needs it. */
export function applyOptions(
  name: string,
  scheduler: Scheduler,
  options: CargoOptions & Limits,
  retry?: Plan,
): OptionHooks {
  const { signal = retry?.signal, maxLength = Infinity, context, onProgress } = options;
  const wantRoom = new Fifo<Callback>();
  const wantIdle: Callback[] = [];
  let laned: LanedTasks | undefined;
  /** Places kept for producers who were told of room and have not pushed yet. */
  let reserved = 0;
  let expiry: unknown;
  let stopListening: (() => void) | void;
  let closed: Error | null = null;
  let done = 0;
  let total = 0;

  /** Why the queue takes no more tasks, if it does not. */
  const stopped = (): unknown => (signal?.aborted ? abortReason(signal) : closed);

  function useLanes(): LanedTasks {
    if (laned) return laned;
    const { waiting } = scheduler;
    const tasks: (Task & Partial<Ranked>)[] = (waiting.singles ?? waiting).remove(() => true);
    // A list gives its tasks by age, and a heap knows theirs.
    if (tasks[0]?.order !== undefined) tasks.sort((a, b) => a.order! - b.order!);
    laned = new LanedTasks(new Lanes(name, options, scheduler.process));
    for (const { data, callback, priority } of tasks) laned.put(data, callback, priority ?? false);
    if (waiting.singles) waiting.singles = laned;
    else scheduler.waiting = laned;
    return (scheduler.settings._tasks = laned);
  }

  function cancel(tasks: Task[], reason: unknown): void {
    inMicrotask(changed);
    if (tasks.length && scheduler.idle()) scheduler.drainLater();
    for (const task of tasks) abandon(task, reason);
    scheduler.reportAll(tasks, reason);
  }

  const cancelAll = (reason: unknown): void =>
    cancel(
      scheduler.waiting.remove(() => true),
      reason,
    );

  /** Adds a task that its own signal takes out again. */
  function putWithSignal(data: unknown, deferred: PromiseDeferred, position: unknown): void {
    useLanes();
    const { waiting } = scheduler;
    const entry = waiting.put(data, deferred, position);
    deferred.onSettled = onAbort(deferred.signal, (reason) => {
      // It may have stood in the way of another task.
      scheduler.schedule();
      if (waiting.withdraw!(entry)) cancel([{ data, callback: deferred }], reason);
    });
  }

  function refuse(data: unknown, callback: Receiver, reason: unknown, isFull = false): void {
    // With no callback and no handler to tell, the promise of `push` rejects.
    if (callback instanceof PromiseDeferred && !callback.rejects && !stopped() && !scheduler.events.error) {
      callback.rejects = true;
      // A producer must not overrun the queue in silence. Any other failure is that of one task.
      if (!isFull) callback.promise.catch(ignore);
    }
    inMicrotask(() => scheduler.reportAll([{ data, callback }], reason));
  }

  function changed(): void {
    for (; wantRoom.length && (stopped() || scheduler.waiting.length + reserved < maxLength); reserved++) {
      const producer = wantRoom.shift();
      inMicrotask(() => producer(stopped()));
    }
    // A producer who was told and never pushes must not hold the others up.
    if (wantRoom.length && reserved) {
      expiry ||= nextTurn(() => {
        expiry = reserved = 0;
        changed();
      });
    }
    if (!scheduler.idle()) return;
    stopListening = stopListening?.();
    notifyAll(wantIdle.splice(0), (callback) => callback(null));
  }

  function reportProgress(): void {
    // As a throw from the hook would be, its rejection is an uncaught exception.
    afterHook(onProgress?.({ done, total }), (error) => error && throwLater(error));
  }

  if (options.key || options.rate) useLanes();

  return {
    changed,
    useLanes,
    admit(data, callback, position) {
      const own = (callback as PromiseDeferred).signal;
      const refusal =
        stopped() ||
        (own?.aborted && abortReason(own)) ||
        (scheduler.waiting.length >= maxLength && codedError('queue: maxLength reached', 'ERR_QUEUE_FULL'));
      total++;
      if (reserved) reserved--;
      if (refusal) return refuse(data, callback, refusal, true);
      if (signal) stopListening ||= onAbort(signal, cancelAll);
      const scope = context ? captureScope() : undefined;
      if (scope)
        callback = assign(typeof callback === 'function' ? inScope(scope, callback) : callback, { scope });
      try {
        if (own) putWithSignal(data, callback as PromiseDeferred, position);
        else scheduler.waiting.put(data, callback, position);
      } catch (thrown) {
        refuse(data, callback, thrown || asError(thrown));
        if (scheduler.idle()) scheduler.drainLater();
      }
    },
    started() {
      // Taken last, so that no time which the worker reads at its start is later than the one on record.
      if (laned?.startRecord) laned.startRecord.time = now();
    },
    isAborted: () => !!signal?.aborted,
    failed: retry && retrying(retry, useLanes(), signal),
    reported() {
      done++;
      reportProgress();
    },
    dropped(count, isKilled) {
      // The tasks that still run get no further attempt.
      if (isKilled) laned?.running.forEach((entry) => (entry.failures = Infinity));
      if (!count) return;
      total -= count;
      if (done && done === total) reportProgress();
      if (laned?.length) scheduler.schedule();
    },
    ready(callback) {
      wantRoom.push(keepingContext(callback));
      changed();
    },
    onIdle(callback) {
      wantIdle.push(keepingContext(callback));
      changed();
    },
    close() {
      closed ??= codedError(`${name}: the queue is closed`, 'ERR_QUEUE_CLOSED');
      scheduler.waiting.stopHolding?.();
      scheduler.schedule();
    },
  };
}
