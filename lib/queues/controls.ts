import { aLimit, check } from '../core/check.js';
import type { Scheduler, Settings } from './scheduler.js';

/** Checks the concurrency given to a new queue. Each version has its own class of error for 0. */
export function readConcurrency(name: string, concurrency: unknown, ZeroError: ErrorConstructor): number {
  if (concurrency === 0) throw new ZeroError('Concurrency must not be zero');
  check(name, 'concurrency', (concurrency ??= 1), aLimit);
  return concurrency as number;
}

/**
 * Marks a method as a closure of its queue, which works when detached. V8 puts a function that is assigned
 * straight to a property in its old generation, where it would keep a short-lived queue and its tasks alive.
 */
export const own = <Method>(method: Method): Method => method;

/** What the queues of every version offer. */
export class Controls implements Settings {
  buffer: number;
  payload: number | undefined = 1;
  paused = false;
  started = false;

  constructor(readonly _scheduler: Scheduler) {
    this.buffer = _scheduler.concurrency / 4;
    _scheduler.settings = this;
  }

  get concurrency(): number {
    return this._scheduler.concurrency;
  }

  set concurrency(value: number) {
    const scheduler = this._scheduler;
    // Programs set 0 to hold a queue.
    if (value !== 0) check('queue', 'concurrency', value, aLimit);
    if (+value > scheduler.concurrency && scheduler.waiting.length) scheduler.schedule();
    scheduler.concurrency = value;
  }

  /** Programs peek at this, private though it is in async. */
  get _tasks(): Scheduler['waiting'] {
    return this._scheduler.waiting;
  }

  length = own(() => this._scheduler.waiting.length);
  running = own(() => this._scheduler.running);
  idle = own(() => this._scheduler.idle());
  process = own(() => this._scheduler.process());
  workersList = own((): unknown[] => this._scheduler.workersList());
  pause = own(() => void (this.paused = true));
  resume = own(() => {
    if (this.paused) this._scheduler.resume();
    this.paused = false;
  });
}
