import { ignore } from '../core/errors.js';
import { Controls, own } from '../queues/controls.js';
import { QUIETLY } from '../queues/task.js';
import type { Events, Scheduler } from '../queues/scheduler.js';

/** A queue whose events are properties to assign, as they are before async 3. */
export class AssignedQueue extends Controls implements Events {
  saturated = ignore;
  empty = ignore;
  drain = ignore;

  constructor(scheduler: Scheduler) {
    super(scheduler);
    scheduler.events = this;
  }

  kill = own(() => {
    this.drain = ignore;
    this._scheduler.drop(() => true);
  });
}

/** Adds a task or an array of them, and gives the promise of each that has no callback. */
export function addQuietly(scheduler: Scheduler, data: unknown, callback: unknown, place: unknown): unknown {
  if (!Array.isArray(data)) return scheduler.add(data, callback, place, QUIETLY);
  scheduler.settings.started = true;
  if (!data.length && scheduler.idle()) scheduler.drainLater();
  const promises = Array.from(data, (task) => scheduler.add(task, callback, place, QUIETLY));
  return callback ? undefined : promises;
}

/** Before async 3, a priority queue looks for `drain` after a push of nothing, even if it is busy now. */
export function addRanked(
  scheduler: Scheduler,
  data: unknown,
  callback: unknown,
  priority: unknown,
): unknown {
  if (isNothing(data) && !scheduler.idle()) scheduler.drainLater();
  return addQuietly(scheduler, data, callback, priority);
}

export function isNothing(data: unknown): boolean {
  return Array.isArray(data) && !data.length;
}
