import { checkEach, isOptions } from '../core/check.js';
import { soon } from '../core/defer.js';
import { finish, typed } from '../core/finish.js';
import { modern } from '../core/policy.js';
import type { Callable } from '../core/types.js';
import { Controls, own, readConcurrency } from './controls.js';
import { makeExtras, queueRules, type Waits } from './extras.js';
import { List } from './list.js';
import { Scheduler, type EventName, type Events } from './scheduler.js';
import { REJECTS, RESOLVES, type OnFailure, type Task, type Waiting } from './task.js';
import type { MakeQueue, QueueOptions } from './types.js';

/** The queue of the main entry, short of the methods that add tasks. */
export class Queue extends Controls {
  [Symbol.iterator](): Iterator<unknown> {
    return this._tasks.toArray()[Symbol.iterator]();
  }

  remove = own((test: (task: Task) => unknown) => this._scheduler.drop(test));
  ready = own((callback: unknown) => finish(modern, callback, extrasOf(this._scheduler).ready));
  onIdle = own((callback: unknown) => finish(modern, callback, extrasOf(this._scheduler).onIdle));
  kill = own(() => {
    this._scheduler.events = {};
    this._scheduler.drop(() => true);
  });
}

function extrasOf(scheduler: Scheduler): Waits {
  return (scheduler.extras ??= makeExtras(scheduler, {})) as Waits;
}

/** Stands in for the handler of an event, which it still calls, while someone awaits the next occurrence. */
type Listener = Callable & { promise?: Promise<unknown> };

function awaitNext(events: Events, name: EventName): Promise<unknown> {
  const current: Listener | undefined = events[name];
  if (current?.promise) return current.promise;
  const promise = new Promise((resolve, reject) => {
    events[name] = (...args) => {
      events[name] = current;
      if (args[0]) reject(args[0]);
      else resolve(args[1]);
      current?.(...args);
    };
  });
  return ((events[name] as Listener).promise = promise);
}

for (const name of ['saturated', 'unsaturated', 'empty', 'drain', 'error'] as const) {
  Object.defineProperty(Queue.prototype, name, {
    get(this: Queue & Events) {
      return (handler?: Callable) =>
        handler ? void (this[name] = handler) : awaitNext(this._scheduler.events, name);
    },
    set(this: Queue, handler?: Callable) {
      this._scheduler.events[name] = handler && ((...args) => handler(...args));
    },
  });
}

/** Adds a task, or each of an array of tasks. */
export function addTasks(
  scheduler: Scheduler,
  data: unknown,
  callback: unknown,
  place: unknown,
  onFailure: OnFailure,
): unknown {
  if (Array.isArray(data)) return addEach(scheduler, data, callback, place, onFailure);
  const promise = scheduler.add(data, callback, place, onFailure);
  scheduler.schedule();
  return promise;
}

function addEach(
  scheduler: Scheduler,
  tasks: unknown[],
  callback: unknown,
  place: unknown,
  onFailure: OnFailure,
): unknown {
  if (!tasks.length) return scheduler.idle() ? scheduler.drainLater() : [];
  scheduler.schedule();
  return tasks.map((data) => scheduler.add(data, callback, place, onFailure));
}

/** A queue that takes tasks at either end. */
export class ListQueue extends Queue {
  push = own((data: unknown, callback: unknown) =>
    addTasks(this._scheduler, data, callback, false, RESOLVES),
  );
  pushAsync = own((data: unknown, callback: unknown) =>
    addTasks(this._scheduler, data, callback, false, REJECTS),
  );
  unshift = own((data: unknown, callback: unknown) =>
    addTasks(this._scheduler, data, callback, true, RESOLVES),
  );
  unshiftAsync = own((data: unknown, callback: unknown) =>
    addTasks(this._scheduler, data, callback, true, REJECTS),
  );
}

/** `setting` is the concurrency, or an object of options. */
export function schedulerFor(
  name: string,
  worker: unknown,
  setting: unknown,
  waiting: Waiting,
  rules = queueRules,
): Scheduler {
  const options: QueueOptions | undefined = isOptions(setting) ? checkEach(name, setting, rules) : undefined;
  const concurrency = readConcurrency(name, options ? options.concurrency : setting, RangeError);
  const scheduler = new Scheduler(modern, soon, worker as Callable, concurrency, waiting);
  if (options) scheduler.extras = makeExtras(scheduler, options);
  return scheduler;
}

/**
 * Makes a queue that hands each task to `worker`, `concurrency` at a time. Options may stand in place of the number.
 * @example
 * const thumbnails = async.queue(async (name) => `${name}.png`, 2);
 * await thumbnails.pushAsync('cat'); // => 'cat.png'
 */
export const queue: MakeQueue<'plain', [concurrency?: number | QueueOptions]> = typed(
  (worker: unknown, setting: unknown) => new ListQueue(schedulerFor('queue', worker, setting, new List())),
);
