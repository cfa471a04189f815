import { assign } from '../core/platform/built-ins.js';
import { abortReason, onAbort } from '../core/schedule/abort.js';
import { aBoolean, aFunction, aLimit, aSignal, type Rule } from '../core/check.js';
import { now } from '../core/schedule/clock.js';
import { captureScope, inScope, keepingContext } from '../core/call/context.js';
import { inMicrotask, throwLater } from '../core/schedule/defer.js';
import { asError, codedError } from '../core/errors.js';
import { notifyAll } from '../core/call/finish.js';
import { afterHook } from '../core/call/hook.js';
import { Line } from '../core/platform/line.js';
import { nextTurn } from '../core/schedule/pace.js';
import type { Callback } from '../core/types.js';
import { LanedTasks } from './laned-tasks.js';
import { Lanes, type Limits } from './lanes.js';
import type { Hooks, Scheduler } from './scheduler.js';
import { abandon, ticketOf, type Receiver, type Task } from './task.js';
import type { PromiseTicket } from './ticket.js';
import type { CargoOptions } from './types.js';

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
): OptionHooks {
  const { signal, maxLength = Infinity, context, onProgress } = options;
  const wantRoom = new Line<Callback>();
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
    laned = new LanedTasks(new Lanes(name, options, scheduler.process));
    for (const { waiting } = scheduler; waiting.length;) {
      const { data, callback, priority } = waiting.take();
      laned.put(data, callback, priority ?? false);
    }
    return (scheduler.settings._tasks = scheduler.waiting = laned);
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

  /** Adds a task that its own signal takes out again. The batches of a cargo have no lanes, and are searched. */
  function putWithSignal(data: unknown, ticket: PromiseTicket, place: unknown): void {
    const inLane = scheduler.waiting.singles
      ? scheduler.waiting.put(data, ticket, place)
      : useLanes().put(data, ticket, place);
    ticket.onSettled = onAbort(ticket.signal, (reason) => {
      if (!inLane)
        return cancel(
          scheduler.waiting.remove((each) => ticketOf(each) === ticket),
          reason,
        );
      cancel(laned!.withdraw([inLane]), reason);
      // It may have stood in the way of a lighter task.
      scheduler.schedule();
    });
  }

  function refuse(data: unknown, callback: Receiver, reason: unknown): void {
    // With no callback and no handler to tell, only a rejection keeps the loss from being silent.
    if (typeof callback !== 'function' && !stopped() && !scheduler.events.error)
      (callback as PromiseTicket).rejects = true;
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

  function tellProgress(): void {
    // As a throw from the hook would be, its rejection is an uncaught exception.
    afterHook(onProgress?.({ done, total }), (error) => error && throwLater(error));
  }

  if (options.key || options.rate) useLanes();

  return {
    changed,
    useLanes,
    admit(data, callback, place) {
      const own = (callback as PromiseTicket).signal;
      const refusal =
        stopped() ||
        (own?.aborted && abortReason(own)) ||
        (scheduler.waiting.length >= maxLength && codedError('queue: maxLength reached', 'ERR_QUEUE_FULL'));
      total++;
      if (reserved) reserved--;
      if (refusal) return refuse(data, callback, refusal);
      if (signal) stopListening ||= onAbort(signal, cancelAll);
      const scope = context ? captureScope() : undefined;
      if (scope)
        callback = assign(typeof callback === 'function' ? inScope(scope, callback) : callback, { scope });
      try {
        if (own) putWithSignal(data, callback as PromiseTicket, place);
        else scheduler.waiting.put(data, callback, place);
      } catch (thrown) {
        refuse(data, callback, thrown || asError(thrown));
        if (scheduler.idle()) scheduler.drainLater();
      }
    },
    started() {
      // Taken last, so that no time which the worker reads at its start is later than the one on record.
      if (laned?.stamp) laned.stamp.time = now();
    },
    ended: (work) => laned?.end(work),
    reported() {
      done++;
      tellProgress();
    },
    dropped(count) {
      total -= count;
      if (done && done === total) tellProgress();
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
