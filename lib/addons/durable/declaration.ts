// Puts a schedule into Redis, keeps it there, and takes it out.
import type { JobSchedulerJson, RedisClient, RepeatOptions } from 'bullmq';
import { ignore } from '../../core/errors.js';
import { FORMAT } from './format.js';
import type { Ledger } from './history.js';
import { pause, type Link } from './link.js';
import { takeTurn } from './scripts.js';
import { SetUp } from './set-up.js';

const SCHEDULER = 'schedule';
const CHECK_EVERY_MS = 2000;
/** How long an instance that died while declaring keeps the others waiting. */
const TURN_MS = 2000;
/** How long a removal is remembered, for the instances that are still open. */
const REMOVAL_MS = 7 * 24 * 3600 * 1000;

/** When runs are due. `aligned` is the period if they are to lie on its multiples. */
export type Times = Pick<RepeatOptions, 'every' | 'pattern' | 'tz'> & { offset: number; aligned?: number };
export type Retries = { attempts?: number; backoff?: number };

const TIME_FIELDS = ['every', 'pattern', 'tz', 'offset', 'aligned'] as const;

export class Declaration {
  readonly setUp: SetUp;
  /** When this instance last saw a run start, in case Redis forgets. */
  lastRunAt: number | undefined;
  private readonly removedKey: string;
  private readonly timer: ReturnType<typeof setInterval>;

  constructor(
    private readonly link: Link,
    private readonly ledger: Ledger,
    private readonly times: Times,
    private readonly retries: Retries,
  ) {
    this.removedKey = link.queue.toKey('removed');
    this.setUp = new SetUp(link, () =>
      this.inTurn(async (client) => {
        await client.del(this.removedKey);
        await this.declare(client);
      }),
    );
    this.timer = setInterval(() => void this.restore().catch(link.trouble), CHECK_EVERY_MS).unref();
  }

  async isRemoved(): Promise<boolean> {
    return !!(await this.link.send((client) => client.get(this.removedKey)));
  }

  async remove(): Promise<void> {
    await this.setUp.ensure();
    clearInterval(this.timer);
    await this.inTurn(async (client) => {
      await client.set(this.removedKey, 1, { PX: REMOVAL_MS });
      await this.link.queue.removeJobScheduler(SCHEDULER);
      await this.link.queue.drain(true);
      await client.del(this.ledger.key);
    });
  }

  /** A schedule that is closed at once is still stored. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.link.inTime(this.setUp.ensure());
  }

  /** The instances of a deploy start together, and each must see what the one before it stored. */
  private async inTurn(change: (client: RedisClient) => Promise<void>): Promise<void> {
    const client = await this.link.queue.getBackend().client;
    const key = this.link.queue.toKey('declaring');
    while (!(await takeTurn(client, [key], [TURN_MS]))) await pause(20);
    try {
      await change(client);
    } finally {
      await client.del(key);
    }
  }

  private async restore(): Promise<void> {
    const { queue } = this.link;
    const client = await queue.getBackend().client;
    if (client.status !== 'ready') return;
    const isLost = async (): Promise<boolean> =>
      !(await queue.getJobScheduler(SCHEDULER)) && !(await client.get(this.removedKey));
    if (!(await isLost())) return;
    await this.inTurn(async () => {
      if (await isLost()) await this.declare(client);
    });
  }

  /** The scheduler is replaced only for other times. Retries follow the options of the instance that runs. */
  private async declare(client: RedisClient): Promise<void> {
    const { link, ledger, times, retries } = this;
    await link.queue.setGlobalConcurrency(1);
    const known = JSON.parse((await client.hget(ledger.key, 'declaration')) ?? '{}') as Partial<Times>;
    const scheduler = await link.queue.getJobScheduler(SCHEDULER);
    if (!scheduler || TIME_FIELDS.some((field) => known[field] !== times[field])) {
      const recorded = (await ledger.read(client)).runs[0]?.startedAt ?? this.lastRunAt;
      const lastRunAt = scheduler ? await this.retire(scheduler, recorded) : recorded;
      const opts = { ...retries, removeOnComplete: true, removeOnFail: true };
      const template = { name: 'run', data: { format: FORMAT }, opts };
      await link.queue.upsertJobScheduler(SCHEDULER, this.repeatOptions(lastRunAt), template);
    }
    await client.hset(ledger.key, { declaration: JSON.stringify({ format: FORMAT, ...times, ...retries }) });
  }

  /** Removes a scheduler, but not its run if that is due. Gives the time of its last run. */
  private async retire(
    { next = 0, every }: JobSchedulerJson,
    recorded?: number,
  ): Promise<number | undefined> {
    const { queue } = this.link;
    const isDue = next <= Date.now();
    // Only a delayed run goes with its scheduler. One that is no longer delayed cannot be promoted.
    if (isDue) await (await queue.getJob(`repeat:${SCHEDULER}:${next}`))?.promote().catch(ignore);
    await queue.removeJobScheduler(SCHEDULER);
    if (isDue) return Date.now();
    return every ? next - every : recorded;
  }

  private repeatOptions(lastRunAt: number | undefined): RepeatOptions {
    const { every, pattern, tz, offset, aligned } = this.times;
    if (!every) return { pattern, tz };
    // BullMQ takes an offset of 0 for none, and would start at once.
    if (aligned) return { every, startDate: Math.ceil(Date.now() / every) * every };
    return { every, offset, ...(!offset && lastRunAt && { startDate: lastRunAt + every }) };
  }
}
