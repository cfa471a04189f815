import { aLimit, check } from '../core/check.js';
import { privateKey, setHidden } from '../core/platform/built-ins.js';
import type { Policy } from '../core/policy.js';
import type { Scheduler } from './scheduler.js';
import type { Settings } from './task.js';

/** Checks the concurrency given to a new queue. Each version has its own class of error for 0. */
export function readConcurrency(
  policy: Policy,
  name: string,
  concurrency: unknown,
  ZeroError: ErrorConstructor,
): number {
  if (concurrency === 0) throw new ZeroError('Concurrency must not be zero');
  if (policy.checksInput) check(name, 'concurrency', concurrency ?? 1, aLimit);
  return (concurrency ?? 1) as number;
}

/** No payload, or 0, means all the tasks that wait. As in `@types/async`, the property is typed as a number even then. */
export function readPayload(policy: Policy, name: string, payload: number | undefined): number {
  if (payload && policy.checksInput) check(name, 'payload', payload, aLimit);
  return payload!;
}

export function checkCallback(callback: unknown): void {
  if (callback === undefined || callback === null || typeof callback === 'function') return;
  throw new Error('task callback must be a function');
}

/**
 * Marks a method as a closure of its queue, which works when detached. V8 puts a function that is assigned
 * straight to a property in its old generation, where it would keep a short-lived queue and its tasks alive.
 */
export const own = <Method>(method: Method): Method => method;

/** Kept under symbols, so that a queue turns into JSON as async's does. */
export const SCHEDULER: unique symbol = privateKey('scheduler') as never;
const CONCURRENCY: unique symbol = privateKey('concurrency') as never;

/** A concurrency that takes effect as soon as it is raised. */
const liveConcurrency = {
  enumerable: true,
  configurable: true,
  get(this: Controls): number {
    return this[CONCURRENCY];
  },
  set(this: Controls, value: number): void {
    // Programs set 0 to hold a queue.
    if (value !== 0) check('queue', 'concurrency', value, aLimit);
    if (+value > this[CONCURRENCY] && this.length()) this[SCHEDULER].schedule();
    this[CONCURRENCY] = value;
  },
};

/** What the queues of every version offer. All of it is their own, as programs spread and stub them. */
export class Controls implements Settings {
  declare concurrency: number;
  declare readonly [SCHEDULER]: Scheduler;
  declare [CONCURRENCY]: number;
  started = false;
  paused = false;
  process: () => void;

  constructor(scheduler: Scheduler, concurrency: number) {
    setHidden(this, SCHEDULER, scheduler);
    this.process = scheduler.process;
    scheduler.settings = this;
    if (!scheduler.policy.fixesQueueBugs) this.concurrency = concurrency;
    else setHidden(Object.defineProperty(this, 'concurrency', liveConcurrency), CONCURRENCY, concurrency);
  }

  length = own(() => this[SCHEDULER].waiting.length);
  running = own(() => this[SCHEDULER].running.count);
  idle = own(() => this[SCHEDULER].idle());
  pause = own(() => void (this.paused = true));
  resume = own(() => {
    if (!this.paused) return;
    this.paused = false;
    this[SCHEDULER].timing.resume(this[SCHEDULER]);
  });
}
