import { assign, ITERATOR, newPromise } from '../core/built-ins.js';
import { checkEach, isOptions } from '../core/check.js';
import { finish, typed } from '../core/finish.js';
import { modern, type Policy } from '../core/policy.js';
import type { Callable, Callback } from '../core/types.js';
import { checkCallback, LaterControls, own, readConcurrency, SCHEDULER } from './controls.js';
import { List } from './list.js';
import { applyOptions, queueRules, type OptionHooks } from './options.js';
import { Scheduler, type EventName, type Events } from './scheduler.js';
import type { Waiting } from './task.js';
import { PromiseTicket } from './ticket.js';
import type { MakeQueue, QueueOptions } from './types.js';

/** The queue of async 3, short of the methods that add tasks. */
export class Queue extends LaterControls {
  constructor(policy: Policy, name: string, worker: unknown, concurrency: unknown, waiting: Waiting) {
    if (typeof worker !== 'function') policy.refuseFunction?.(name, 'worker');
    super(
      new Scheduler(policy, worker as Callable, waiting),
      readConcurrency(policy, name, concurrency, RangeError),
    );
  }

  [ITERATOR](): Iterator<unknown> {
    return this[SCHEDULER].waiting.toArray()[ITERATOR]();
  }

  // Written out, for a loop over the prototype would keep this class in every bundle made from a stand-in.
  get saturated(): Callable {
    return eventMethod(this, 'saturated');
  }
  set saturated(handler: Callable) {
    assignHandler(this, 'saturated', handler);
  }
  get unsaturated(): Callable {
    return eventMethod(this, 'unsaturated');
  }
  set unsaturated(handler: Callable) {
    assignHandler(this, 'unsaturated', handler);
  }
  get empty(): Callable {
    return eventMethod(this, 'empty');
  }
  set empty(handler: Callable) {
    assignHandler(this, 'empty', handler);
  }
  get drain(): Callable {
    return eventMethod(this, 'drain');
  }
  set drain(handler: Callable) {
    assignHandler(this, 'drain', handler);
  }
  get error(): Callable {
    return eventMethod(this, 'error');
  }
  set error(handler: Callable) {
    assignHandler(this, 'error', handler);
  }

  kill = own(() => {
    const scheduler = this[SCHEDULER];
    // The tasks that still run can fail, and async would have nobody to tell.
    scheduler.events = !scheduler.policy.isExact ? { error: scheduler.events.error } : {};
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

function eventMethod({ [SCHEDULER]: scheduler }: Queue, name: EventName): Callable {
  return (handler) =>
    handler ? setHandler(scheduler, name, handler as Callable) : awaitNext(scheduler.events, name);
}

/** In async 3 the assignment that earlier versions ask for is lost. */
function assignHandler({ [SCHEDULER]: scheduler }: Queue, name: EventName, handler: Callable): void {
  if (!scheduler.policy.isExact) setHandler(scheduler, name, handler);
}

function addTask(
  scheduler: Scheduler,
  data: unknown,
  callback: unknown,
  place: unknown,
  rejects: boolean,
): unknown {
  checkCallback(callback);
  const ticket = callback && !rejects ? undefined : new PromiseTicket(rejects);
  scheduler.add(data, ticket ?? (callback as Callback), place);
  scheduler.schedule();
  return ticket?.promise;
}

/** Adds a task or each of an array of tasks, and gives the promise of each that has no callback or `rejects`. */
export function addTasks(
  queue: Queue,
  data: unknown,
  callback: unknown,
  place: unknown,
  rejects: boolean,
): unknown {
  const scheduler = queue[SCHEDULER];
  if (!Array.isArray(data)) return addTask(scheduler, data, callback, place, rejects);
  if (!data.length && scheduler.idle()) return scheduler.drainLater();
  return data.map((each) => addTask(scheduler, each, callback, place, rejects));
}

/** A queue that takes tasks at either end. */
export class ListQueue extends Queue {
  push = own((data: unknown, callback: unknown) => addTasks(this, data, callback, false, false));
  pushAsync = own((data: unknown, callback: unknown) => addTasks(this, data, callback, false, true));
  unshift = own((data: unknown, callback: unknown) => addTasks(this, data, callback, true, false));
  unshiftAsync = own((data: unknown, callback: unknown) => addTasks(this, data, callback, true, true));
}

/** Gives a queue of the main entry what async's lacks. */
export function withAdditions(queue: Queue, options: QueueOptions | undefined): Queue {
  const scheduler = queue[SCHEDULER];
  const hooks = (): OptionHooks =>
    (scheduler.hooks ??= applyOptions(scheduler, options ?? {})) as OptionHooks;
  if (options) hooks();
  return assign(queue, {
    ready: (callback: unknown) => finish(modern, callback, hooks().ready),
    onIdle: (callback: unknown) => finish(modern, callback, hooks().onIdle),
  });
}

/** Makes a function of the main entry, whose `setting` is the concurrency or an object of options. */
export function takingOptions<Signature>(
  name: string,
  Kind: typeof Queue,
  Store: new () => Waiting,
): Signature {
  return typed(function (worker: unknown, setting: unknown) {
    const options: QueueOptions | undefined = isOptions(setting)
      ? checkEach(name, setting, queueRules)
      : undefined;
    return withAdditions(
      new Kind(modern, name, worker, options ? options.concurrency : setting, new Store()),
      options,
    );
  });
}

/**
 * Creates a queue that passes each task to `worker`.
 * @param worker Called as `(task, callback)` for each task.
 * @param concurrency How many tasks may run at a time. The default is 1. It may also be an object of {@link
 * QueueOptions}.
 * @returns The queue, a {@link QueueObject}.
 * @example
 * const thumbnails = async.queue(async (name) => `${name}.png`, 2);
 * await thumbnails.pushAsync('cat'); // => 'cat.png'
 * @example
 * const jobs = async.queue(async (text) => JSON.parse(text));
 * jobs.error((error, text) => console.log(error.name, text)); // prints: SyntaxError {
 * jobs.push('{');
 */
export const queue: MakeQueue<'plain', [concurrency?: number | QueueOptions]> = takingOptions(
  'queue',
  ListQueue,
  List,
);
