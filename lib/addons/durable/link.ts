import type * as BullMq from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';
import { check, type Rule } from '../../core/check.js';
import { codedError, ignore, withCause } from '../../core/errors.js';
import { throwLater } from '../../core/schedule/defer.js';
import { Backends } from './backends.js';
import { loadBullMq } from './bullmq.js';
import { connectionsFor, type Connections } from './connection.js';
import { checkDatabase } from './database.js';
import { redisRules } from './rules.js';
import type { RedisOptions } from './types.js';

const aName: Rule = [
  'a string without a colon',
  (value) => typeof value === 'string' && /^[^:]+$/.test(value),
];

const LONGEST_SILENCE_MS = 5000;

export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** The connections of one queue or schedule to Redis, on which no call waits for ever. */
export class Link {
  readonly bull: typeof BullMq;
  readonly backends: Backends;
  readonly queue: BullMq.Queue;
  /** The options for a worker or an event stream. */
  readonly shared: { connection: BullMq.ConnectionOptions; prefix: string };
  readonly timeout: number;
  /** Set once `close` has been called. */
  closing: Promise<void> | undefined;
  /** Called each time the connection is back. */
  onReconnect: () => void = ignore;
  /** Whether tasks of this link still run. */
  isBusy: () => boolean = () => false;
  private handler: ((error: unknown, task?: unknown) => void) | undefined;
  private readonly awaitingError: ((error: unknown) => void)[] = [];
  private lastTrouble: Error | undefined;
  private reconnects = true;
  private readonly hasUsersClient: boolean;
  private readonly database: Connections['database'];
  private databaseCheck: Promise<void> | undefined;

  constructor(
    readonly caller: string,
    readonly name: string,
    options: RedisOptions,
    readonly settings: BullMq.AdvancedRepeatOptions = {},
  ) {
    check(caller, 'name', name, aName);
    check(caller, 'option connection', options.connection, redisRules.connection);
    // Returning null ends a connection that is down, and fails the commands that wait for it.
    const retryStrategy = (attempt: number): number | null =>
      this.reconnects ? Math.min(attempt * 50, 500) : null;
    const prefix = `${options.prefix ?? 'async-classic'}${caller === 'schedule' ? '-schedules' : ''}`;
    const { isClient, database, commands, blocking } = connectionsFor(
      caller,
      options.connection,
      prefix + name,
      retryStrategy,
    );

    this.bull = loadBullMq(caller, !isClient);
    this.hasUsersClient = isClient;
    this.database = database;
    this.timeout = options.timeout ?? 5000;
    this.shared = { connection: blocking, prefix };
    this.backends = new Backends(this.bull);
    this.queue = new this.bull.Queue(name, { connection: commands, prefix, settings }, this.backends.make).on(
      'error',
      this.trouble,
    );
    this.queue.getBackend().on('ready', () => {
      this.lastTrouble = undefined;
      this.onReconnect();
    });
    void this.watch();
  }

  /** A Redis that is frozen or cut off keeps its connections open, and only a question shows that it is gone. */
  private async watch(): Promise<void> {
    for (;;) {
      await sleep(Math.min(Math.max(this.timeout, 1000), LONGEST_SILENCE_MS), undefined, { ref: false });
      if (this.closing) return;
      if (!this.backends.isConnected) continue;
      const asking = this.queue.getBackend().client.then((client) => client.get(this.queue.toKey('alive')));
      await this.inTime(asking.catch(ignore)).catch((error: Error) => {
        this.trouble(error);
        if (!this.hasUsersClient && !this.closing) this.backends.reconnect();
      });
    }
  }

  /** Reports a problem with Redis, once for as long as it stays the same. */
  readonly trouble = (error: Error): void => {
    const isNew = error.message !== this.lastTrouble?.message;
    this.lastTrouble = error;
    if (isNew && !this.closing) this.report(error);
  };

  /** Notes that Redis takes work again, so that the same trouble is news the next time. */
  recovered(): void {
    this.lastTrouble = undefined;
  }

  report(error: unknown, task?: unknown): void {
    for (const reject of this.awaitingError.splice(0)) reject(error);
    try {
      this.handler?.(error, task);
    } catch (thrown) {
      throwLater(thrown);
    }
  }

  get hasHandler(): boolean {
    return !!this.handler;
  }

  /** The `error` method of a queue or schedule. */
  readonly onError = (handler?: Link['handler']): Promise<never> | undefined => {
    if (!handler) return new Promise((_resolve, reject) => this.awaitingError.push(reject));
    this.handler = handler;
  };

  closedError(): Error {
    return codedError(`${this.caller}: ${this.name} is closed`, 'ERR_DURABLE_CLOSED');
  }

  /** A link that is closing stays open while its tasks run. Nothing tells their calls from others. */
  checkOpen(): void {
    if (this.closing && !this.isBusy()) throw this.closedError();
  }

  /** Runs commands once Redis is connected. If that is not in time, they are never sent. */
  async send<Result>(commands: (client: BullMq.RedisClient) => Promise<Result>): Promise<Result> {
    let late = false;
    const whenConnected = async (): Promise<Result> => {
      const client = await this.queue.getBackend().client;
      while (client.status !== 'ready' && !late && this.reconnects) await pause(20);
      if (late || !this.reconnects) throw this.closedError();
      if (this.database.number)
        await (this.databaseCheck ??= checkDatabase(
          this.caller,
          this.backends.client,
          this.database,
          this.queue.toKey(''),
        ));
      if (late) throw this.closedError();
      return commands(client);
    };
    return this.inTime(whenConnected(), () => (late = true));
  }

  /** `send`, for a call from outside. */
  async ask<Result>(commands: (client: BullMq.RedisClient) => Promise<Result>): Promise<Result> {
    this.checkOpen();
    return this.send(commands);
  }

  /** Counts `timeout` in steps. A thread that was busy has let only one pass, and reads the reply before the next. */
  inTime<Result>(work: Promise<Result>, onLate: () => void = ignore): Promise<Result> {
    const step = Math.min(this.timeout / 10, 500);
    let stepsLeft = Math.max(this.timeout / 500, 10);
    return new Promise((resolve, reject) => {
      const timer = setInterval(() => {
        if (--stepsLeft > 0 && !this.queue.getBackend().closing) return;
        clearInterval(timer);
        onLate();
        const message = `${this.caller}: Redis did not answer within ${this.timeout} ms`;
        const unreachable = withCause(codedError(message, 'ERR_DURABLE_UNREACHABLE'), this.lastTrouble);
        reject(stepsLeft > 0 ? this.closedError() : unreachable);
      }, step);
      work.then(resolve, reject).finally(() => clearInterval(timer));
    });
  }

  /** Ends the connections: in order if Redis replies in time, and otherwise by force. */
  async disconnect(): Promise<void> {
    this.reconnects = false;
    this.backends.failPending();
    const backend = this.queue.getBackend();
    const force = (): unknown => this.hasUsersClient || backend.disconnect().catch(ignore);
    const closed = this.queue.close();
    if (this.backends.isConnected) return void (await this.inTime(closed).catch(force));
    closed.catch(ignore);
    force();
  }
}
