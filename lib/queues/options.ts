import { assign } from '../core/built-ins.js';
import { abortReason, onAbort } from '../core/abort.js';
import { aBoolean, aFunction, aLimit, aSignal, type Rule } from '../core/check.js';
import { captureScope, inScope, keepingContext } from '../core/context.js';
import { inMicrotask, throwLater } from '../core/defer.js';
import { codedError } from '../core/errors.js';
import { notifyAll } from '../core/finish.js';
import { afterHook } from '../core/hook.js';
import { Line } from '../core/line.js';
import { nextTurn } from '../core/pace.js';
import type { Callback } from '../core/types.js';
import type { Hooks, Scheduler } from './scheduler.js';
import { abandon } from './task.js';
import type { PromiseTicket } from './ticket.js';
import type { QueueOptions } from './types.js';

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
}

/** Everything that a queue does beyond async. A queue gets this only when it first needs it. */
export function applyOptions(
  scheduler: Scheduler,
  { signal, maxLength = Infinity, context, onProgress }: QueueOptions,
): OptionHooks {
  const { waiting } = scheduler;
  const wantRoom = new Line<Callback>();
  const wantIdle: Callback[] = [];
  /** Places kept for producers who were told of room and have not pushed yet. */
  let reserved = 0;
  let expiry: unknown;
  let stopListening: (() => void) | void;
  let done = 0;
  let total = 0;

  const aborted = (): unknown => (signal?.aborted ? abortReason(signal) : null);

  function abort(reason: unknown): void {
    const tasks = waiting.remove(() => true);
    inMicrotask(changed);
    if (tasks.length && scheduler.idle()) scheduler.drainLater();
    for (const task of tasks) abandon(task, reason);
    scheduler.reportAll(tasks, reason);
  }

  function changed(): void {
    for (; wantRoom.length && (aborted() || waiting.length + reserved < maxLength); reserved++) {
      const producer = wantRoom.shift();
      inMicrotask(() => producer(aborted()));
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

  return {
    changed,
    admit(data, callback) {
      const isFunction = typeof callback === 'function';
      const refusal =
        aborted() ||
        (waiting.length >= maxLength && codedError('queue: maxLength reached', 'ERR_QUEUE_FULL'));
      const scope = context ? captureScope() : undefined;
      total++;
      if (reserved) reserved--;
      if (refusal) {
        // With no callback and no handler to tell, only a rejection keeps the loss from being silent.
        if (!isFunction && !aborted() && !scheduler.events.error) (callback as PromiseTicket).rejects = true;
        return void inMicrotask(() => scheduler.reportAll([{ data, callback }], refusal));
      }
      if (signal) stopListening ||= onAbort(signal, abort);
      return scope ? assign(isFunction ? inScope(scope, callback) : callback, { scope }) : callback;
    },
    reported() {
      // As a throw from the hook would be, its rejection is an uncaught exception.
      afterHook(onProgress?.({ done: ++done, total }), (error) => error && throwLater(error));
    },
    ready(callback) {
      wantRoom.push(keepingContext(callback));
      changed();
    },
    onIdle(callback) {
      wantIdle.push(keepingContext(callback));
      changed();
    },
  };
}
