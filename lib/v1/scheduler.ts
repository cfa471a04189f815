import { Nesting } from '../core/nesting.js';
import { Scheduler } from '../queues/scheduler.js';
import type { Receiver } from '../queues/task.js';

/** Before async 2, a queue has fewer events, at other moments, and starts a task inside the callback of the last. */
export class EarlyScheduler extends Scheduler {
  protected readonly nesting = new Nesting({});

  protected readonly startAll = (): void => {
    while (this.mayStart()) this.startNext();
  };

  protected override startWaiting(): void {
    this.nesting.run(this.startAll);
  }

  override add(data: unknown, callback: Receiver, place: unknown): void {
    super.add(data, callback, place);
    this.announceAdded();
  }

  override resume(): void {
    const count = Math.min(this.settings.concurrency, this.waiting.length);
    for (let worker = 1; worker <= count; worker++) super.resume();
  }

  protected announceAdded(): void {
    if (this.waiting.length === this.settings.concurrency) this.events.saturated?.();
  }

  protected override announceStart(): void {
    if (!this.waiting.length) this.announceEmpty();
  }

  /** The task that is about to start does not count as running yet. */
  protected announceEmpty(): void {
    this.running.count--;
    try {
      this.events.empty?.();
    } finally {
      this.running.count++;
    }
  }

  protected override announceEnd(): void {
    if (this.idle()) this.events.drain?.();
  }

  protected override announceError(): void {}
}
