import type { Job, Worker, WorkerOptions } from 'bullmq';
import { abortError, codedError, ignore } from '../../core/errors.js';
import { withTimeout } from '../../wrappers/with-timeout.js';
import { taskIn } from './format.js';
import { taskIdOf } from './ids.js';
import { pause, type Link } from './link.js';
import { liveRuns, Run, runs } from './running.js';
import { reclaim, wakeWorker } from './scripts.js';
import { Suspects } from './suspects.js';

/** After this many deaths of its workers, a task is taken for their cause and fails for good. */
export const MAX_STALLS = 10;
const LONGEST_TIMER = 2 ** 31 - 1;
const BACK_OFF_MS = 500;
const HANDED_BACK = Symbol('handed back');

type Work = (job: Job, run: Run) => Promise<unknown>;

export const isFromClose = (error: unknown, depth = 0): boolean =>
  error instanceof Error &&
  depth < 10 &&
  ((error as NodeJS.ErrnoException).code === 'ERR_DURABLE_CLOSED' || isFromClose(error.cause, depth + 1));

function makeWorker(link: Link, process: (job: Job) => Promise<unknown>, options: Partial<WorkerOptions>) {
  class PatientWorker extends link.bull.Worker {
    /** BullMQ would ask again at once when Redis refuses, as a full one does. */
    protected override async moveToActive(token: string, name?: string): Promise<Job> {
      try {
        const job = await super.moveToActive(token, name);
        link.recovered();
        return job;
      } catch (error) {
        await this.delay(BACK_OFF_MS);
        throw error;
      }
    }

    /** BullMQ's `close` waits for Redis before it stops the timers that keep a process alive. */
    abandon(): void {
      void this.lockManager.close();
      void this.pause(true);
      this.getBackend().close(true).catch(ignore);
    }
  }
  return new PatientWorker(
    link.name,
    process,
    { ...link.shared, settings: link.settings, ...options },
    link.backends.make,
  );
}

/** Runs the jobs of one queue or schedule in this process. */
export class Runner {
  readonly worker: Worker & { abandon(): void };
  private readonly running = new Set<Run>();
  private readonly stalledAfter: number;
  private readonly suspects: Suspects;
  private handsBack = false;
  /** The tasks that have ended, and whose outcomes Redis has not confirmed. */
  private readonly unsaved = new Set<string | undefined>();

  constructor(
    private readonly link: Link,
    private readonly work: Work,
    { concurrency = 1, stalledAfter = 30_000 }: { concurrency?: number; stalledAfter?: number },
  ) {
    this.stalledAfter = Math.min(Math.ceil(stalledAfter), LONGEST_TIMER);
    this.suspects = new Suspects(link, this.stalledAfter);
    link.isBusy = () => this.running.size > 0;
    this.worker = makeWorker(link, (job) => this.process(job), {
      concurrency,
      autorun: false,
      lockDuration: this.stalledAfter,
      stalledInterval: Math.ceil(this.stalledAfter / 4),
      maxStalledCount: MAX_STALLS,
      runRetryDelay: BACK_OFF_MS,
    });
    this.worker
      .on('completed', ({ id }) => this.unsaved.delete(id))
      .on('failed', (job) => this.unsaved.delete(job?.id));
    // A lost lock is reported with its cause when the task ends.
    this.worker.on('error', (error) => /^could not renew lock/.test(error.message) || link.trouble(error));
  }

  start(): void {
    if (!this.link.closing) this.worker.run().catch(this.link.trouble);
  }

  private async process(job: Job): Promise<unknown> {
    const run = new Run(this.link, taskIdOf(job.id!), job.attemptsMade + 1);
    this.running.add(run);
    liveRuns.add(run);
    const start = (): Promise<unknown> => runs.run(run, this.work, job, run);
    const outcome = new Promise((resolve, reject) => {
      run.handBack = () => resolve(HANDED_BACK);
      if (this.handsBack) run.handBack();
      else this.suspects.inTurn(job, start).then(resolve, reject);
    });
    // A task that the shutdown itself has made fail is not to blame.
    const isHandedBack = await outcome.then(
      (result) => result === HANDED_BACK,
      (error: unknown) => !!this.link.closing && isFromClose(error),
    );
    this.unsaved.add(job.id);
    liveRuns.delete(run);
    run.hasEnded = true;
    this.running.delete(run);
    const mayHaveLostLock = Date.now() - job.processedOn! > this.stalledAfter / 2;
    const isOurs = !mayHaveLostLock || (await this.secure(job));
    if (isOurs && !isHandedBack) return outcome;
    if (isOurs) {
      await job.moveToWait(job.token);
      await wakeWorker(await this.worker.getBackend().client, [this.link.queue.toKey('marker')], []);
    }
    this.unsaved.delete(job.id);
    // This tells BullMQ to store nothing.
    throw new this.link.bull.WaitingError();
  }

  /** Regains the lock of a job that has ended, or it would run again, lose its lock again, and so on. */
  private async secure(job: Job): Promise<boolean> {
    const { queue, caller, name } = this.link;
    const keys = [job.id!, 'active', 'wait', 'prioritized', 'stalled'].map((key) => queue.toKey(key));
    const args = [job.id!, job.token!, this.stalledAfter, job.attemptsMade];
    const state = await reclaim(await this.worker.getBackend().client, keys, args).catch(() => 'held');
    if (state === 'held') return true;
    const message = `${caller}: a task of ${name} lost its lock and may have run twice, because the thread was blocked or Redis was away for longer than stalledAfter (${this.stalledAfter} ms). Raise that, or let the work yield`;
    this.link.report(codedError(message, 'ERR_DURABLE_STALLED'), taskIn(job.data));
    return state === 'reclaimed';
  }

  /** Aborts what runs, and leaves it to other workers without using up an attempt. */
  handBack(): void {
    this.handsBack = true;
    for (const run of this.running) {
      run.handBack();
      run.controller.abort(abortError(`${this.link.caller}: ${this.link.name} was closed`));
    }
  }

  /** Completes when all tasks have ended but those that wait for the close themselves. */
  async othersEnded(): Promise<void> {
    while ([...this.running].some((run) => !run.isClosing)) await pause(10);
  }

  /** Running work is waited for however long it takes; Redis only for `timeout`. */
  async close(): Promise<void> {
    const closed = this.worker.close();
    closed.catch(ignore);
    let isClosed: boolean;
    // A job that was on its way from Redis may start after the others have ended.
    do {
      while (this.running.size) await pause(10);
      if (!this.unsaved.size && !this.link.backends.isConnected) return this.worker.abandon();
      isClosed = await this.link.inTime(closed).then(
        () => true,
        () => false,
      );
    } while (this.running.size);
    if (!isClosed) this.worker.abandon();
  }
}

/**
 * Fails when `work` outlasts `maxRunTime`, and aborts the run's signal. `onFailure` is told of any failure at once;
 * the work then gets as long again to stop, before the next may start.
 */
export async function withinRunTime<Result>(
  { caller, name }: Link,
  run: Run,
  maxRunTime: number,
  work: Promise<Result>,
  onFailure: (error: unknown) => unknown = ignore,
): Promise<Result> {
  try {
    if (maxRunTime === Infinity) return await work;
    const following = (signal: AbortSignal): Promise<Result> => {
      signal.addEventListener('abort', () => run.controller.abort(signal.reason));
      return work;
    };
    return await withTimeout(following, maxRunTime, {
      error: `${caller}: ${name} ran longer than ${maxRunTime} ms`,
    });
  } catch (error) {
    await onFailure(error);
    await withTimeout(work, maxRunTime).catch(ignore);
    throw error;
  }
}
