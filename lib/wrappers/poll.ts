import { callAnyStyle } from '../core/call/any-style.js';
import { finish } from '../core/call/finish.js';
import { aDuration, aFunction, aSignal, check, checkOptions } from '../core/check.js';
import { defaultPolicy } from '../core/policy.js';
import type { AsyncResultCallback, OnResult } from '../core/public-types.js';
import { now } from '../core/schedule/clock.js';
import { Lifetime } from '../core/schedule/timer.js';
import type { Callable } from '../core/types.js';
import { optionsAndCallback } from './arguments.js';
import { anErrorOrText, timeoutError } from './with-timeout.js';

export interface WaitForOptions {
  /** How many milliseconds to keep trying. For ever, if left out. */
  timeout?: number;
  /** The pause between tries. 50 milliseconds if left out. */
  interval?: number;
  /** What to fail with when time is up: an error, or the message for one. */
  error?: Error | string;
  /** Aborting it fails the call with the signal's reason. */
  signal?: AbortSignal;
}

export interface RepeatOptions {
  /** Aborting it fails the call with the signal's reason. */
  signal?: AbortSignal;
}

/** A function that gives its result by callback, by promise, or by returning it. */
type Probe<Result> = (() => Result | PromiseLike<Result>) | ((callback: AsyncResultCallback<Result>) => void);
type Truthy<Value> = Exclude<Value, false | 0 | '' | null | undefined>;

/** Runs `task` until it fails or gives a result that `isFinal` accepts. */
function poll(
  task: Callable,
  isFinal: (result: unknown) => unknown,
  pauseAfter: (tookMs: number) => number,
  lifetime: Lifetime,
): void {
  const round = (): void => {
    const began = now();
    lifetime.run(() =>
      callAnyStyle(task, undefined, [], (error, result) => {
        if (error) lifetime.end(error);
        else if (isFinal(result)) lifetime.end(null, result);
        else lifetime.after(pauseAfter(Math.max(now() - began, 0)), round);
      }),
    );
  };
  round();
}

/**
 * Runs `test` again and again until its result is truthy. An error ends the wait.
 * @param test A function that returns a value or a promise, or takes a callback.
 * @param options {@link WaitForOptions}.
 * @returns The truthy result.
 * @example
 * let tries = 0;
 * await async.waitFor(() => ++tries === 3 && 'ready', { interval: 1, timeout: 60_000 }); // => 'ready'
 * @example
 * await async.waitFor(() => false, { timeout: 5, error: 'never ready' }).catch((error) => error.message); // => 'never ready'
 */
export function waitFor<Result>(test: Probe<Result>, options?: WaitForOptions): Promise<Truthy<Result>>;
export function waitFor<Result>(test: Probe<Result>, callback: OnResult<Truthy<Result>>): void;
export function waitFor<Result>(
  test: Probe<Result>,
  options: WaitForOptions | undefined,
  callback: OnResult<Truthy<Result>>,
): void;
export function waitFor(test: unknown, ...rest: unknown[]): unknown {
  const [options, callback] = optionsAndCallback<WaitForOptions>(rest);
  return finish(defaultPolicy, callback, (done) => {
    check('waitFor', 'test', test, aFunction);
    const rules = { timeout: aDuration, interval: aDuration, error: anErrorOrText, signal: aSignal };
    const { timeout = Infinity, interval = 50, error, signal } = checkOptions('waitFor', options, rules);
    const lifetime = new Lifetime(done, signal);
    // Made now, so that its stack shows the call.
    const failure = timeout < Infinity && timeoutError('waitFor', timeout, error);
    if (failure) lifetime.after(timeout, () => lifetime.end(failure));
    poll(test as Callable, Boolean, () => interval, lifetime);
  });
}

/**
 * Runs `task` now and then at an interval, until it fails or has a result other than `undefined`. Runs never
 * overlap.
 * @param ms The interval, in milliseconds.
 * @param task Called as `(callback)`.
 * @param options `signal` stops it.
 * @returns That result.
 * @example
 * let beats = 0;
 * await async.repeat(2, async () => (++beats === 3 ? 'enough' : undefined)); // => 'enough'
 */
export function repeat<Result>(
  ms: number,
  task: Probe<Result>,
  options?: RepeatOptions,
): Promise<Exclude<Result, void>>;
export function repeat<Result>(ms: number, task: Probe<Result>, callback: OnResult<Result>): void;
export function repeat<Result>(
  ms: number,
  task: Probe<Result>,
  options: RepeatOptions | undefined,
  callback: OnResult<Result>,
): void;
export function repeat(ms: number, task: unknown, ...rest: unknown[]): unknown {
  const [options, callback] = optionsAndCallback<RepeatOptions>(rest);
  return finish(defaultPolicy, callback, (done) => {
    check('repeat', 'ms', ms, aDuration);
    check('repeat', 'task', task, aFunction);
    const lifetime = new Lifetime(done, checkOptions('repeat', options, { signal: aSignal }).signal);
    poll(
      task as Callable,
      (result) => result !== undefined,
      (took) => Math.max(ms - took, 0),
      lifetime,
    );
  });
}
