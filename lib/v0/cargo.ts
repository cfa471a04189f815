import { acceptRepeat } from '../core/guard.js';
import type { Policy } from '../core/policy.js';
import type { Callable } from '../core/types.js';
import { Batches } from '../queues/batches.js';
import { exposeTasks, openList } from '../v1/open-tasks.js';
import { EarlyScheduler } from '../v1/scheduler.js';
import { addAll } from '../v2/pushing.js';
import type { Release } from './releases.js';

/** A callback that is no function is ignored, so that `items.forEach(queue.push)` works. */
export const functionOnly = (callback: unknown): unknown =>
  typeof callback === 'function' ? callback : undefined;

/** The cargo of async 0.x says `empty` before every batch, and `drain` when it looks for work and finds none. */
class CargoScheduler extends EarlyScheduler {
  /** The cargo that users hold, where the release keeps `drained` on it. */
  tracked: { drained: boolean } | undefined;
  override onRepeat = acceptRepeat;

  protected override startWaiting(): void {
    // It only knows whether it is working, however often a worker calls back.
    this.running.count = Math.max(this.running.count, 0);
    if (!this.idle()) return super.startWaiting();
    if (!this.tracked?.drained) this.events.drain?.();
    if (this.tracked) this.tracked.drained = true;
  }

  protected override announceAdded(): void {
    if (this.tracked) this.tracked.drained = false;
    if (this.waiting.length === this.settings.payload) this.events.saturated?.();
  }

  protected override announceStart(): void {
    this.announceEmpty();
  }

  protected override announceEnd(): void {}
}

export function makeCargo(policy: Policy, release: Release, worker: unknown, payload: unknown): object {
  const tasks = openList();
  const scheduler = new CargoScheduler(policy, worker as Callable, new Batches(tasks));
  const cargo = {
    payload,
    saturated: null,
    empty: null,
    drain: null,
    drained: true,
    process: scheduler.process,
    length: () => tasks.length,
    running: () => scheduler.running.count > 0,
    push(data: unknown, callback: unknown): unknown {
      const promise = addAll(scheduler, data, functionOnly(callback), false);
      policy.defer(scheduler.process);
      return promise;
    },
  };
  // A later change of the cargo's `payload` has no effect.
  const size = typeof payload === 'number' ? payload : undefined;
  scheduler.settings = { concurrency: 1, paused: false, started: false, payload: size };
  scheduler.events = cargo;
  if (release.tracksDrain) scheduler.tracked = cargo;
  exposeTasks(cargo, tasks);
  return cargo;
}
