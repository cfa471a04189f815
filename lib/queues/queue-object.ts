import { NO_PROMISE } from '../core/call/finish.js';
import { isOptions } from '../core/check.js';
import { assign, ITERATOR, newPromise } from '../core/platform/built-ins.js';
import type { Policy } from '../core/policy.js';
import type { Awaitable, Callable, Callback, CallPromise, UserFunction } from '../core/types.js';
import { checkCallback, Controls, own, readConcurrency, SCHEDULER } from './controls.js';
import { PromiseDeferred } from './deferred.js';
import { Scheduler, type EventName, type Events } from './scheduler.js';
import type { Pushed, Waiting } from './task.js';

/** The queue of async 3, short of the methods that add tasks. */
export class Queue extends Controls {
  payload = 1;
  buffer = this.concurrency / 4;
  _tasks: Waiting = this[SCHEDULER].waiting.singles ?? this[SCHEDULER].waiting;
  workersList = own(() => this[SCHEDULER].running.toList());
  remove = own((test: UserFunction) => this[SCHEDULER].drop(test));

  constructor(
    policy: Policy,
    name: string,
    worker: UserFunction,
    concurrency: number | undefined,
    waiting: Waiting,
  ) {
    if (typeof worker !== 'function') policy.refuseFunction?.(name, 'worker');
    super(new Scheduler(policy, worker, waiting), readConcurrency(policy, name, concurrency, RangeError));
  }

  [ITERATOR](): Iterator<unknown> {
    return this[SCHEDULER].waiting.toArray()[ITERATOR]();
  }

  // Written out, for a loop over the prototype would keep this class in every bundle made from a stand-in.
  get saturated(): Awaitable {
    return eventMethod(this, 'saturated');
  }
  set saturated(handler: UserFunction) {
    assignHandler(this, 'saturated', handler);
  }
  get unsaturated(): Awaitable {
    return eventMethod(this, 'unsaturated');
  }
  set unsaturated(handler: UserFunction) {
    assignHandler(this, 'unsaturated', handler);
  }
  get empty(): Awaitable {
    return eventMethod(this, 'empty');
  }
  set empty(handler: UserFunction) {
    assignHandler(this, 'empty', handler);
  }
  get drain(): Awaitable {
    return eventMethod(this, 'drain');
  }
  set drain(handler: UserFunction) {
    assignHandler(this, 'drain', handler);
  }
  get error(): Awaitable {
    return eventMethod(this, 'error');
  }
  set error(handler: UserFunction) {
    assignHandler(this, 'error', handler);
  }

  kill = own(() => {
    const scheduler = this[SCHEDULER];
    // The tasks that still run can fail, and async would have nobody to tell.
    scheduler.events = scheduler.policy.fixesQueueBugs ? { error: scheduler.events.error } : {};
    scheduler.drop();
  });
}

/** Stands in for the handler of an event, which it still calls, while someone awaits the next occurrence. */
type Listener = Callable & { promise?: Promise<unknown> };

function awaitNext(events: Events, name: EventName): Promise<unknown> {
  const current: Listener | null | undefined = events[name];
  if (current?.promise) return current.promise;
  const promise = newPromise((resolve, reject) => {
    events[name] = (...args) => {
      events[name] = current;
      current?.(...args);
      if (args[0]) reject(args[0]);
      else resolve(args[1]);
    };
  });
  return ((events[name] as Listener).promise = promise);
}

function setHandler({ events }: Scheduler, name: EventName, handler: Callable | undefined): void {
  events[name] = handler && ((...args) => handler(...args));
}

function eventMethod({ [SCHEDULER]: scheduler }: Queue, name: EventName): Awaitable {
  return (handler) => {
    if (!handler) return awaitNext(scheduler.events, name) as CallPromise;
    setHandler(scheduler, name, handler as Callable);
    return NO_PROMISE;
  };
}

/** In async 3 the assignment that earlier versions ask for is lost. */
function assignHandler({ [SCHEDULER]: scheduler }: Queue, name: EventName, handler: Callable): void {
  if (scheduler.policy.fixesQueueBugs) setHandler(scheduler, name, handler);
}

function addTask(
  scheduler: Scheduler,
  data: unknown,
  callback: unknown,
  position: unknown,
  rejects: boolean,
): Pushed {
  const deferred = callback && !rejects ? undefined : new PromiseDeferred(rejects);
  if (deferred && scheduler.readSignal && isOptions(callback))
    deferred.signal = scheduler.readSignal(callback);
  else checkCallback(callback);
  scheduler.add(data, deferred ?? (callback as Callback), position);
  scheduler.schedule();
  return deferred?.promise as Pushed;
}

/** Adds a task or each of an array of tasks, and gives the promise of each that has no callback or `rejects`. */
function addTasks(
  scheduler: Scheduler,
  data: unknown,
  callback: unknown,
  position: unknown,
  rejects: boolean,
): Pushed {
  if (!Array.isArray(data)) return addTask(scheduler, data, callback, position, rejects);
  if (!data.length && scheduler.idle()) {
    scheduler.drainLater();
    return NO_PROMISE;
  }
  return data.map((each): CallPromise => addTask(scheduler, each, callback, position, rejects)) as Pushed;
}

type Adding = (data: unknown, callback?: unknown) => Pushed;
type AddingByRank = (data: unknown, priority?: unknown, callback?: unknown) => Pushed;
export type ListQueue = Queue & Record<'push' | 'pushAsync' | 'unshift' | 'unshiftAsync', Adding>;
export type RankedQueue = Queue & Record<'push' | 'pushAsync', AddingByRank>;

/** Lets a queue take tasks at either end. */
export function listQueue<Plain extends Queue>(queue: Plain): Plain & ListQueue {
  const scheduler = queue[SCHEDULER];
  return assign(queue, {
    push: (data: unknown, callback: unknown) => addTasks(scheduler, data, callback, false, false),
    pushAsync: (data: unknown, callback: unknown) => addTasks(scheduler, data, callback, false, true),
    unshift: (data: unknown, callback: unknown) => addTasks(scheduler, data, callback, true, false),
    unshiftAsync: (data: unknown, callback: unknown) => addTasks(scheduler, data, callback, true, true),
  });
}

/** Lets a queue take each task with a priority. */
export function rankedQueue<Plain extends Queue>(queue: Plain): Plain & RankedQueue {
  const scheduler = queue[SCHEDULER];
  return assign(queue, {
    push: (data: unknown, priority: unknown = 0, callback?: unknown) =>
      addTasks(scheduler, data, callback, priority, false),
    pushAsync: (data: unknown, priority: unknown = 0, callback?: unknown) =>
      scheduler.readSignal && isOptions(priority) && 'signal' in priority
        ? addTasks(scheduler, data, priority, 0, true)
        : addTasks(scheduler, data, callback, priority, true),
  });
}
