import type { QueueEvents } from 'bullmq';
import { codedError, ignore } from '../core/errors.js';
import { fromFailure, unpackResult, type StoredResult } from './format.js';
import type { Link } from './link.js';

interface Waiter {
  resolve(result: StoredResult): void;
  reject(error: unknown): void;
  stored: boolean;
  missed: boolean;
}

const LOOK_EVERY_MS = 2000;
const LOOK_AT_MOST = 200;

/** Waits for the outcomes of tasks, wherever they run. */
export class Results {
  private readonly waiters = new Map<string, Waiter>();
  private events: QueueEvents | undefined;
  private timer: ReturnType<typeof setInterval> | undefined;

  constructor(private readonly link: Link) {}

  of(id: string, storing: Promise<unknown>): Promise<unknown> {
    this.listen();
    return new Promise<StoredResult>((resolve, reject) => {
      const waiter = { resolve, reject, stored: false, missed: false };
      this.waiters.set(id, waiter);
      storing.then(
        () => (waiter.stored = true),
        (error: unknown) => this.take(id)?.reject(error),
      );
    }).then(unpackResult);
  }

  succeeded(id: string, result: unknown): void {
    this.take(id)?.resolve(result as StoredResult);
  }

  failed(id: string, reason: string): void {
    this.take(id)?.reject(fromFailure(reason));
  }

  private take(id: string): Waiter | undefined {
    const waiter = this.waiters.get(id);
    this.waiters.delete(id);
    return waiter;
  }

  private listen(): void {
    if (this.events) return;
    const { link } = this;
    // Read from the start of the stream, for a task may end before this connection is made.
    this.events = new link.bull.QueueEvents(link.name, { ...link.shared, lastEventId: '0-0' })
      .on('completed', ({ jobId, returnvalue }) => this.succeeded(jobId, returnvalue))
      .on('failed', ({ jobId, failedReason }) => this.failed(jobId, failedReason))
      .on('error', link.trouble);
    this.timer = setInterval(() => void this.lookUp().catch(ignore), LOOK_EVERY_MS);
  }

  /** The stream of events is trimmed, so one can be missed. This goes round the waiters and asks. */
  private async lookUp(): Promise<void> {
    const due = [...this.waiters].slice(0, LOOK_AT_MOST).filter(([, waiter]) => waiter.stored);
    if (!due.length) return;
    const jobs = await this.link.send(() => Promise.all(due.map(([id]) => this.link.queue.getJob(id))));
    due.forEach(([id, waiter], index) => {
      const job = jobs[index];
      if (job?.returnvalue) this.succeeded(id, job.returnvalue);
      else if (job?.finishedOn) this.failed(id, job.failedReason);
      else if (!job && waiter.missed) {
        waiter.reject(
          codedError(`durableQueue: task ${id} left Redis before its result was read`, 'ERR_DURABLE_RESULT'),
        );
        this.take(id);
      } else if (this.take(id)) this.waiters.set(id, Object.assign(waiter, { missed: !job }));
    });
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    for (const id of [...this.waiters.keys()]) this.take(id)!.reject(this.link.closedError());
    // `close` alone would first wait for a connection that may never come.
    await Promise.all([this.events?.close(), this.events?.getBackend().close(true)]);
  }
}
