import type { BackoffOptions, Job } from 'bullmq';
import { invoke } from '../../core/call/call.js';
import { guarded } from '../../core/call/guard.js';
import { toPromise } from '../../core/call/promise.js';
import { aCount, aDuration, aFunction, check, checkOptions, isOptions, type Rule } from '../../core/check.js';
import { mapObject } from '../../core/platform/keys.js';
import { defaultPolicy } from '../../core/policy.js';
import type { Callable } from '../../core/types.js';
import { close } from './close.js';
import { DrainWatch } from './drain.js';
import {
  checkFormat,
  DEFAULT_MAX_BYTES,
  packResult,
  pruning,
  taskIn,
  toFailure,
  type StoredTask,
} from './format.js';
import { listFailed, removeTask, retryFailed, type Range } from './kept-tasks.js';
import { storeLimits } from './limits.js';
import { Link } from './link.js';
import { method, reportingOutages } from './method.js';
import { Outbox } from './outbox.js';
import { makePush } from './push.js';
import { Results } from './results.js';
import { aFiniteCount, aText, aWait, aWholeNumber, redisRules } from './rules.js';
import { Runner, withinRunTime } from './runner.js';
import type { Run } from './running.js';
import { assignable, refusing } from './settings.js';
import type { CloseOptions, Counts, DurableQueueOptions, PushOptions } from './types.js';

const NAME = 'durableQueue';

const queueRules: Record<string, Rule> = {
  ...redisRules,
  concurrency: aFiniteCount,
  globalConcurrency: aCount,
  rateLimit: [
    '{ count, per }, both whole numbers above 0',
    (value) => isOptions(value) && aCount[1](value.count) && aFiniteCount[1](value.per),
  ],
  attempts: aFiniteCount,
  backoff: aWait,
  maxBackoff: aDuration,
  maxRunTime: aDuration,
  keep: aWholeNumber,
  maxBytes: aCount,
};

/** A key that asks for a limit which Redis does not keep is refused. Released programs may pass any other. */
function checkRateLimit(rateLimit: object = {}): void {
  for (const key of Object.keys(rateLimit).filter((each) => each !== 'count' && each !== 'per')) {
    const message = `${NAME}: option rateLimit has the unknown key ${key}; it takes count and per`;
    if (/key|weight/i.test(key)) throw new TypeError(message);
    process.emitWarning(message, { code: 'ASYNC_CLASSIC_UNKNOWN_SETTING' });
  }
}

/** BullMQ reads a job's options from this copy when the attempt ends, so what is stored stays as any release reads it. */
function adjustOptions(job: Job<StoredTask>, options: DurableQueueOptions): void {
  const maxBackoff = job.data.maxBackoff ?? options.maxBackoff ?? Infinity;
  const { delay = 0 } = (job.opts.backoff ?? {}) as BackoffOptions;
  if (delay * 2 ** job.attemptsMade > maxBackoff)
    job.opts.backoff = { type: 'fixed', delay: Math.ceil(maxBackoff) };
  if (options.keep !== undefined) job.opts.removeOnComplete = pruning(options.keep);
}

export function openQueue(name: string, worker: Callable | undefined, given: DurableQueueOptions): object {
  if (worker) check(NAME, 'worker', worker, aFunction);
  const options = checkOptions(NAME, given, queueRules);
  checkRateLimit(options.rateLimit);
  const { maxRunTime = Infinity, maxBytes = DEFAULT_MAX_BYTES } = options;
  const link = new Link(NAME, name, options);
  const { queue } = link;
  const limits = storeLimits(link, options);
  const outbox = new Outbox(link, limits, () => drain.sawWork());
  const results = new Results(link);
  const drain = new DrainWatch(link, async () => !outbox.sending && (await idle()) && !outbox.sending);
  const push = makePush(link, outbox, results, options);
  const runner = worker && new Runner(link, work, options);

  async function work(job: Job<StoredTask>, run: Run): Promise<unknown> {
    drain.sawWork();
    try {
      checkFormat(job.data);
      adjustOptions(job, options);
      const working = toPromise((done) =>
        invoke(defaultPolicy, worker!, undefined, [job.data.task], guarded(done)),
      );
      return packResult(await withinRunTime(link, run, maxRunTime, working), maxBytes);
    } catch (error) {
      throw toFailure(error);
    }
  }

  async function counts(): Promise<Counts> {
    const found = await link.ask(() =>
      queue.getJobCounts('waiting', 'prioritized', 'delayed', 'active', 'failed', 'completed'),
    );
    // A user's client may have `stringNumbers`.
    const {
      waiting,
      prioritized,
      paused = 0,
      delayed,
      active,
      failed,
      completed,
    } = mapObject(found, Number) as typeof found;
    return { waiting: waiting + prioritized + paused, delayed, running: active, failed, completed };
  }

  async function idle(): Promise<boolean> {
    const { waiting, delayed, running } = await counts();
    return !(waiting + delayed + running);
  }

  async function result(id: string): Promise<unknown> {
    check(`${NAME}.result`, 'id', id, aText);
    link.checkOpen();
    await outbox.sending;
    return results.ofKept(id);
  }

  async function retry(id: string | undefined): Promise<number> {
    const count = await retryFailed(link, id);
    if (count) drain.sawWork();
    return count;
  }

  async function finish(): Promise<void> {
    await outbox.sending;
    await results.close();
  }

  runner?.worker
    .on('completed', (job, stored) => results.succeeded(job.id!, stored))
    .on('failed', (job, failure) => {
      if (!job?.finishedOn) return;
      results.failed(job.id!, failure.message);
      link.report(failure.cause ?? failure, taskIn(job.data));
    });
  void limits.done.then(() => runner?.start());

  const methods = {
    push: reportingOutages(
      link,
      method((tasks: unknown, how?: number | PushOptions) => push('stored', tasks, how)),
    ),
    pushAsync: reportingOutages(
      link,
      method((tasks: unknown, how?: number | PushOptions) => push('result', tasks, how)),
    ),
    result: method(result),
    remove: method((id: string) => removeTask(link, id)),
    pause: method(() => link.ask(() => queue.pause())),
    resume: method(() => link.ask(() => queue.resume())),
    counts: method(counts),
    length: method(() => counts().then(({ waiting, delayed }) => waiting + delayed)),
    running: method(() => counts().then(({ running }) => running)),
    idle: method(idle),
    failed: method((range?: Range) => listFailed(link, range)),
    retry: method(retry),
    close: method((how?: CloseOptions) => close(link, runner, how, finish, () => results.giveUpUnstarted())),
  };
  return Object.defineProperties(methods, {
    ...refusing(NAME),
    drain: assignable(NAME, 'drain', (handler) => drain.listen(handler as () => void)),
    error: assignable(NAME, 'error', link.onError as Callable),
    concurrency: {
      enumerable: true,
      get: () => runner?.worker.concurrency ?? 0,
      set(count: number) {
        check(NAME, 'concurrency', runner, ['set on a queue that has a worker', Boolean]);
        check(NAME, 'concurrency', count, aFiniteCount);
        runner!.worker.concurrency = count;
      },
    },
  });
}
