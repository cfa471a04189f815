import type { Job } from 'bullmq';
import { ignore } from '../../core/errors.js';
import { withTimeout } from '../../wrappers/with-timeout.js';
import { pause, type Link } from './link.js';
import { addStalls } from './scripts.js';

const SUSPECT_AFTER_STALLS = 3;
const SETTLING_MS = 50;

/**
 * A task that crashes its process takes those beside it along, again and again. So tasks that have outlived several
 * workers run one at a time, and a crash does not count against those that wait.
 */
export class Suspects {
  private last: Promise<unknown> = Promise.resolve();

  /** No task waits longer than `patience`, for the one before it may be waiting for it. */
  constructor(
    private readonly link: Link,
    private readonly patience: number,
  ) {}

  inTurn(job: Job, start: () => Promise<unknown>): Promise<unknown> {
    if (job.stalledCounter < SUSPECT_AFTER_STALLS) return start();
    const before = this.last;
    const count = (change: number): Promise<unknown> =>
      this.link.send((client) => addStalls(client, [this.link.queue.toKey(job.id!)], [change])).catch(ignore);
    const outcome = count(-1)
      .then(() => withTimeout(before, this.patience).catch(ignore))
      // The next to be fetched gets time to lower its count, before this one may crash.
      .then(() => pause(SETTLING_MS))
      .then(() => count(1))
      .then(start);
    this.last = outcome.catch(ignore);
    return outcome;
  }
}
