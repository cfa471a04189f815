import type { Job, QueueEvents } from 'bullmq';
import { codedError, ignore } from '../../core/errors.js';
import { Bookmark } from './bookmark.js';
import { fromFailure, unpackResult, type StoredResult } from './format.js';
import { jobIdOf, taskIdOf } from './ids.js';
import type { Link } from './link.js';
import { findEnded, findLastEnd } from './scripts.js';

/** Gives a task's result, or throws its error. */
type Outcome = () => unknown;

interface Waiter {
  resolve(outcome: Outcome): void;
  /** An id that was used before may have older outcomes among the events, so for it they count only if the job is gone. */
  isFresh: boolean;
  heard?: Outcome;
  stored: boolean;
  missed: boolean;
  /** Set at a close, once its task has been seen not to run. */
  isUnstarted?: boolean;
}

const LOOK_EVERY_MS = 2000;
const IDS_IN_A_COMMAND = 1000;

const success =
  (result: unknown): Outcome =>
  () =>
    unpackResult(result as StoredResult);
const failure =
  (error: unknown): Outcome =>
  () => {
    throw error;
  };
const lost = (id: string, how: string, code: string): Outcome =>
  failure(codedError(`durableQueue: task ${taskIdOf(id)} ${how}`, `ERR_DURABLE_${code}`));
const removal = (id: string): Outcome => lost(id, 'was removed', 'REMOVED');

function outcomeOf(job: Job): Outcome | undefined {
  if (!job.finishedOn) return undefined;
  return job.returnvalue ? success(job.returnvalue) : failure(fromFailure(job.failedReason));
}

/** Waits for the outcomes of tasks, wherever they run. */
export class Results {
  private readonly waiters = new Map<string, Set<Waiter>>();
  private readonly bookmark: Bookmark;
  private events: QueueEvents | undefined;
  private timer: ReturnType<typeof setInterval> | undefined;
  private isLooking = false;

  constructor(private readonly link: Link) {
    this.bookmark = new Bookmark(link, () => this.waiters.size > 0);
  }

  /** The outcome of the job that `store` puts into Redis, or finds there. */
  async of(id: string, isFresh: boolean, store: () => Promise<unknown>): Promise<unknown> {
    this.listen();
    const outcome = await new Promise<Outcome>((resolve) => {
      const waiter: Waiter = { resolve, isFresh, stored: false, missed: false };
      this.waiters.set(id, (this.waiters.get(id) ?? new Set<Waiter>()).add(waiter));
      this.bookmark.hold();
      store().then(
        () => {
          waiter.stored = true;
          if (!isFresh) this.lookAt(id).catch(ignore);
        },
        (error: unknown) => this.settle(id, waiter, failure(error)),
      );
    });
    return outcome();
  }

  ofKept(taskId: string): Promise<unknown> {
    const id = jobIdOf(taskId);
    return this.of(id, false, async () => {
      if (await this.link.send((client) => client.hexists(this.link.queue.toKey(id), 'name'))) return;
      throw codedError(
        `durableQueue.result: no task with the id ${taskId} is kept`,
        'ERR_DURABLE_UNKNOWN_TASK',
      );
    });
  }

  succeeded(id: string, result: unknown, eventId?: string): void {
    this.hear(id, () => success(result), eventId);
  }

  failed(id: string, reason: string, eventId?: string): void {
    this.hear(id, () => failure(fromFailure(reason)), eventId);
  }

  private hear(id: string, makeOutcome: () => Outcome, eventId?: string): void {
    this.bookmark.advance(eventId);
    if (!this.waiters.has(id)) return;
    for (const waiter of this.waiters.get(id)!) {
      waiter.heard = makeOutcome();
      if (waiter.isFresh) this.settle(id, waiter, waiter.heard);
    }
    if (this.waiters.has(id)) this.lookAt(id).catch(ignore);
  }

  private settle(id: string, waiter: Waiter, outcome: Outcome): void {
    const others = this.waiters.get(id);
    if (others?.delete(waiter) && !others.size) this.waiters.delete(id);
    if (!this.waiters.size) this.bookmark.advance();
    waiter.resolve(outcome);
  }

