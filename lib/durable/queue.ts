import { randomBytes } from 'node:crypto';
import type { Job } from 'bullmq';
import { invoke } from '../core/call.js';
import { guarded } from '../core/guard.js';
import { aCount, aDuration, aFunction, check, checkOptions, isOptions, type Rule } from '../core/check.js';
import { codedError } from '../core/errors.js';
import { modern } from '../core/policy.js';
import { toPromise } from '../core/promise.js';
import type { Callable } from '../core/types.js';
import { DrainWatch } from './drain.js';
import {
  checkFormat,
  DEFAULT_MAX_BYTES,
  FORMAT,
  fromFailure,
  packResult,
  storable,
  toFailure,
  type StoredTask,
} from './format.js';
import { Link } from './link.js';
import { method } from './method.js';
import { Outbox } from './outbox.js';
import { Results } from './results.js';
import { aFiniteCount, aWholeNumber, redisRules } from './rules.js';
import type { Counts, DurableQueueOptions, FailedTask, PushOptions, Wait } from './types.js';

const NAME = 'durableQueue';
const MAX_PRIORITY = 1_000_000;
/** BullMQ's priorities run from 1 to 2 ** 21 - 1, and it puts 0 before them all. Ours sit in the middle. */
const PRIORITY_SHIFT = 2 ** 20;

const queueRules: Record<string, Rule> = {
  ...redisRules,
  concurrency: aFiniteCount,
  globalConcurrency: aCount,
  attempts: aFiniteCount,
  backoff: aDuration,
  keep: aWholeNumber,
  maxBytes: aCount,
};

const pushRules: Record<string, Rule> = {
  priority: [
    `a whole number from -${MAX_PRIORITY} to ${MAX_PRIORITY}`,
    (value) => Number.isInteger(value) && Math.abs(value as number) <= MAX_PRIORITY,
    RangeError,
  ],
  wait: ['stored or result', (value) => value === 'stored' || value === 'result'],
};

/**
 * With ids of our own, a command that is sent again after a lost connection stores nothing twice.
 * They are shorter than UUIDs, for Redis writes each many times.
 */
function makeIds(): () => string {
  const instance = randomBytes(9).toString('base64url');
  let count = 0;
  return () => `${instance}.${(count++).toString(36)}`;
}

