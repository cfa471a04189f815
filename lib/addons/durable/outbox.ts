import type { JobsOptions } from 'bullmq';
import { withCause } from '../../core/errors.js';
import { DEFAULT_MAX_BYTES, type StoredTask } from './format.js';
import { taskIdOf } from './ids.js';
import type { Link } from './link.js';
import type { SetUp } from './set-up.js';

export interface NewJob {
  name: string;
  data: StoredTask;
  opts: JobsOptions & { jobId: string };
}

interface Entry {
  job: NewJob;
  bytes: number;
  resolve(id: string): void;
  reject(error: unknown): void;
}

/** Larger batches measured slower: their commands live long enough to burden the garbage collector. */
const BATCH = 50;
/** Each batch has `timeout` to travel, so it is no larger than the largest usual task. */
const BATCH_BYTES = DEFAULT_MAX_BYTES;

function batchAt(entries: Entry[], from: number): Entry[] {
  let bytes = 0;
  return entries
    .slice(from, from + BATCH)
    .filter((entry, at) => (bytes += entry.bytes) <= BATCH_BYTES || !at);
}

/** The error for tasks that were sent, and got no reply. */
const unanswered = (error: Error): Error =>
  Object.assign(withCause(new Error(`${error.message}; the task may have been stored`), error), {
    code: 'ERR_DURABLE_UNREACHABLE',
    mayBeStored: true,
  });

/** Stores jobs in the order of their pushes. Those that arrive while a batch travels form the next one. */
export class Outbox {
  private entries: Entry[] = [];
  /** Completes when all that was pushed has been stored or refused. Unset while there is nothing. */
  sending: Promise<void> | undefined;

  constructor(
    private readonly link: Link,
    private readonly setUp: SetUp,
    private readonly onPush: () => void,
  ) {}

  store(job: NewJob, bytes: number): Promise<string> {
    this.onPush();
    this.sending ??= Promise.resolve().then(() => this.sendAll());
    return new Promise((resolve, reject) => this.entries.push({ job, bytes, resolve, reject }));
  }

  /** Redis may take some of a batch and refuse the rest, as when it fills up. */
  private confirmStored(batch: Entry[]): Promise<unknown> {
    const confirm = async ({ job: { opts }, resolve }: Entry): Promise<void> => {
      const key = this.link.queue.toKey(opts.jobId);
      if (await this.link.send((client) => client.hexists(key, 'name'))) resolve(taskIdOf(opts.jobId));
    };
    return Promise.allSettled(batch.map(confirm));
  }

  private async sendAll(): Promise<void> {
    while (this.entries.length) {
      const taken = this.entries;
      this.entries = [];
      for (let from = 0; from < taken.length;) {
        const batch = batchAt(taken, from);
        let isSent = false;
        try {
          await this.link.send(async () => {
            isSent = true;
            await this.setUp.ensure();
            return this.link.queue.addBulk(batch.map((entry) => entry.job));
          });
          for (const { job, resolve } of batch) resolve(taskIdOf(job.opts.jobId));
          from += batch.length;
        } catch (error) {
          if ((error as { code?: unknown }).code !== 'ERR_DURABLE_UNREACHABLE')
            await this.confirmStored(batch);
          else if (isSent) for (const { reject } of batch) reject(unanswered(error as Error));
          // Those behind would each wait out the timeout again.
          for (const { reject } of [...taken.slice(from), ...this.entries.splice(0)]) reject(error);
          break;
        }
      }
    }
    this.sending = undefined;
  }
}
