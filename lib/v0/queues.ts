import { acceptRepeat } from '../core/guard.js';
import { typed } from '../core/finish.js';
import type { Policy } from '../core/policy.js';
import type { Callable, Deferral } from '../core/types.js';
import { Controls, own, readConcurrency, SCHEDULER } from '../queues/controls.js';
import type { Events } from '../queues/scheduler.js';
import { exposeTasks, openHeap, openList, type OpenTasks } from '../v1/open-tasks.js';
import { EarlyScheduler } from '../v1/scheduler.js';
import { addOneByOne } from '../v2/pushing.js';
import { functionOnly, makeCargo } from './cargo.js';
import type { Release } from './releases.js';
import type { Queues } from './types.js';

/** In async 0.x, each push and each answer starts one task at most. */
class OneByOneScheduler extends EarlyScheduler {
  drainsForNothing = true;
  saturatesAt: number | undefined = undefined;
  /** Set after a yield, a throw or a raised concurrency, when more than one start may be due. */
  private isBehind = false;

  private readonly startOne = (): void => {
    if (this.mayStart()) this.startNext();
  };

  protected override startWaiting(): void {
    const { isBehind } = this;
    this.isBehind = false;
    this.nesting.run(isBehind ? this.startAll : this.startOne);
  }

  override schedule(defer?: Deferral): void {
    this.isBehind = true;
    super.schedule(defer);
  }

  override resume(): void {
    const { concurrency } = this.settings;
    if (concurrency === Infinity) return super.resume();
    for (let worker = 1; worker <= concurrency; worker++) this.policy.defer(this.process);
  }

  protected override announceAdded(): void {
    if (this.waiting.length === (this.saturatesAt ?? this.settings.concurrency)) this.events.saturated?.();
  }

  override drainLater(): void {
    if (this.drainsForNothing) super.drainLater();
  }
}

class Queue extends Controls implements Events {
  saturated = null;
  empty = null;
  drain = null;

  constructor(policy: Policy, release: Release, worker: unknown, concurrency: number, tasks: OpenTasks) {
    const scheduler = new OneByOneScheduler(policy, worker as Callable, tasks);
    super(scheduler, concurrency);
    scheduler.events = this;
    scheduler.drainsForNothing = release.tracksDrain;
    if (release.saturatesAsMade) scheduler.saturatesAt = concurrency;
    if (!release.guardsCallbacks) scheduler.onRepeat = acceptRepeat;
    exposeTasks(this, tasks);
  }

  kill = own(() => {
    this.drain = null;
    this[SCHEDULER].drop();
  });
}

class ListQueue extends Queue {
  push = own((data: unknown, callback: unknown) =>
    addOneByOne(this[SCHEDULER], data, functionOnly(callback), false),
  );
  unshift = own((data: unknown, callback: unknown) =>
    addOneByOne(this[SCHEDULER], data, functionOnly(callback), true),
  );
}

class PriorityQueue extends Queue {
  push = own((data: unknown, priority: unknown, callback: unknown) =>
    addOneByOne(this[SCHEDULER], data, functionOnly(callback), priority),
  );
}

export function makeQueues(policy: Policy, release: Release): Queues {
  // Until 1.0, programs make a queue that holds its tasks with a concurrency of 0.
  const concurrencyOf = (name: string, given: unknown): number =>
    given === 0 && !release.isOnePointZero ? 0 : readConcurrency(policy, name, given, Error);
  return {
    queue: typed(function (worker: unknown, concurrency: unknown) {
      return new ListQueue(policy, release, worker, concurrencyOf('queue', concurrency), openList());
    }),
    priorityQueue: typed(function (worker: unknown, concurrency: unknown) {
      return new PriorityQueue(
        policy,
        release,
        worker,
        concurrencyOf('priorityQueue', concurrency),
        openHeap(),
      );
    }),
    cargo: typed(function (worker: unknown, payload: unknown) {
      return makeCargo(policy, release, worker, payload);
    }),
  };
}
