import { acceptRepeat } from '../../core/call/guard.js';
import { Trampoline } from '../../core/call/trampoline.js';
import type { Policy } from '../../core/policy.js';
import type { UserFunction } from '../../core/types.js';
import { Controls, own, readConcurrency, SCHEDULER } from '../../queues/controls.js';
import { Scheduler, type Events, type QueueTiming } from '../../queues/scheduler.js';
import { exposeTasks, openHeap, openList, type OpenTasks } from '../v1/open-tasks.js';
import { earlyTiming, startAll } from '../v1/queue-timing.js';
import { addOneByOne } from '../v2/pushing.js';
import { functionOnly, makeCargo } from './cargo.js';
import type { Release } from './releases.js';
import type { Queues } from './types.js';

const startOne = (scheduler: Scheduler): unknown => scheduler.startNext();

/** In async 0.x, each push and each callback starts one task at most. */
function oneByOne(saturatesAt: number | undefined): QueueTiming {
  const trampoline = new Trampoline({});
  const early = earlyTiming(trampoline);
  return {
    startWaiting(scheduler) {
      const { isBehind } = scheduler;
      scheduler.isBehind = false;
      trampoline.run(isBehind ? startAll : startOne, scheduler);
    },
    resume(scheduler) {
      const { settings, policy, process } = scheduler;
      if (policy.quirks?.resumesAtOnce) return process();
      if (settings.concurrency === Infinity) return early.resume(scheduler);
      for (let worker = 1; worker <= settings.concurrency; worker++) policy.defer(process);
    },
    emitAdded({ waiting, settings, events }) {
      if (waiting.length === (saturatesAt ?? settings.concurrency)) events.saturated?.();
    },
    emitStart: early.emitStart,
    emitEnd: early.emitEnd!,
  };
}

class Queue extends Controls implements Events {
  declare tasks: { data: never }[];
  saturated: UserFunction | null = null;
  empty: UserFunction | null = null;
  drain: UserFunction | null = null;

  constructor(policy: Policy, release: Release, worker: UserFunction, concurrency: number, tasks: OpenTasks) {
    const timing = oneByOne(release.saturatesAsMade ? concurrency : undefined);
    timing.ignoresEmptyPush = !release.tracksDrain;
    const scheduler = new Scheduler(policy, worker, tasks, timing);
    super(scheduler, concurrency);
    scheduler.events = this;
    if (!release.guardsCallbacks) scheduler.onRepeat = acceptRepeat;
    exposeTasks(this, tasks);
  }

  kill = own(() => {
    this.drain = null;
    this[SCHEDULER].drop();
  });
}

class ListQueue extends Queue {
  push = own((data: unknown, callback?: unknown) =>
    addOneByOne(this[SCHEDULER], data, functionOnly(callback), false),
  );
  unshift = own((data: unknown, callback?: unknown) =>
    addOneByOne(this[SCHEDULER], data, functionOnly(callback), true),
  );
}

class PriorityQueue extends Queue {
  push = own((data: unknown, priority?: unknown, callback?: unknown) =>
    addOneByOne(this[SCHEDULER], data, functionOnly(callback), priority),
  );
}

export function makeQueues(policy: Policy, release: Release): Queues {
  // Until 1.0, programs make a queue that holds its tasks with a concurrency of 0.
  const concurrencyOf = (name: string, given: unknown): number =>
    given === 0 && !release.isOnePointZero ? 0 : readConcurrency(policy, name, given, Error);
  return {
    queue: function (worker: UserFunction, concurrency?: number) {
      return new ListQueue(policy, release, worker, concurrencyOf('queue', concurrency), openList());
    },
    priorityQueue: function (worker: UserFunction, concurrency?: number) {
      return new PriorityQueue(
        policy,
        release,
        worker,
        concurrencyOf('priorityQueue', concurrency),
        openHeap(),
      );
    },
    cargo: function (worker: UserFunction, payload?: number) {
      return makeCargo(policy, release, worker, payload);
    },
  };
}
