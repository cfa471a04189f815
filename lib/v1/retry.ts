import { guarded } from '../core/call.js';
import { attempt, finish, typed } from '../core/finish.js';
import { startTimer } from '../core/timer.js';
import type { Callable, Callback, Rescue } from '../core/types.js';
import { defer } from './exported.js';
import { calls } from './policy.js';
import { callWithResults } from './task-with-results.js';
import type { Retry } from './types.js';

const FORMS = '(task), (task, callback), (times, task) or (times, task, callback)';

interface Plan {
  times: number;
  interval: number;
}

function readPlan(options: unknown): Plan {
  if (typeof options === 'number') options = { times: options };
  if (typeof options !== 'object')
    throw new Error(`Unsupported argument type for 'times': ${typeof options}`);
  const { times, interval } = options as Record<string, string>;
  return { times: parseInt(times, 10) || 5, interval: parseInt(interval, 10) || 0 };
}

function keepTrying(
  { times, interval }: Plan,
  task: Callable,
  results: unknown,
  done: Callback,
  rescue?: Rescue,
): void {
  const pause = (): unknown => (interval > 0 ? startTimer(interval, tryOnce) : tryOnce());
  function tryOnce(): void {
    let returned = false;
    const afterAttempt = guarded((error, result) => {
      if (!error || --times <= 0) done(error, result);
      else if (returned) pause();
      else defer(pause);
    });
    attempt(rescue, () => callWithResults(task, results, afterAttempt));
    returned = true;
  }
  tryOnce();
}

/**
 * Runs `task` until it succeeds, 5 times at most unless a number or `{ times, interval }` comes first.
 * Without a callback it gives a task, for `auto` or `series`, which runs when it is called or awaited.
 * @example
 * let calls = 0;
 * const task = async.retry(3, (callback) => callback(++calls < 3 ? 'busy' : null, calls));
 * await async.series([task]); // => [3]
 */
export const retry: Retry = typed((...args: unknown[]) => {
  if (args.length < 1 || args.length > 3) throw new Error(`Invalid arguments - must be either ${FORMS}`);
  if (typeof args[0] === 'function') args = args.length < 3 ? [{}, ...args] : [{}, ...args.slice(1)];
  const [options, task, callback] = args;
  const plan = readPlan(options);
  const run = (done?: unknown, results?: unknown): Promise<unknown> | undefined =>
    finish(calls, done, (end, rescue) => keepTrying(plan, task as Callable, results, end, rescue));
  if (callback) return run(callback);
  return Object.defineProperty(run, 'then', { value: (...handlers: []) => run()!.then(...handlers) });
});
