import { invoke } from '../core/call/call.js';
import { finish, forwarded } from '../core/call/finish.js';
import { defaultPolicy, relayed, type Policy } from '../core/policy.js';
import { Lifetime } from '../core/schedule/timer.js';
import { isPromisified, markOrigin } from '../core/style/marks.js';
import type { Awaitable, Callable, Callback, Done, UserFunction } from '../core/types.js';
import type { Plan, Planner } from './retry-plan.js';
import { afterFailure, defaultPlan, INVALID } from './retry-plan.js';
import type { Retry, Retryable } from './types.js';

function keepTrying(policy: Policy, plan: Plan, call: (callback: Callback) => void, done: Done): void {
  const lifetime = new Lifetime(done, plan.signal);
  const end: Callback = policy.endsOnce ? (...outcome) => lifetime.end(...outcome) : done;
  let failures = 0;

  const afterAttempt: Callback = (...outcome) => {
    const error = outcome[0];
    if (error === false && policy.falseCancels) return void (policy.endsOnce && lifetime.release());
    const report = (): void => end(...relayed(policy, outcome));
    if (!error) return lifetime.run(report);
    afterFailure(policy, plan, error, ++failures, {
      run: (step) => lifetime.run(step),
      fail(hookError) {
        // Once the call is over, a hook's failure is an uncaught exception.
        if (lifetime.ended) throw hookError;
        lifetime.end(hookError);
      },
      giveUp: report,
      retry: (ms) => lifetime.after(ms, tryOnce),
    });
  };
  const tryOnce = (): void => lifetime.run(() => call(afterAttempt));
  tryOnce();
}

export function makeRetry<HasAdditions>(policy: Policy, planner: Planner): Retry<HasAdditions> {
  return function (options: unknown, task?: UserFunction, callback?: UserFunction) {
    if (arguments.length < 3 && typeof options === 'function')
      [options, task, callback] = [{}, options as UserFunction, task];
    const plan = planner('retry', options);
    if (typeof task !== 'function') throw new Error(INVALID);
    const call = (afterAttempt: Callback): unknown => invoke(policy, task, undefined, [], afterAttempt);
    return finish(policy, callback, (done) => keepTrying(policy, plan, call, done));
  };
}

/** How many arguments are the task's own, even if the last of them is a function. */
export function declaredArguments(task: Callable, { arity }: { arity?: number }): number {
  // What `util.promisify` makes still declares the callback that it does not take.
  if (!arity && isPromisified(task)) return 0;
  return (arity || task.length) - (defaultPolicy.isAsync(task, Infinity) ? 0 : 1);
}

export function makeRetryable<HasAdditions>(
  policy: Policy,
  planner: Planner,
  argumentCount: typeof declaredArguments,
): Retryable<HasAdditions> {
  return function (first: number | object, second?: UserFunction) {
    const task = (second || first) as Callable;
    const options = ((second && first) || {}) as object;
    const count = argumentCount(task, options);
    const plan = planner('retryable', options);
    const retrying: Awaitable = function (...args) {
      const endsInCallback = args.length > count && typeof args[args.length - 1] === 'function';
      const callback = endsInCallback || !policy.returnsPromises ? args.pop() : undefined;
      const call = (afterAttempt: Callback): unknown =>
        invoke(policy, task, forwarded(policy, this), args, afterAttempt);
      return finish(policy, callback, (done) => keepTrying(policy, plan, call, done));
    };
    return policy.detectsStyle ? markOrigin(retrying, task) : retrying;
  };
}

/**
 * Runs `task` until it succeeds, or until the attempts are used up.
 * @param options How many attempts to make, or an object of {@link RetryOptions}. The default is 5 attempts
 * without a wait.
 * @param task Called as `(callback)` for each attempt.
 * @returns The result of the attempt that succeeded. Otherwise the call fails with the last error.
 * @example
 * let calls = 0;
 * const flaky = (callback) => callback(++calls < 3 ? new Error('busy') : null, calls);
 * await async.retry({ times: 4, interval: 2, factor: 2, jitter: true }, flaky); // => 3
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * await async.retry(2, fail).catch((error) => error.message); // => 'offline'
 */
export const retry: Retry = makeRetry(defaultPolicy, defaultPlan);

/**
 * Wraps `task` so that each call is retried, as by `retry`.
 * @param options How many attempts to make, or an object of {@link RetryOptions}. The default is 5 attempts
 * without a wait.
 * @param task Called as `(...args, callback)` for each attempt.
 * @returns A function that takes the same arguments as `task`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * let calls = 0;
 * const load = async.retryable(3, (id, callback) => callback(++calls < 2 ? new Error('busy') : null, id));
 * await load(7); // => 7
 */
export const retryable: Retryable = makeRetryable(defaultPolicy, defaultPlan, declaredArguments);
