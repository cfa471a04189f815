import { acceptRepeat } from '../../core/call/guard.js';
import type { Policy } from '../../core/policy.js';
import type { UserFunction } from '../../core/types.js';
import { Scheduler, type QueueTiming } from '../../queues/scheduler.js';
import { Batches } from '../../queues/stores/batches.js';
import type { Pushed } from '../../queues/task.js';
import { exposeTasks, openList } from '../v1/open-tasks.js';
import { earlyTiming, emitEmpty } from '../v1/queue-timing.js';
import { addAll } from '../v2/pushing.js';
import type { Release } from './releases.js';

/** A callback that is no function is ignored, so that `items.forEach(queue.push)` works. */
export const functionOnly = (callback: unknown): unknown =>
  typeof callback === 'function' ? callback : undefined;

/** The cargo of async 0.x says `empty` before every batch, and `drain` when it looks for work and finds none. */
function cargoTiming(cargo: { drained: boolean }, tracksDrain: boolean): QueueTiming {
  const early = earlyTiming();
  return {
    startWaiting(scheduler) {
      const { running, events } = scheduler;
      // It only knows whether it is working, however often a worker calls back.
      running.count = Math.max(running.count, 0);
      if (!scheduler.idle()) return early.startWaiting(scheduler);
      if (!tracksDrain || !cargo.drained) events.drain?.();
      if (tracksDrain) cargo.drained = true;
    },
    resume: early.resume,
    emitAdded({ waiting, settings, events }) {
      if (tracksDrain) cargo.drained = false;
      if (waiting.length === settings.payload) events.saturated?.();
    },
    emitStart: emitEmpty,
  };
}

export function makeCargo(
  policy: Policy,
  release: Release,
  worker: UserFunction,
  payload: number | undefined,
) {
  const tasks = openList();
  const cargo = {
    payload,
    saturated: null,
    empty: null,
    drain: null,
    drained: true,
    process: (): void => scheduler.process(),
    length: () => tasks.length,
    running: (): boolean => scheduler.running.count > 0,
    push(data: unknown, callback?: unknown): Pushed {
      const promise = addAll(scheduler, data, functionOnly(callback), false);
      policy.defer(scheduler.process);
      return promise;
    },
  };
  const timing = cargoTiming(cargo, release.tracksDrain);
  const scheduler = new Scheduler(policy, worker, new Batches(tasks), timing);
  scheduler.onRepeat = acceptRepeat;
  // A later change of the cargo's `payload` has no effect.
  const size = typeof payload === 'number' ? payload : undefined;
  scheduler.settings = { concurrency: 1, paused: false, started: false, payload: size };
  scheduler.events = cargo;
  return exposeTasks(cargo, tasks);
}
