import type { JobsOptions } from 'bullmq';
import type { StoredTask } from './format.js';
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
  resolve(id: string): void;
  reject(error: unknown): void;
}

/** Larger batches measured slower: their commands live long enough to burden the garbage collector. */
const BATCH = 50;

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

  store(job: NewJob): Promise<string> {
    this.onPush();
    this.sending ??= Promise.resolve().then(() => this.sendAll());
    return new Promise((resolve, reject) => this.entries.push({ job, resolve, reject }));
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
      for (let from = 0; from < taken.length; from += BATCH) {
        const batch = taken.slice(from, from + BATCH);
        try {
          await this.link.send(() =>
            this.setUp.ensure().then(() => this.link.queue.addBulk(batch.map((entry) => entry.job))),
          );
          for (const { job, resolve } of batch) resolve(taskIdOf(job.opts.jobId));
        } catch (error) {
          if ((error as { code?: unknown }).code !== 'ERR_DURABLE_UNREACHABLE')
            await this.confirmStored(batch);
          // Those behind would each wait out the timeout again.
          for (const { reject } of [...taken.slice(from), ...this.entries.splice(0)]) reject(error);
          break;
        }
      }
    }
    this.sending = undefined;
  }
}
