import type * as BullMq from 'bullmq';
import { check, type Rule } from '../core/check.js';
import { throwLater } from '../core/defer.js';
import { codedError, ignore, withCause } from '../core/errors.js';
import { startTimer } from '../core/timer.js';
import { redisRules } from './rules.js';
import type { RedisOptions } from './types.js';

const aName: Rule = [
  'a string without a colon',
  (value) => typeof value === 'string' && /^[^:]+$/.test(value),
];
/** After this many deaths of its workers, a task is taken for their cause and fails for good. */
const MAX_STALLS = 10;

export function loadBullMq(caller: string, needsDriver = false): typeof BullMq {
  try {
    require.resolve('bullmq');
    if (needsDriver) require.resolve('ioredis', { paths: [require.resolve('bullmq')] });
  } catch (cause) {
    const message = `${caller} needs BullMQ and a Redis client. Install them with: npm install bullmq ioredis`;
    throw withCause(codedError(message, 'ERR_DURABLE_DEPENDENCY'), cause);
  }
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer, loaded on first use
  return require('bullmq') as typeof BullMq;
}

/** The connections of one queue or schedule to Redis, on which no call waits for ever. */
export class Link {
  readonly bull: typeof BullMq;
  readonly queue: BullMq.Queue;
  readonly shared: { connection: BullMq.ConnectionOptions; prefix: string };
  readonly timeout: number;
  /** Set once `close` has been called. */
  closing: Promise<void> | undefined;
  private handler: ((error: unknown, task?: unknown) => void) | undefined;
  private readonly awaitingError: ((error: unknown) => void)[] = [];
  private lastTrouble: Error | undefined;
  private reconnects = true;
  private worker: BullMq.Worker | undefined;
  private readonly running = new Set<Promise<unknown>>();

  constructor(
    readonly caller: string,
    readonly name: string,
    private readonly options: RedisOptions,
    private readonly settings: BullMq.AdvancedRepeatOptions = {},
  ) {
    check(caller, 'name', name, aName);
    check(caller, 'option connection', options.connection, redisRules.connection);
    const given = typeof options.connection === 'string' ? { url: options.connection } : options.connection;
    const isClient = 'duplicate' in given;
    // Answering null ends a connection that is down, and fails the commands that wait for it.
    const retryStrategy = (attempt: number): number | null =>
      this.reconnects ? Math.min(attempt * 50, 500) : null;
    const connection = isClient ? given : { retryStrategy, maxRetriesPerRequest: null, ...given };
    const prefix = `${options.prefix ?? 'async-classic'}${caller === 'schedule' ? '-schedules' : ''}`;

    this.bull = loadBullMq(caller, !isClient);
    this.timeout = options.timeout ?? 5000;
    this.shared = { connection: connection as BullMq.ConnectionOptions, prefix };
    this.queue = new this.bull.Queue(name, { ...this.shared, settings }).on('error', this.trouble);
  }

  /** Reports a problem with Redis, once for as long as it stays the same. */
  readonly trouble = (error: Error): void => {
    const isNew = error.message !== this.lastTrouble?.message;
    this.lastTrouble = error;
    if (isNew && !this.closing) this.report(error);
  };

  report(error: unknown, task?: unknown): void {
    for (const reject of this.awaitingError.splice(0)) reject(error);
    try {
      this.handler?.(error, task);
    } catch (thrown) {
      throwLater(thrown);
    }
  }

  /** The `error` method of a queue or schedule. */
  readonly onError = (handler?: Link['handler']): Promise<never> | undefined => {
    if (!handler) return new Promise((_resolve, reject) => this.awaitingError.push(reject));
    this.handler = handler;
  };

  closedError(): Error {
    return codedError(`${this.caller}: ${this.name} is closed`, 'ERR_DURABLE_CLOSED');
  }

  /** Runs commands once Redis is connected. If that is not in time, they are never sent. */
  async send<Result>(commands: (client: BullMq.RedisClient) => Promise<Result>): Promise<Result> {
    let late = false;
    const whenConnected = async (): Promise<Result> => {
      const client = await this.queue.getBackend().client;
      while (client.status !== 'ready' && !late) await new Promise((resolve) => setTimeout(resolve, 20));
      if (late) throw this.closedError();
      const result = await commands(client);
      this.lastTrouble = undefined;
      return result;
    };
    return this.inTime(whenConnected(), () => (late = true));
  }

  /** `send`, for a call from outside, which a closed link refuses. */
  ask<Result>(commands: (client: BullMq.RedisClient) => Promise<Result>): Promise<Result> {
    return this.closing ? Promise.reject(this.closedError()) : this.send(commands);
  }

  inTime<Result>(work: Promise<Result>, onLate: () => void = ignore): Promise<Result> {
    return new Promise((resolve, reject) => {
      const cancel = startTimer(this.timeout, () => {
        onLate();
        const message = `${this.caller}: Redis did not answer within ${this.timeout} ms`;
        reject(withCause(codedError(message, 'ERR_DURABLE_UNREACHABLE'), this.lastTrouble));
      });
      work.then(resolve, reject).finally(cancel);
    });
  }

  /** Starts to take jobs once `prepared` has succeeded. */
  work(
    process: (job: BullMq.Job) => Promise<unknown>,
    concurrency: number,
    prepared: Promise<unknown>,
  ): BullMq.Worker {
    const { stalledAfter = 30_000 } = this.options;
    const tracked = async (job: BullMq.Job): Promise<unknown> => {
      const run = process(job);
      this.running.add(run);
      try {
        return await run;
      } finally {
        this.running.delete(run);
      }
    };
    const worker = new this.bull.Worker(this.name, tracked, {
      ...this.shared,
      settings: this.settings,
      concurrency,
      autorun: false,
      lockDuration: +stalledAfter,
      stalledInterval: +stalledAfter,
      maxStalledCount: MAX_STALLS,
      runRetryDelay: 500,
    });
    prepared.then(() => (this.closing ? undefined : worker.run())).catch(this.trouble);
    return (this.worker = worker.on('error', this.trouble));
  }

  /** Running work is waited for however long it takes; Redis only for `timeout`. */
  close(
    stored: Promise<unknown>,
    others: () => { close(): Promise<void> } | undefined = () => undefined,
  ): Promise<void> {
    return (this.closing ??= (async () => {
      const workerClosed = this.worker?.close();
      await stored;
      do {
        await Promise.allSettled(this.running);
        if (workerClosed) await this.inTime(workerClosed).catch(ignore);
      } while (this.running.size);
      this.reconnects = false;
      await this.inTime(Promise.all([others()?.close(), this.queue.close()])).catch(ignore);
    })());
  }
}