  private listen(): void {
    if (this.events) return;
    const { link } = this;
    // Read from the start of the stream, for a task may end before this connection is made.
    this.events = new link.bull.QueueEvents(
      link.name,
      { ...link.shared, lastEventId: '0-0' },
      link.backends.make,
    )
      .on('completed', ({ jobId, returnvalue }, eventId) => this.succeeded(jobId, returnvalue, eventId))
      .on('failed', ({ jobId, failedReason }, eventId) => this.failed(jobId, failedReason, eventId))
      .on('removed', ({ jobId }, eventId) => this.hear(jobId, () => removal(jobId), eventId))
      .on('error', link.trouble);
    this.timer = setInterval(() => void this.lookAtAll().catch(ignore), LOOK_EVERY_MS);
  }

  /** A job that is gone gets until the next round for its event to arrive. */
  private async lookAt(id: string, isRound = false): Promise<void> {
    const waiters = [...(this.waiters.get(id) ?? [])].filter(({ stored }) => stored);
    if (!waiters.length) return;
    const heardBefore = waiters.map(({ heard }) => heard);
    const job = await this.link.send(() => this.link.queue.getJob(id));
    const newest = !job && waiters.some(({ heard }) => heard) ? await this.newestOutcome(id) : undefined;
    for (const [index, waiter] of waiters.entries()) {
      const isLost = isRound && waiter.missed;
      const withoutJob =
        newest ?? waiter.heard ?? (isLost && lost(id, 'left Redis before its result was read', 'RESULT'));
      const outcome = job ? outcomeOf(job) : withoutJob;
      if (outcome) this.settle(id, waiter, outcome);
      // Events come by another connection, so one that came meanwhile may be newer than this job.
      if (job && waiter.heard === heardBefore[index]) waiter.heard = undefined;
      if (isRound) waiter.missed = !job;
    }
  }

  /** What was heard may be of an earlier task with the same id, while the event of this one is still on its way. */
  private async newestOutcome(id: string): Promise<Outcome | undefined> {
    const keys = [this.link.queue.toKey('events')];
    const end = await this.link.send((client) => findLastEnd(client, keys, [id, this.bookmark.readUpTo]));
    if (!end) return undefined;
    const [kind, text] = end;
    if (kind === 'completed') return success(JSON.parse(text));
    return kind === 'failed' ? failure(fromFailure(text)) : removal(id);
  }

  /** The stream of events has a greatest length, so one can be missed. This asks after every task that is waited for. */
  private async lookAtAll(): Promise<void> {
    if (this.isLooking || !this.waiters.size) return;
    this.isLooking = true;
    this.bookmark.advance();
    try {
      const ids = [...this.waiters.keys()];
      for (let from = 0; from < ids.length; from += IDS_IN_A_COMMAND) {
        const some = ids.slice(from, from + IDS_IN_A_COMMAND);
        const ended = await this.link.send((client) => findEnded(client, [this.link.queue.toKey('')], some));
        await Promise.all(ended.map((id) => this.lookAt(id, true)));
      }
    } finally {
      this.isLooking = false;
    }
  }

  /** A running task may wait for another, which a closing queue will never start. Its wait then fails as closed. */
  async giveUpUnstarted(): Promise<void> {
    if (!this.waiters.size) return;
    const running = new Set(await this.link.send(() => this.link.queue.getRanges(['active'], 0, -1)));
    await this.lookAtAll();
    for (const [id, waiters] of this.waiters) {
      for (const waiter of waiters) {
        const isUnstarted = waiter.stored && !running.has(id);
        if (isUnstarted && waiter.isUnstarted) this.settle(id, waiter, failure(this.link.closedError()));
        waiter.isUnstarted = isUnstarted;
      }
    }
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    // Tasks that ended here just before the close may not have been confirmed yet.
    const heard = [...this.waiters].filter(([, waiters]) => [...waiters].some((waiter) => waiter.heard));
    await Promise.allSettled(heard.map(([id]) => this.lookAt(id)));
    for (const [id, waiters] of this.waiters)
      for (const waiter of waiters) this.settle(id, waiter, failure(this.link.closedError()));
    // This stops the reading, and then waits for an event that a Cluster or an absent Redis never gives.
    this.events?.close().catch(ignore);
    const closing = Promise.resolve(this.events?.getBackend().close(true));
    if (this.link.backends.isConnected) await Promise.all([this.bookmark.close(), this.link.inTime(closing)]);
    else closing.catch(ignore);
  }
}
