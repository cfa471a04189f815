// The options of a retry, and what they decide after a failed attempt. `retry` and the queues share this.
import { deliver, invoke, isThenable } from '../core/call/call.js';
import { guarded } from '../core/call/guard.js';
import { afterHook } from '../core/call/hook.js';
import { aDuration, aFunction, aSignal, check, type Rule } from '../core/check.js';
import { withCause } from '../core/errors.js';
import { stoppedWith } from '../core/iterate/stop.js';
import { adopt } from '../core/platform/built-ins.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import { needsCallback } from '../core/style/style.js';
import type { Callable, Callback, Keyed } from '../core/types.js';
import type { RetryOptions } from './types.js';

export const INVALID = 'Invalid arguments for async.retry';

/** How to retry, whichever way it was asked for. */
export interface Plan {
  times: number;
  /** The wait after that many attempts. */
  wait(attempts: number): number;
  errorFilter?: unknown;
  retryAfter?: unknown;
  /** How `errorFilter` and `retryAfter` are called. */
  callOption: typeof callAtOnce;
  signal?: AbortSignal;
  onRetry?: RetryOptions<unknown>['onRetry'];
}

export type Planner = (name: string, options: unknown) => Plan;

/** As in async, a promise counts as a yes. */
function callAtOnce(option: Callable, args: unknown[], callback: Callback): void {
  callback(null, option(...args));
}

function callInAnyStyle(option: Callable, args: unknown[], callback: Callback): void {
  const takesCallback = option.length > args.length && needsCallback(option, args.length, true);
  if (takesCallback) return void invoke(defaultPolicy, option, undefined, args, guarded(callback));
  const returned = option(...args);
  if (isThenable(returned)) deliver(adopt(returned), callback);
  else callback(null, returned);
}

/** Reads the options that async has, as leniently as async does. */
export function classicPlan(options: unknown): Plan {
  if (typeof options === 'number' || typeof options === 'string') options = { times: options };
  if (typeof options !== 'object' || !options) throw new Error(INVALID);
  const { times, interval, errorFilter } = options as RetryOptions;
  const wait = typeof interval === 'function' ? interval : () => Number(interval) || 0;
  return { times: Number(times) || 5, wait, errorFilter, callOption: callAtOnce };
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

export const defaultPlan: Planner = (name, options) => {
  const plan = {
    ...classicPlan(options),
    callOption: callInAnyStyle,
    retryAfter: (options as Keyed).retryAfter,
  };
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

/** The side of a call or of a queued task that a plan steers. */
export interface Attempts {
  /** Runs a step that calls the user's options. */
  run(step: () => void): void;
  /** Ends with the failure of one of those. */
  fail(hookError: unknown): void;
  /** Ends with the error of the attempt. */
  giveUp(): void;
  /** Is told the wait that `retryAfter` has asked for, before `onRetry` is. */
  onRetryAfter?(ms: number): void;
  retry(ms: number, isFromRetryAfter: boolean): void;
}

/** Decides what follows a failed attempt. `count` is the number of attempts so far. */
export function afterFailure(
  policy: Policy,
  plan: Plan,
  error: unknown,
  count: number,
  attempts: Attempts,
): void {
  /** Goes on with the result of an option, or with `otherwise` if that option is no function. */
  function callOption(
    option: unknown,
    args: unknown[],
    otherwise: unknown,
    proceed: (result: unknown) => void,
  ): void {
    if (typeof option !== 'function') return proceed(otherwise);
    plan.callOption(option as Callable, args, (hookError, result) => {
      if (hookError) return attempts.fail(hookError);
      if (policy.detectsStyle) afterHook(result, (rejection) => rejection && attempts.fail(rejection));
      attempts.run(() => proceed(result));
    });
  }

  function waitAndRetry(asked: unknown): void {
    const isAsked = asked !== undefined && asked !== null && !(asked !== asked);
    if (isAsked && typeof asked !== 'number')
      return attempts.fail(
        withCause(new TypeError('retry: option retryAfter must give a number of milliseconds'), error),
      );
    const wait = isAsked ? Math.max(asked as number, 0) : plan.wait(count);
    const pause = (hookError: unknown): void =>
      hookError ? attempts.fail(hookError) : attempts.retry(wait, isAsked);
    if (isAsked) attempts.onRetryAfter?.(wait);
    if (!afterHook(plan.onRetry?.(error, count, wait), pause)) pause(null);
  }

  attempts.run(() => {
    if (stoppedWith(error) || count >= plan.times) return attempts.giveUp();
    callOption(plan.errorFilter, [error], true, (isWorthAnother) =>
      isWorthAnother ? callOption(plan.retryAfter, [error, count], null, waitAndRetry) : attempts.giveUp(),
    );
  });
}
