import { NO_PROMISE, finish } from '../../core/call/finish.js';
import { guarded, type OnRepeat } from '../../core/call/guard.js';
import { Trampoline } from '../../core/call/trampoline.js';
import type { Policy } from '../../core/policy.js';
import { startTimer } from '../../core/schedule/timer.js';
import type { CallPromise, Callable, Deferral, Done, UserFunction } from '../../core/types.js';
import { firstOnly, onRepeatOf } from './policy.js';
import { callWithResults } from './task-with-results.js';
import type { Retry, RetryTask } from './types.js';

export interface Plan {
  times: number;
  interval: number;
  /** How to go on after an attempt that failed at once. */
  defer: Deferral;
  onRepeat: OnRepeat;
}

function keepTrying(policy: Policy, plan: Plan, task: Callable, results: unknown, done: Done): void {
  const end = firstOnly(policy, done);
  const trampoline = new Trampoline(done);
  const tryAgain = (): void => trampoline.run(tryOnce);
  const pause = (): unknown => (plan.interval > 0 ? startTimer(plan.interval, tryAgain) : tryAgain());
  let attempts = 0;
  /** The outcome of the last attempt that has one. A second callback of an earlier attempt does not replace it. */
  let latest = { attempt: 0, outcome: [] as unknown[] };

  function tryOnce(): void {
    const attempt = ++attempts;
    if (attempt > plan.times && attempt > 1) return end(...latest.outcome);
    let hasReturned = false;
    const afterAttempt = guarded((error, result) => {
      if (attempt >= latest.attempt) latest = { attempt, outcome: [error, result] };
      if (!error || attempt >= plan.times) end(...latest.outcome);
      else if (hasReturned) pause();
      else plan.defer(pause);
    }, plan.onRepeat);
    callWithResults(policy, task, results, afterAttempt);
    hasReturned = true;
  }

  tryAgain();
}

/** Retries now, or without a callback gives a task that does so when it is called or awaited. */
export function retryNowOrLater(
  policy: Policy,
  plan: Plan,
  task: UserFunction | undefined,
  callback: UserFunction | undefined,
): RetryTask<never> {
  const run = (done?: UserFunction, results?: unknown): CallPromise =>
    finish(policy, done, (end) => keepTrying(policy, plan, task!, results, end));
  if (callback) {
    run(callback);
    return NO_PROMISE;
  }
  const then: CallPromise['then'] = (...handlers) => run().then(...handlers);
  if (policy.returnsPromises) Object.defineProperty(run, 'then', { value: then });
  return run as typeof run & PromiseLike<never>;
}

const WAYS_TO_CALL = '(task), (task, callback), (times, task) or (times, task, callback)';

export function makeRetry(policy: Policy): Retry {
  return function (options: unknown, task?: UserFunction, callback?: UserFunction) {
    const length = arguments.length;
    if (length < 1 || length > 3) throw new Error(`Invalid arguments - must be either ${WAYS_TO_CALL}`);
    if (typeof options === 'function' && length < 3) [task, callback] = [options as UserFunction, task];
    if (typeof options === 'number') options = { times: options };
    if (typeof options === 'function') options = {};
    if (typeof options !== 'object')
      throw new Error(`Unsupported argument type for 'times': ${typeof options}`);
    const { times, interval } = options as Record<string, string>;
    const plan = {
      times: parseInt(times, 10) || 5,
      interval: parseInt(interval, 10) || 0,
      defer: policy.defer,
      onRepeat: onRepeatOf(policy),
    };
    return retryNowOrLater(policy, plan, task, callback);
  };
}
