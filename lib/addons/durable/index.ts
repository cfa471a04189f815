import type { AsyncResultCallback, Iteratee } from '../../core/public-types.js';
import type { Callable } from '../../core/types.js';
import { openQueue } from './queue.js';
import { openSchedule } from './schedule.js';
import type { DurableQueue, DurableQueueOptions, Schedule, ScheduledRun, ScheduleOptions } from './types.js';

export { currentTask } from './running.js';
export type {
  CloseOptions,
  Counts,
  DurableQueue,
  DurableQueueOptions,
  FailedTask,
  History,
  PushOptions,
  RunningTask,
  RunRecord,
  Schedule,
  ScheduledRun,
  ScheduleOptions,
} from './types.js';

/**
 * Opens a queue that is stored in Redis, and shared by all processes that open the same name. Each task runs
 * at least once.
 * @param name The name of the queue, without a colon.
 * @param worker Called as `(task, callback)`. Without it, this process only pushes.
 * @param options {@link DurableQueueOptions}.
 * @returns A {@link DurableQueue}.
 * @example
 * const resize = durableQueue('resize', async ({ width }) => width / 2, { connection, concurrency: 4 });
 * await resize.pushAsync({ width: 800 }); // => 400
 * await resize.close();
 * @example
 * const jobs = durableQueue('parsing', async (text) => JSON.parse(text), { connection });
 * await jobs.pushAsync('{').catch((error) => error.name); // => 'SyntaxError'
 * await jobs.close();
 */
export function durableQueue<Item, Result>(
  name: string,
  worker: Iteratee<Item, Result>,
  options: DurableQueueOptions,
): DurableQueue<Item, Result>;
export function durableQueue<Item = unknown, Result = unknown>(
  name: string,
  ...rest: [options: DurableQueueOptions] | [worker: undefined | null, options: DurableQueueOptions]
): DurableQueue<Item, Result>;
export function durableQueue(name: string, ...rest: unknown[]): unknown {
  const [worker, options] = rest.length === 1 && typeof rest[0] !== 'function' ? [undefined, ...rest] : rest;
  return openQueue(name, worker as Callable | undefined, options as DurableQueueOptions);
}

/**
 * Declares a periodic job. However many instances declare it, each run happens on only one, after the last run
 * has ended.
 * @param name The name of the schedule, without a colon.
 * @param options {@link ScheduleOptions}.
 * @param worker Called as `({ signal, attempt }, callback)` for each run.
 * @returns A {@link Schedule}.
 * @example
 * const report = schedule('report', { cron: '0 6 * * *', connection }, async () => 'sent');
 * (await report.history()).enabled; // => true
 * await report.close();
 */
export function schedule(
  name: string,
  options: ScheduleOptions,
  worker: (run: ScheduledRun, callback: AsyncResultCallback<unknown>) => unknown,
): Schedule {
  return openSchedule(name, options, worker as Callable) as Schedule;
}