export function openQueue(name: string, worker: Callable | undefined, given: DurableQueueOptions): object {
  if (worker) check(NAME, 'worker', worker, aFunction);
  const options = checkOptions(NAME, given, queueRules);
  const {
    concurrency = 1,
    globalConcurrency,
    attempts = 1,
    backoff = 1000,
    keep = 1000,
    maxBytes = DEFAULT_MAX_BYTES,
  } = options;
  const link = new Link(NAME, name, options);
  const { queue } = link;
  const prepared = Promise.resolve(
    globalConcurrency &&
      (globalConcurrency < Infinity
        ? queue.setGlobalConcurrency(globalConcurrency)
        : queue.removeGlobalConcurrency()),
  );
  prepared.catch(link.trouble);
  const nextId = makeIds();
  const outbox = new Outbox(link, prepared);
  const results = new Results(link);
  const drain = new DrainWatch(link, async () => !outbox.sending && (await idle()) && !outbox.sending);
  const jobOptions = {
    removeOnComplete: keep ? { count: keep } : true,
    ...(attempts > 1 && { attempts, backoff: { type: 'exponential', delay: backoff }, stackTraceLimit: 1 }),
  };

  async function push(until: Wait, tasks: unknown, how: number | PushOptions | undefined): Promise<unknown> {
    const where = `${NAME}.push`;
    const { priority = 0, wait = until } = checkOptions(
      where,
      isOptions(how) ? how : { priority: how as number },
      pushRules,
    ) as PushOptions;
    if (link.closing) throw link.closedError();
    const isList = Array.isArray(tasks);
    // All are checked before any is stored.
    const copies = isList
      ? Array.from(tasks, (task, index) => storable(where, `tasks[${index}]`, task, maxBytes))
      : [storable(where, 'task', tasks, maxBytes)];
    const outcomes = copies.map((task) => {
      const opts = { jobId: nextId(), priority: priority + PRIORITY_SHIFT, ...jobOptions };
      const storing = outbox.store({ name: 'task', data: { format: FORMAT, task }, opts });
      drain.sawWork();
      return wait === 'result' ? results.of(opts.jobId, storing) : storing;
    });
    return isList ? Promise.all(outcomes) : outcomes[0];
  }

  async function process(job: Job<StoredTask>): Promise<unknown> {
    drain.sawWork();
    try {
      checkFormat(job.data);
      return packResult(
        await toPromise((done) => invoke(modern, worker!, undefined, [job.data.task], guarded(done))),
        maxBytes,
      );
    } catch (error) {
      throw toFailure(error);
    }
  }

  async function counts(): Promise<Counts> {
    const found = await link.ask(() =>
      queue.getJobCounts('waiting', 'prioritized', 'delayed', 'active', 'failed', 'completed'),
    );
    const { waiting, prioritized, paused = 0, delayed, active, failed, completed } = found;
    return { waiting: waiting + prioritized + paused, delayed, running: active, failed, completed };
  }

  async function idle(): Promise<boolean> {
    const { waiting, delayed, running } = await counts();
    return !(waiting + delayed + running);
  }

  async function failed(
    range: { offset?: number; limit?: number } | undefined,
  ): Promise<FailedTask<unknown>[]> {
    const { offset = 0, limit = 1000 } = checkOptions(`${NAME}.failed`, range, {
      offset: aWholeNumber,
      limit: aFiniteCount,
    });
    const jobs = await link.ask(() => queue.getJobs('failed', offset, offset + limit - 1, true));
    return jobs.filter(Boolean).map((job) => ({
      id: job.id!,
      task: (job.data as StoredTask).task,
      error: fromFailure(job.failedReason),
      attempts: job.attemptsMade,
      failedAt: job.finishedOn!,
    }));
  }

  async function retryOne(id: string): Promise<boolean> {
    return link.ask(async () => {
      const job = await queue.getJob(id);
      if (!job || !(await job.isFailed())) return false;
      await job.retry('failed', { resetAttemptsMade: true, resetAttemptsStarted: true });
      drain.sawWork();
      return true;
    });
  }

  async function retry(id: string | undefined): Promise<number> {
    if (id !== undefined) {
      check(`${NAME}.retry`, 'id', id, ['a string', (value) => typeof value === 'string']);
      if (await retryOne(id)) return 1;
      throw codedError(`${NAME}.retry: no failed task has the id ${id}`, 'ERR_DURABLE_UNKNOWN_TASK');
    }
    let count = 0;
    for (const each of await link.ask(() => queue.getRanges(['failed'], 0, -1, true)))
      count += Number(await retryOne(each));
    return count;
  }

  if (worker) {
    link
      .work(process, concurrency, prepared)
      .on('completed', (job, result) => results.succeeded(job.id!, result))
      .on('failed', (job, failure) => {
        if (!job?.finishedOn) return;
        results.failed(job.id!, failure.message);
        link.report(failure.cause ?? failure, (job.data as StoredTask | null)?.task);
      });
  }

  return {
    push: method((tasks: unknown, how?: number | PushOptions) => push('stored', tasks, how)),
    pushAsync: method((tasks: unknown, how?: number | PushOptions) => push('result', tasks, how)),
    pause: method(() => link.ask(() => queue.pause())),
    resume: method(() => link.ask(() => queue.resume())),
    drain: (handler?: () => void) => drain.listen(handler),
    error: link.onError,
    counts: method(counts),
    length: method(() => counts().then(({ waiting, delayed }) => waiting + delayed)),
    running: method(() => counts().then(({ running }) => running)),
    idle: method(idle),
    failed: method(failed),
    retry: method(retry),
    close: method(() => link.close(Promise.resolve(outbox.sending), () => results)),
  };
}
