import { invoke } from '../core/call.js';
import { aDuration, aFunction, anything, aSignal, checkOptions, type Rule } from '../core/check.js';
import { finish, typed } from '../core/finish.js';
import { modern, relayed, type Policy } from '../core/policy.js';
import { Lifetime } from '../core/timer.js';
import type { Callable, Callback, Rescue } from '../core/types.js';
import type { Retry, Retryable, RetryOptions } from './types.js';

const INVALID = 'Invalid arguments for async.retry';

/** How to retry, whichever way it was asked for. */
export interface Plan {
  times: number;
  /** The wait after that many attempts. */
  wait(attempts: number): number;
  errorFilter?: unknown;
  signal?: AbortSignal;
  onRetry?: RetryOptions<unknown>['onRetry'];
}

export type Planner = (name: string, options: unknown) => Plan;

/** Reads the options that async has, as leniently as async does. */
export function classicPlan(options: unknown): Plan {
  if (typeof options === 'number' || typeof options === 'string') options = { times: options };
  if (typeof options !== 'object' || !options) throw new Error(INVALID);
  const { times, interval, errorFilter } = options as RetryOptions;
  const wait = typeof interval === 'function' ? interval : () => Number(interval) || 0;
  return { times: Number(times) || 5, wait, errorFilter };
}

const addedRules: Record<string, Rule> = {
  factor: ['a number, 1 or more', (value) => typeof value === 'number' && value >= 1, RangeError],
  maxInterval: aDuration,
  jitter: [
    'true, false or a number from 0 to 1',
    (value) => typeof value === 'boolean' || (typeof value === 'number' && value >= 0 && value <= 1),
    RangeError,
  ],
  signal: aSignal,
  onRetry: aFunction,
};

const modernPlan: Planner = (name, options) => {
  const plan = classicPlan(options);
  // async ignores keys that it does not know, so only a caller who uses our additions is held to the list.
  if (!Object.keys(addedRules).some((key) => key in Object(options))) return plan;
  const rules = {
    ...addedRules,
    times: anything,
    interval: anything,
    errorFilter: anything,
    arity: anything,
  };
  const {
    factor = 1,
    maxInterval = Infinity,
    jitter = 0,
    signal,
    onRetry,
  } = checkOptions(name, options as RetryOptions<unknown>, rules);
  const wait = (attempts: number): number =>
    Math.min(plan.wait(attempts) * factor ** (attempts - 1) || 0, maxInterval) *
    (1 - +jitter * Math.random());
  return { ...plan, wait, signal, onRetry };
};

function keepTrying(
  policy: Policy,
  plan: Plan,
  call: (callback: Callback) => void,
  done: Callback,
  rescue?: Rescue,
): void {
  const lifetime = new Lifetime(done, plan.signal);
  const { errorFilter } = plan;
  let attempts = 0;

  const afterAttempt: Callback = (...outcome) => {
    const [error] = outcome;
    if (error === false && policy.falseCancels) return void lifetime.release();
    let givesUp = false;
    lifetime.run(rescue, () => {
      givesUp =
        !error || ++attempts >= plan.times || (typeof errorFilter === 'function' && !errorFilter(error));
      if (givesUp) return;
      const wait = plan.wait(attempts);
      plan.onRetry?.(error, attempts, wait);
      lifetime.after(wait, tryOnce);
    });
    if (givesUp) lifetime.end(...relayed(policy, outcome));
  };
  const tryOnce = (): void => lifetime.run(rescue, () => call(afterAttempt));
  tryOnce();
}

export function makeRetry<Modern>(policy: Policy, planner: Planner): Retry<Modern> {
  return typed((...args: unknown[]) => {
    if (args.length < 3 && typeof args[0] === 'function') args.unshift({});
    const [options, task, callback] = args;
    const plan = planner('retry', options);
    if (typeof task !== 'function') throw new Error(INVALID);
    const call = (afterAttempt: Callback): void =>
      invoke(policy, task as Callable, undefined, [], afterAttempt);
    return finish(policy, callback, (done, rescue) => keepTrying(policy, plan, call, done, rescue));
  });
}

/** `argumentCount` says how many arguments are the task's own, even if the last of them is a function. */
export function makeRetryable<Modern>(
  policy: Policy,
  planner: Planner,
  argumentCount: (task: Callable, options: { arity?: number }) => number,
): Retryable<Modern> {
  return typed((first: unknown, second: unknown) => {
    const task = (second || first) as Callable;
    const options = (second && first) || {};
    const count = argumentCount(task, options);
    const plan = planner('retryable', options);
    return function (this: unknown, ...args: unknown[]) {
      const callback =
        args.length > count && typeof args[args.length - 1] === 'function' ? args.pop() : undefined;
      const call = (afterAttempt: Callback): void => invoke(policy, task, this, args, afterAttempt);
      return finish(policy, callback, (done, rescue) => keepTrying(policy, plan, call, done, rescue));
    };
  });
}

/**
 * Runs `task` until it succeeds, 5 times at most unless a number or options come first.
 * @example
 * let calls = 0;
 * const flaky = (callback) => callback(++calls < 3 ? new Error('busy') : null, calls);
 * await async.retry({ times: 4, interval: 2, factor: 2, jitter: true }, flaky); // => 3
 */
export const retry: Retry = makeRetry(modern, modernPlan);

/**
 * Makes a function that calls `task` with its arguments, and retries it as `retry` does.
 * @example
 * let calls = 0;
 * const load = async.retryable(3, (id, callback) => callback(++calls < 2 ? new Error('busy') : null, id));
 * await load(7); // => 7
 */
export const retryable: Retryable = makeRetryable(modern, modernPlan, (task, { arity }) => {
  const callbacks = modern.isAsync(task, 0) ? 0 : 1;
  return (arity || task.length) - callbacks;
});
