import { throwLater } from '../../core/schedule/defer.js';
import type { Link } from './link.js';

const LOOK_EVERY_MS = 100;

/** Tells when a queue is idle. Redis has no event for "nothing waits or runs", so this asks while someone listens. */
export class DrainWatch {
  private handler: (() => void) | undefined;
  private waiters: { resolve(): void; reject(error: unknown): void }[] = [];
  private wasBusy = false;
  private watching = false;

  constructor(
    private readonly link: Link,
    private readonly isIdle: () => Promise<boolean>,
  ) {}

  /** Notes work that may be over before the next look. */
  sawWork(): void {
    this.wasBusy = true;
  }

  listen(handler?: () => void): Promise<void> | undefined {
    if (handler) this.handler = handler;
    const promise = handler
      ? undefined
      : new Promise<void>((resolve, reject) => this.waiters.push({ resolve, reject }));
    if (!this.watching) void this.watch();
    return promise;
  }

  private async watch(): Promise<void> {
    this.watching = true;
    while (!this.link.closing && (this.handler || this.waiters.length)) {
      // Only those who asked before the look may be answered by it.
      const asked = this.waiters.length;
      const idle = await this.isIdle().catch((error: unknown) => {
        for (const { reject } of this.waiters.splice(0, asked)) reject(error);
      });
      if (idle) this.announce(asked);
      else if (idle === false) this.wasBusy = true;
      if (this.handler || this.waiters.length)
        await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
    }
    for (const { reject } of this.waiters.splice(0)) reject(this.link.closedError());
    this.watching = false;
  }

  private announce(asked: number): void {
    const { wasBusy } = this;
    this.wasBusy = false;
    for (const { resolve } of this.waiters.splice(0, asked)) resolve();
    try {
      if (wasBusy) this.handler?.();
    } catch (thrown) {
      throwLater(thrown);
    }
  }
}
