import type { Job } from 'bullmq';
import { callAnyStyle } from '../../core/call/any-style.js';
import { toPromise } from '../../core/call/promise.js';
import { aCount, aDuration, aFunction, check, checkOptions, type Rule } from '../../core/check.js';
import { asError, codedError, withCause } from '../../core/errors.js';
import { upToCallback } from '../../core/style/style.js';
import type { Callable } from '../../core/types.js';
import { loadBullMq } from './bullmq.js';
import { close } from './close.js';
import { Declaration, type Times } from './declaration.js';
import { checkFormat, DEFAULT_MAX_BYTES, packError, packResult, toFailure } from './format.js';
import { Ledger, type StoredRun } from './history.js';
import { Link, pause } from './link.js';
import { method } from './method.js';
import { aFiniteCount, aText, aWholeNumber, redisRules } from './rules.js';
import { isFromClose, MAX_STALLS, Runner, withinRunTime } from './runner.js';
import type { Run } from './running.js';
import { assignable } from './settings.js';
import type { CloseOptions, History, ScheduleOptions } from './types.js';

type Outcome = Omit<StoredRun, 'startedAt' | 'endedAt'>;

const NAME = 'schedule';
const ASK_EVERY_MS = 500;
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
  waitUntil: aFunction,
  keep: aCount,
};

function call(fn: Callable, argument: unknown): Promise<unknown> {
  return toPromise((done) => callAnyStyle(fn, undefined, upToCallback(fn, [argument]), done));
}

function checkTimes(options: ScheduleOptions): Times {
  const { every, cron, timeZone = 'UTC', offset = 0 } = options;
  check(NAME, 'exactly one of the options every and cron', !every !== !cron, ['given', Boolean]);
  if (every) {
    check(NAME, 'option offset', offset < every, ['less than every', Boolean, RangeError]);
    return { every, offset, aligned: options.offset === 0 ? every : undefined };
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
  return { ...timing, offset };
}

export function openSchedule(name: string, given: ScheduleOptions, worker: Callable): object {
  const options = checkOptions(NAME, given, scheduleRules);
  check(NAME, 'worker', worker, aFunction);
  const { offset = 0, retryDelay, attempts = 3, maxRunTime = Infinity, when, waitUntil, keep = 20 } = options;
  const times = checkTimes(options);
  const link: Link = new Link(NAME, name, options, {
    // BullMQ has an offset only for `every`.
    repeatStrategy: (now, repeat) => link.bull.defaultRepeatStrategy(now - offset, repeat)! + offset,
  });
  const ledger = new Ledger(link.queue.toKey('ledger'), keep);
  const retries = retryDelay === undefined ? {} : { attempts: Math.min(attempts, 1e9), backoff: retryDelay };
  const declaration = new Declaration(link, ledger, times, retries);
  const runner = new Runner(link, runAndRecord, options);

  async function work(
    job: Job,
    { controller: { signal }, attempt }: Run,
    history: History,
  ): Promise<Outcome> {
    checkFormat(job.data);
    // BullMQ sets no such bound for a schedule.
    if (job.stalledCounter > MAX_STALLS) {
      const message = `${NAME}: a run of ${name} outlived more than ${MAX_STALLS} instances, and is given up`;
      throw Object.assign(codedError(message, 'ERR_DURABLE_STALLED'), { retry: false });
    }
    if (when && !(await call(when as Callable, history))) return { status: 'skipped' };
    signal.throwIfAborted();
    const { value, unfit } = packResult(await call(worker, { signal, attempt }), DEFAULT_MAX_BYTES);
    if (unfit) link.report(new Error(unfit));
    return { status: 'succeeded', result: value };
  }

  /** Holds a due run back until Redis replies and `waitUntil` holds. Gives nothing if the run is not to take place. */
  async function whenReady(run: Run): Promise<History | undefined> {
    for (;;) {
      try {
        const history = await link.send((client) => ledger.read(client));
        if (!history.enabled || (await declaration.isRemoved())) return undefined;
        if (!waitUntil || (await call(waitUntil as Callable, history))) return history;
      } catch (error) {
        link.trouble(asError(error) as Error);
      }
      await pause(ASK_EVERY_MS);
      if (link.closing || run.hasEnded) throw link.closedError();
    }
  }

  async function runAndRecord(job: Job, run: Run): Promise<void> {
    // BullMQ reads these from this copy when the attempt ends.
    Object.assign(job.opts, {
      attempts: retries.attempts ?? 1,
      backoff: { type: 'fixed', delay: retryDelay },
    });
    const history = await whenReady(run);
    if (!history) return;
    const startedAt = (declaration.lastRunAt = Date.now());

    async function record(outcome: Outcome): Promise<void> {
      const endedAt = Date.now();
      if (run.hasEnded) return;
      if (await declaration.isRemoved()) job.opts.attempts = 1;
      else await link.send((client) => ledger.record(client, { startedAt, endedAt, ...outcome }));
    }

    async function onFailure(error: unknown): Promise<void> {
      if (link.closing && isFromClose(error)) return;
      await record({ status: 'failed', error: packError(error) }).catch(link.trouble);
      if (!run.hasEnded) link.report(error);
    }

    try {
      const outcome = await withinRunTime(link, run, maxRunTime, work(job, run, history), onFailure);
      await record(outcome).catch(link.trouble);
    } catch (error) {
      throw toFailure(error);
    }
  }

  void declaration.setUp.done.then(() => runner.start());

  const methods = {
    ready: method(() => link.ask(async () => void (await declaration.setUp.ensure()))),
    disable: method(() => link.ask((client) => ledger.setEnabled(client, false))),
    enable: method(() => link.ask((client) => ledger.setEnabled(client, true))),
    history: method(() => link.ask((client) => ledger.read(client))),
    remove: method(() => link.ask(() => declaration.remove())),
    close: method((how?: CloseOptions) => close(link, runner, how, () => declaration.close())),
  };
  return Object.defineProperty(methods, 'error', assignable(NAME, 'error', link.onError as Callable));
}
