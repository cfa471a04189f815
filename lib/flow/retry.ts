import { adopt } from '../core/platform/built-ins.js';
import { deliver, invoke, isThenable } from '../core/call/call.js';
import { aDuration, aFunction, aSignal, check, type Rule } from '../core/check.js';
import { withCause } from '../core/errors.js';
import { finish, forwarded, typed } from '../core/call/finish.js';
import { guarded } from '../core/call/guard.js';
import { afterHook } from '../core/call/hook.js';
import { modern, relayed, type Policy } from '../core/policy.js';
import { stoppedWith } from '../core/iterate/stop.js';
import { isPromisified, markOrigin } from '../core/style/marks.js';
import { needsCallback } from '../core/style/style.js';
import { Lifetime } from '../core/schedule/timer.js';
import type { Callable, Callback, Done, Keyed } from '../core/types.js';
import type { Retry, Retryable, RetryOptions } from './types.js';

const INVALID = 'Invalid arguments for async.retry';

/** How to retry, whichever way it was asked for. */
export interface Plan {
  times: number;
  /** The wait after that many attempts. */
  wait(attempts: number): number;
  errorFilter?: unknown;
  retryAfter?: unknown;
  /** How `errorFilter` and `retryAfter` are called. */
  ask: typeof askAtOnce;
  signal?: AbortSignal;
  onRetry?: RetryOptions<unknown>['onRetry'];
}

export type Planner = (name: string, options: unknown) => Plan;

/** As in async, a promise counts as a yes. */
function askAtOnce(question: Callable, args: unknown[], answer: Callback): void {
  answer(null, question(...args));
}

function askInAnyStyle(question: Callable, args: unknown[], answer: Callback): void {
  const takesCallback = question.length > args.length && needsCallback(question, args.length, true);
  if (takesCallback) return void invoke(modern, question, undefined, args, guarded(answer));
  const returned = question(...args);
  if (isThenable(returned)) deliver(adopt(returned), answer);
  else answer(null, returned);
}

/** Reads the options that async has, as leniently as async does. */
export function classicPlan(options: unknown): Plan {
  if (typeof options === 'number' || typeof options === 'string') options = { times: options };
  if (typeof options !== 'object' || !options) throw new Error(INVALID);
  const { times, interval, errorFilter } = options as RetryOptions;
  const wait = typeof interval === 'function' ? interval : () => Number(interval) || 0;
  return { times: Number(times) || 5, wait, errorFilter, ask: askAtOnce };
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
  const plan = { ...classicPlan(options), ask: askInAnyStyle, retryAfter: (options as Keyed).retryAfter };
  // Programs hand async whole settings objects, so keys that are not ours are left alone.
  const added = Object.keys(addedRules).filter((key) => (options as Keyed)[key] !== undefined);
  if (!added.length) return plan;
  for (const key of added) check(name, `option ${key}`, (options as Keyed)[key], addedRules[key]);
  const {
    factor = 1,
    maxInterval = Infinity,
    jitter = 0,
    signal,
    onRetry,
  } = options as RetryOptions<unknown>;
  const wait = (attempts: number): number =>
    Math.min(plan.wait(attempts) * factor ** (attempts - 1) || 0, maxInterval) *
    (1 - +jitter * Math.random());
  return { ...plan, wait, signal, onRetry };
};

function keepTrying(policy: Policy, plan: Plan, call: (callback: Callback) => void, done: Done): void {
  const lifetime = new Lifetime(done, plan.signal);
  const end: Callback = policy.endsOnce ? (...outcome) => lifetime.end(...outcome) : done;
  let attempts = 0;

  /** A hook's failure ends the call, and once that is over it is an uncaught exception. */
  function fail(hookError: unknown): void {
    if (lifetime.ended) throw hookError;
    lifetime.end(hookError);
  }

  /** Goes on with the answer of an option, or with `otherwise` if that option is no function. */
  function ask(
    question: unknown,
    args: unknown[],
    otherwise: unknown,
    proceed: (answer: unknown) => void,
  ): void {
    if (typeof question !== 'function') return proceed(otherwise);
    plan.ask(question as Callable, args, (error, answer) => {
      if (error) return fail(error);
      if (policy.detectsStyle) afterHook(answer, (hookError) => hookError && fail(hookError));
      lifetime.run(() => proceed(answer));
    });
  }

  function waitAndRetry(error: unknown, asked: unknown): void {
    const isAsked = asked !== undefined && asked !== null && !(asked !== asked);
    if (isAsked && typeof asked !== 'number')
      return fail(
        withCause(new TypeError('retry: option retryAfter must give a number of milliseconds'), error),
      );
    const wait = isAsked ? Math.max(asked as number, 0) : plan.wait(attempts);
    const pause = (hookError: unknown): void => (hookError ? fail(hookError) : lifetime.after(wait, tryOnce));
    if (!afterHook(plan.onRetry?.(error, attempts, wait), pause)) pause(null);
  }

  const afterAttempt: Callback = (...outcome) => {
    const error = outcome[0];
    if (error === false && policy.falseCancels) return void (policy.endsOnce && lifetime.release());
    const report = (): void => end(...relayed(policy, outcome));
    lifetime.run(() => {
      if (!error || stoppedWith(error) || ++attempts >= plan.times) return report();
      ask(plan.errorFilter, [error], true, (isWorthAnother) => {
        if (isWorthAnother)
          ask(plan.retryAfter, [error, attempts], null, (asked) => waitAndRetry(error, asked));
        else report();
      });
    });
  };
  const tryOnce = (): void => lifetime.run(() => call(afterAttempt));
  tryOnce();
}

export function makeRetry<Modern>(policy: Policy, planner: Planner): Retry<Modern> {
  return typed(function (options: unknown, task: unknown, callback: unknown) {
    if (arguments.length < 3 && typeof options === 'function')
      [options, task, callback] = [{}, options, task];
    const plan = planner('retry', options);
    if (typeof task !== 'function') throw new Error(INVALID);
    const call = (afterAttempt: Callback): unknown =>
      invoke(policy, task as Callable, undefined, [], afterAttempt);
    return finish(policy, callback, (done) => keepTrying(policy, plan, call, done));
  });
}

/** How many arguments are the task's own, even if the last of them is a function. */
export function declaredArguments(task: Callable, { arity }: { arity?: number }): number {
  // What `util.promisify` makes still declares the callback that it does not take.
  if (!arity && isPromisified(task)) return 0;
  return (arity || task.length) - (modern.isAsync(task, Infinity) ? 0 : 1);
}

export function makeRetryable<Modern>(
  policy: Policy,
  planner: Planner,
  argumentCount: typeof declaredArguments,
): Retryable<Modern> {
  return typed(function (first: unknown, second: unknown) {
    const task = (second || first) as Callable;
    const options = (second && first) || {};
    const count = argumentCount(task, options);
    const plan = planner('retryable', options);
    const retrying: Callable = function (...args) {
      const endsInCallback = args.length > count && typeof args[args.length - 1] === 'function';
      const callback = endsInCallback || !policy.returnsPromises ? args.pop() : undefined;
      const call = (afterAttempt: Callback): unknown =>
        invoke(policy, task, forwarded(policy, this), args, afterAttempt);
      return finish(policy, callback, (done) => keepTrying(policy, plan, call, done));
    };
    return policy.detectsStyle ? markOrigin(retrying, task) : retrying;
  });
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
export const retry: Retry = makeRetry(modern, modernPlan);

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
export const retryable: Retryable = makeRetryable(modern, modernPlan, declaredArguments);
