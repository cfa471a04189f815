import { inCurrentContext, keepingContext } from '../core/call/context.js';
import { notifyAll, wrapperOf } from '../core/call/finish.js';
import { aBoolean, aDuration, aFunction, check, checkOptions } from '../core/check.js';
import { assign } from '../core/platform/built-ins.js';
import { defaultPolicy } from '../core/policy.js';
import type { AnyFunction } from '../core/public-types.js';
import { now } from '../core/schedule/clock.js';
import { pacedDeferral } from '../core/schedule/pace.js';
import { startTimer } from '../core/schedule/timer.js';
import type { Callable, Done } from '../core/types.js';
import { cancelCall, cancellable, cancellationOf, type Flushable } from './cancellations.js';
import { startCall } from './in-flight.js';

export interface EdgeOptions {
  /** Whether the first call of a burst runs at once. */
  leading?: boolean;
  /** Whether the last call of a burst runs at its end. */
  trailing?: boolean;
}

export type Debounced<Fn> = Flushable<Fn>;

/** One call of the function, with all who are to get its outcome. */
interface Run {
  start(): void;
  callers: Done[];
  outcome?: unknown[];
}

function runOf(fn: Callable, self: unknown, args: unknown[], callers: Done[]): Run {
  const keep = (outcome: unknown[]): unknown => (run.outcome = outcome);
  const run: Run = { callers, start: () => startCall(defaultPolicy, fn, { self, args, callers, keep }) };
  return run;
}

function inBursts<Fn>(
  name: 'debounce' | 'throttle',
  fn: Callable,
  ms: number,
  options?: EdgeOptions,
): Debounced<Fn> {
  check(name, 'fn', fn, aFunction);
  check(name, 'ms', ms, aDuration);
  const rules = { leading: aBoolean, trailing: aBoolean };
  const { leading = name === 'throttle', trailing = true } = checkOptions(name, options, rules);
  check(name, 'option leading or trailing', leading || trailing, ['true', Boolean]);
  const isThrottle = name === 'throttle';
  const defer = pacedDeferral(defaultPolicy);
  let stopTimer: (() => void) | undefined;
  let closesAt = 0;
  let waiting: Run | undefined;
  let leader: Run | undefined;

  function openWindow(): void {
    stopTimer?.();
    stopTimer = startTimer(ms, closeWindow);
    if (isThrottle) closesAt = now() + ms;
  }

  function takeWaiting(): Run | undefined {
    const run = waiting;
    stopTimer?.();
    stopTimer = waiting = leader = undefined;
    return run;
  }

  function closeWindow(): void {
    const run = takeWaiting();
    if (!run) return;
    if (isThrottle) openWindow();
    leader = run;
    run.start();
  }

  /** With nothing to run, a throttle's window stays as it is. */
  function flush(): void {
    if (waiting || !isThrottle) closeWindow();
  }

  function cancel(): void {
    const error = cancellationOf(name);
    notifyAll(takeWaiting()?.callers ?? [], (done) => cancelCall(done, error));
  }

  function wait(self: unknown, args: unknown[], done: Done): void {
    if (trailing) {
      // It runs with the arguments of the latest caller, and so in that caller's context.
      waiting = runOf(fn, self, args, waiting?.callers ?? []);
      waiting.start = inCurrentContext(waiting.start);
    }
    const { callers, outcome } = (waiting ?? leader)!;
    if (outcome) defer(() => done(...outcome));
    else callers.push(keepingContext(done));
  }

  const wrapper = wrapperOf(cancellable, fn, (self, args, done) => {
    // A busy thread keeps the timer from ringing.
    const isOverdue = isThrottle && !!stopTimer && ms > 0 && now() >= closesAt;
    if (isOverdue && !waiting) takeWaiting();
    const opensBurst = !stopTimer;
    if (opensBurst || !isThrottle) openWindow();
    if (opensBurst && leading) return (leader = runOf(fn, self, args, [done])).start();
    wait(self, args, done);
    if (isOverdue && !opensBurst) closeWindow();
  });
  return assign(wrapper, { flush, cancel }) as unknown as Debounced<Fn>;
}

/**
 * Runs `fn` with the latest arguments once the calls have paused. Every caller of a burst receives the outcome
 * of that run.
 * @param ms How long the pause must be, in milliseconds.
 * @param options {@link EdgeOptions}. By default `leading` is false and `trailing` is true.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise. It also has `flush()` and `cancel()`.
 * @example
 * const search = async.debounce(async (text) => `results for ${text}`, 5);
 * await Promise.all([search('a'), search('ab')]); // => ['results for ab', 'results for ab']
 */
export function debounce<Fn extends AnyFunction>(fn: Fn, ms: number, options?: EdgeOptions): Debounced<Fn> {
  return inBursts('debounce', fn as unknown as Callable, ms, options);
}

/**
 * Runs `fn` at most once in each window of time. Callers in between share the run at the end of the window.
 * With `trailing: false` they share the one at its start.
 * @param ms The length of the window, in milliseconds.
 * @param options {@link EdgeOptions}. By default both are true.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise. It also has `flush()` and `cancel()`.
 * @example
 * const report = async.throttle(async (percent) => percent, 60_000);
 * const reported = Promise.all([report(10), report(20), report(30)]);
 * report.flush(); // In place of waiting a minute.
 * report.cancel();
 * await reported; // => [10, 30, 30]
 */
export function throttle<Fn extends AnyFunction>(fn: Fn, ms: number, options?: EdgeOptions): Debounced<Fn> {
  return inBursts('throttle', fn as unknown as Callable, ms, options);
}
