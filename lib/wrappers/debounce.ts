import { aBoolean, aDuration, aFunction, check, checkOptions } from '../core/check.js';
import { abortError, ignore } from '../core/errors.js';
import { bothStyles, inPlaceOf, notifyAll } from '../core/finish.js';
import { pacedDeferral } from '../core/pace.js';
import { modern, type Policy } from '../core/policy.js';
import { toPromise } from '../core/promise.js';
import type { AnyFunction, Wrapper } from '../core/public-types.js';
import { startTimer } from '../core/timer.js';
import type { Callable, Done } from '../core/types.js';
import { fly } from './flights.js';

export interface EdgeOptions {
  /** Whether the first call of a burst runs at once. */
  leading?: boolean;
  /** Whether the last call of a burst runs at its end. */
  trailing?: boolean;
}

export type Debounced<Fn> = Wrapper<Fn> & {
  /** Runs the waiting call now. */
  flush(): void;
  /** Drops the waiting call. Its callers get an AbortError. */
  cancel(): void;
};

/** One call of the function, with all who are to get its outcome. */
interface Run {
  self: unknown;
  args: unknown[];
  callers: Done[];
  outcome?: unknown[];
}

/** Debounced calls are mostly made and forgotten, so cancelling them must not raise an unhandled rejection. */
function quietWhenCancelled(cancellations: WeakSet<object>): Policy {
  return {
    ...modern,
    withoutCallback(start) {
      const promise: Promise<unknown> = toPromise((done) =>
        start(
          inPlaceOf(done, (...outcome) => {
            if (cancellations.has(outcome[0] as object)) promise.catch(ignore);
            done(...outcome);
          }),
        ),
      );
      return promise;
    },
  };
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
  const cancellations = new WeakSet<object>();
  const defer = pacedDeferral(modern);
  let stopTimer: (() => void) | undefined;
  let waiting: Run | undefined;
  let leader: Run | undefined;

  function start(run: Run): void {
    fly(modern, fn, { ...run, keep: (outcome) => (run.outcome = outcome) });
  }

  function openWindow(): void {
    stopTimer?.();
    stopTimer = startTimer(ms, flush);
  }

  function takeWaiting(): Run | undefined {
    const run = waiting;
    stopTimer?.();
    stopTimer = waiting = leader = undefined;
    return run;
  }

  function flush(): void {
    const run = takeWaiting();
    if (!run) return;
    if (name === 'throttle') openWindow();
    leader = run;
    start(run);
  }

  function cancel(): void {
    const error = abortError(`${name}: the call was cancelled`);
    cancellations.add(error);
    notifyAll(takeWaiting()?.callers ?? [], (done) => done(error));
  }

  const wrapper = bothStyles(quietWhenCancelled(cancellations), (self, args, done) => {
    const opensBurst = !stopTimer;
    if (opensBurst || name === 'debounce') openWindow();
    if (opensBurst && leading) return start((leader = { self, args, callers: [done] }));
    if (trailing) waiting = { self, args, callers: waiting?.callers ?? [] };
    const { callers, outcome } = (waiting ?? leader)!;
    if (outcome) defer(() => done(...outcome));
    else callers.push(done);
  });
  return Object.assign(wrapper, { flush, cancel }) as unknown as Debounced<Fn>;
}

/**
 * Makes a function that runs `fn` with the latest arguments once calls have paused for `ms`.
 * Every caller of a burst gets the outcome of that run. `leading` is false and `trailing` true unless set.
 * @example
 * const search = async.debounce(async (text) => `results for ${text}`, 5);
 * await Promise.all([search('a'), search('ab')]); // => ['results for ab', 'results for ab']
 */
export function debounce<Fn extends AnyFunction>(fn: Fn, ms: number, options?: EdgeOptions): Debounced<Fn> {
  return inBursts('debounce', fn as unknown as Callable, ms, options);
}

/**
 * Makes a function that runs `fn` at most once in `ms`. Callers in between share the run at the end of the
 * window, or with `trailing: false` the one at its start. `leading` and `trailing` are true unless set.
 * @example
 * const report = async.throttle(async (percent) => percent, 5);
 * await Promise.all([report(10), report(20), report(30)]); // => [10, 30, 30]
 */
export function throttle<Fn extends AnyFunction>(fn: Fn, ms: number, options?: EdgeOptions): Debounced<Fn> {
  return inBursts('throttle', fn as unknown as Callable, ms, options);
}
