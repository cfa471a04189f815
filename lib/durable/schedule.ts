import type { Job, RepeatOptions } from 'bullmq';
import { callAnyStyle, upToCallback } from '../core/any-style.js';
import { aCount, aDuration, aFunction, check, checkOptions, type Rule } from '../core/check.js';
import { ignore, withCause } from '../core/errors.js';
import { toPromise } from '../core/promise.js';
import type { Callable } from '../core/types.js';
import { withTimeout } from '../waiting/with-timeout.js';
import { checkFormat, DEFAULT_MAX_BYTES, FORMAT, packError, packResult, toFailure } from './format.js';
import { Ledger, type StoredRun } from './history.js';
import { Link, loadBullMq } from './link.js';
import { method } from './method.js';
import { aFiniteCount, aText, aWholeNumber, redisRules } from './rules.js';
import type { ScheduleOptions } from './types.js';

const NAME = 'schedule';
const aWholeDuration: Rule = ['a whole number of milliseconds, 0 or more', aWholeNumber[1], RangeError];

const scheduleRules: Record<string, Rule> = {
  ...redisRules,
  every: ['a whole number of milliseconds above 0', aFiniteCount[1], RangeError],
  cron: aText,
  timeZone: aText,
  offset: aWholeDuration,
  retryDelay: aWholeDuration,
  attempts: aCount,
  maxRunTime: aDuration,
  when: aFunction,
  keep: aCount,
};

function call(fn: Callable, argument: unknown): Promise<unknown> {
  return toPromise((done) => callAnyStyle(fn, undefined, upToCallback(fn, [argument]), done));
}

function checkTiming({ every, cron, timeZone = 'UTC', offset = 0 }: ScheduleOptions): RepeatOptions {
  check(NAME, 'exactly one of the options every and cron', !every !== !cron, ['given', Boolean]);
  if (every) {
    check(NAME, 'option offset', offset < every, ['less than every', Boolean, RangeError]);
    return { every, offset };
  }
  const timing = { pattern: cron, tz: timeZone };
  const { defaultRepeatStrategy } = loadBullMq(NAME);
  try {
    if (!defaultRepeatStrategy(Date.now(), timing)) throw new Error('it names no time to come');
  } catch (cause) {
    throw withCause(
      new RangeError(`${NAME}: option cron or timeZone is not valid: ${(cause as Error).message}`),
      cause,
    );
  }
  return timing;
}

export function openSchedule(name: string, given: ScheduleOptions, worker: Callable): object {
  const options = checkOptions(NAME, given, scheduleRules);
  check(NAME, 'worker', worker, aFunction);
  const { offset = 0, retryDelay, attempts = 3, maxRunTime = Infinity, when, keep = 20 } = options;
  const timing = checkTiming(options);
  const link: Link = new Link(NAME, name, options, {
    // BullMQ has an offset only for `every`.
    repeatStrategy: (now, repeat) => link.bull.defaultRepeatStrategy(now - offset, repeat)! + offset,
  });
  const { queue } = link;
  const ledger = new Ledger(queue.toKey('ledger'), keep);
  const retries = retryDelay === undefined ? {} : { attempts: Math.min(attempts, 1e9), backoff: retryDelay };

  /** Storing the same declaration again would drop a run that is due, so only a changed one is stored. */
  async function declare(): Promise<void> {
    const client = await queue.getBackend().client;
    // BullMQ takes an offset of 0 for none, and would start at once.
    const aligned = options.offset === 0 ? timing.every : undefined;
    const start = aligned && { startDate: Math.ceil(Date.now() / aligned) * aligned };
    const declaration = JSON.stringify({ format: FORMAT, ...timing, offset, aligned, ...retries });
    await queue.setGlobalConcurrency(1);
    const known = await client.hget(ledger.key, 'declaration');
    if (known === declaration && (await queue.getJobScheduler(NAME))) return;
    if (known && known !== declaration) await queue.removeJobScheduler(NAME);
    const opts = { ...retries, removeOnComplete: true, removeOnFail: true };
    await queue.upsertJobScheduler(
      NAME,
      { ...timing, ...start },
      { name: 'run', data: { format: FORMAT }, opts },
    );
    await client.hset(ledger.key, { declaration });
  }

  async function run(job: Job): Promise<void> {
    const history = await link.send((client) => ledger.read(client));
    if (!history.enabled) return;
    const startedAt = Date.now();
    const record = (outcome: Omit<StoredRun, 'startedAt' | 'endedAt'>): Promise<void> =>
      link
        .send((client) => ledger.record(client, { startedAt, endedAt: Date.now(), ...outcome }))
        .catch(link.trouble);
    let working: Promise<unknown> | undefined;
    const work = async (signal: AbortSignal): Promise<Parameters<typeof record>[0]> => {
      checkFormat(job.data);
      if (when && !(await call(when as Callable, history))) return { status: 'skipped' };
      signal.throwIfAborted();
      const { value, unfit } = packResult(
        await call(worker, { signal, attempt: job.attemptsMade + 1 }),
        DEFAULT_MAX_BYTES,
      );
      if (unfit) link.report(new Error(unfit));
      return { status: 'succeeded', result: value };
    };
    try {
      const error = `${NAME}: ${name} ran longer than ${maxRunTime} ms`;
      await record(
        await withTimeout((signal) => (working = work(signal)) as ReturnType<typeof work>, maxRunTime, {
          error,
        }),
      );
    } catch (error) {
      await record({ status: 'failed', error: packError(error) });
      link.report(error);
      // A run that was told to stop gets as long again to do so, before the next may start.
      await withTimeout(working!, maxRunTime).catch(ignore);
      throw toFailure(error);
    }
  }

  const declared = declare();
  link.work(run, 1, declared);

  return {
    ready: method(() => link.ask(() => declared)),
    disable: method(() => link.ask((client) => ledger.setEnabled(client, false))),
    enable: method(() => link.ask((client) => ledger.setEnabled(client, true))),
    history: method(() => link.ask((client) => ledger.read(client))),
    error: link.onError,
    remove: method(() =>
      link.ask(async (client) => {
        await declared;
        await queue.removeJobScheduler(NAME);
        await queue.drain(true);
        await client.del(ledger.key);
      }),
    ),
    close: method(() => link.close(link.inTime(declared).catch(ignore))),
  };
}
