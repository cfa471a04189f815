// How tasks are pushed before async 3.
import { ignore } from '../../core/errors.js';
import type { Callback } from '../../core/types.js';
import type { Scheduler } from '../../queues/scheduler.js';
import type { Pushed } from '../../queues/task.js';
import { QuietPromise } from './quiet-promise.js';

/** Adds one task. Where the policy has promises, one without a callback gets a promise. */
export function addQuietly(scheduler: Scheduler, data: unknown, callback: unknown, place: unknown): unknown {
  const promise = callback || !scheduler.policy.returnsPromises ? undefined : new QuietPromise();
  scheduler.add(data, promise ?? ((callback || ignore) as Callback), place);
  return promise;
}

/** Adds a task or each of an array of them, and gives their promises if they have any. */
export function addAll(
  scheduler: Scheduler,
  data: unknown,
  callback: unknown,
  place: unknown,
  add = addQuietly,
): Pushed {
  if (!Array.isArray(data)) return add(scheduler, data, callback, place) as Pushed;
  const promises: unknown[] | undefined = callback || !scheduler.policy.returnsPromises ? undefined : [];
  scheduler.settings.started = true;
  for (let index = 0, { length } = data; index < length; index++) {
    const promise = add(scheduler, data[index], callback, place);
    promises?.push(promise);
  }
  return promises as Pushed;
}

function addAndProcess(scheduler: Scheduler, data: unknown, callback: unknown, place: unknown): unknown {
  const promise = addQuietly(scheduler, data, callback, place);
  scheduler.policy.defer(scheduler.process);
  return promise;
}

/** Gives each task a turn of its own in which to start, and a push of nothing one in which to drain. */
export function addOneByOne(scheduler: Scheduler, data: unknown, callback: unknown, place: unknown): Pushed {
  if (isNothing(data)) scheduler.drainLater();
  return addAll(scheduler, data, callback, place, addAndProcess);
}

export function isNothing(data: unknown): boolean {
  return Array.isArray(data) && !data.length;
}
