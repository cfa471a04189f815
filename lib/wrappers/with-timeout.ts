import { callAnyStyle } from '../core/call/any-style.js';
import { deliver, isThenable } from '../core/call/call.js';
import { finish } from '../core/call/finish.js';
import { aDuration, anything, check, checkOptions, type Rule } from '../core/check.js';
import { codedError } from '../core/errors.js';
import { assign } from '../core/platform/built-ins.js';
import { defaultPolicy } from '../core/policy.js';
import type { Also, AsyncResultCallback, OnResult } from '../core/public-types.js';
import { Lifetime } from '../core/schedule/timer.js';
import { upToCallback } from '../core/style/style.js';
import type { Callable, Callback } from '../core/types.js';
import { optionsAndCallback } from './arguments.js';

export interface WithTimeoutOptions<Fallback = never> {
  /** The result when time is up, in place of an error. A function is called for it. */
  fallback?: Fallback | (() => Fallback | PromiseLike<Fallback>);
  /** What to fail with when time is up: an error, or the message for one. */
  error?: Error | string;
}

type Timeable<Result> =
  | PromiseLike<Result>
  | ((signal: AbortSignal, callback: AsyncResultCallback<Result>) => PromiseLike<Result>)
  | ((signal: AbortSignal, callback: AsyncResultCallback<Result>) => void)
  | Also<[callback: AsyncResultCallback<Result>], void>;

export const anErrorOrText: Rule = [
  'an error or a message',
  (value) => value && /^(?:string|object)$/.test(typeof value),
];
export const aTaskOrPromise: Rule = [
  'a function or a promise',
  (value) => typeof value === 'function' || isThenable(value),
];

export function timeoutError(
  name: string,
  ms: number,
  given: Error | string = `${name}: timed out after ${ms} ms`,
): Error {
  return typeof given === 'string' ? assign(codedError(given, 'ETIMEDOUT'), { name: 'TimeoutError' }) : given;
}

/**
 * Puts a time limit on a promise or a task.
 * @param task A promise, or a function that is called as `(signal)` or `(signal, callback)`. The signal aborts
 * when time is up.
 * @param ms The time limit, in milliseconds.
 * @param options {@link WithTimeoutOptions}.
 * @returns The result of the task. When time is up, it is the `fallback`, or else the call fails.
 * @example
 * await async.withTimeout((signal) => async.sleep(60_000, { signal }), 5, { fallback: 'late' }); // => 'late'
 * @example
 * await async.withTimeout(new Promise(() => {}), 5).catch((error) => error.code); // => 'ETIMEDOUT'
 */
export function withTimeout<Result, Fallback = never>(
  task: Timeable<Result>,
  ms: number,
  options?: WithTimeoutOptions<Fallback>,
): Promise<Result | Fallback>;
export function withTimeout<Result>(task: Timeable<Result>, ms: number, callback: OnResult<Result>): void;
export function withTimeout<Result, Fallback = never>(
  task: Timeable<Result>,
  ms: number,
  options: WithTimeoutOptions<Fallback> | undefined,
  callback: OnResult<Result | Fallback>,
): void;
export function withTimeout(task: unknown, ms: number, ...rest: unknown[]): unknown {
  const [given, callback] = optionsAndCallback<WithTimeoutOptions<unknown>>(rest);
  return finish(defaultPolicy, callback, (done) => {
    check('withTimeout', 'task', task, aTaskOrPromise);
    check('withTimeout', 'ms', ms, aDuration);
    const options = checkOptions('withTimeout', given, { fallback: anything, error: anErrorOrText });
    const controller = typeof AbortController === 'function' ? new AbortController() : undefined;
    const lifetime = new Lifetime(done);
    const end: Callback = (...outcome) => lifetime.end(...outcome);
    // Made now, so that its stack shows the call.
    const error = timeoutError('withTimeout', ms, options.error);
    let late = false;

    lifetime.after(ms, () => {
      const { fallback } = options;
      late = true;
      controller?.abort(error);
      if (!('fallback' in options)) end(error);
      else if (typeof fallback !== 'function') end(null, fallback);
      else lifetime.run(() => callAnyStyle(fallback as Callable, undefined, [], end));
    });
    const endInTime: Callback = (...outcome) => late || end(...outcome);
    lifetime.run(() => {
      if (isThenable(task)) deliver(task, endInTime);
      else
        callAnyStyle(
          task as Callable,
          undefined,
          upToCallback(task as Callable, [controller?.signal]),
          endInTime,
        );
    });
  });
}
