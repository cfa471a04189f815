import { abortReason, onAbort } from '../core/abort.js';
import { notifyAll } from '../core/call.js';
import { aBoolean, aFunction, aLimit, aSignal, type Rule } from '../core/check.js';
import { captureScope, inScope } from '../core/context.js';
import { soon } from '../core/defer.js';
import { codedError } from '../core/errors.js';
import { nextTurn } from '../core/pace.js';
import type { Callback } from '../core/types.js';
import { List } from './list.js';
import type { Extras, Scheduler } from './scheduler.js';
import { failQuietly, REJECTS, Task } from './task.js';
import type { QueueOptions } from './types.js';

export const queueRules: Record<string, Rule> = {
  concurrency: aLimit,
  signal: aSignal,
  maxLength: aLimit,
  context: aBoolean,
  onProgress: aFunction,
};

export interface Waits extends Extras {
  ready(done: Callback): void;
  onIdle(done: Callback): void;
}

/** Everything that a queue does beyond async. A queue gets this only when it first needs it. */
export function makeExtras(
  scheduler: Scheduler,
  { signal, maxLength = Infinity, context, onProgress }: QueueOptions,
): Waits {
  const { waiting } = scheduler;
  const wantRoom = new List();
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
    soon(changed);
    if (tasks.length && scheduler.idle()) scheduler.drainLater();
    for (const task of tasks) failQuietly(task, reason);
    scheduler.reportAll(tasks, reason);
  }

  function changed(): void {
    for (; wantRoom.length && (aborted() || waiting.length + reserved < maxLength); reserved++) {
      const producer = wantRoom.take().callback as Callback;
      soon(() => producer(aborted()));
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
        if (!isFunction && !aborted() && !scheduler.events.error) callback.onFailure = REJECTS;
        return void soon(() => scheduler.reportAll([new Task(data, callback)], refusal));
      }
      if (signal) stopListening ||= onAbort(signal, abort);
      return scope ? Object.assign(isFunction ? inScope(scope, callback) : callback, { scope }) : callback;
    },
    reported: () => onProgress?.({ done: ++done, total }),
    ready(callback) {
      wantRoom.put(undefined, callback);
      changed();
    },
    onIdle(callback) {
      wantIdle.push(callback);
      changed();
    },
  };
}
