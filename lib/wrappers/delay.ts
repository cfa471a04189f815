import { invoke } from '../core/call/call.js';
import { inCurrentContext } from '../core/call/context.js';
import { attempt, notifyAll, wrapperOf } from '../core/call/finish.js';
import { aDuration, aFunction, check } from '../core/check.js';
import { assign, Table } from '../core/platform/built-ins.js';
import { keysIn } from '../core/platform/keys.js';
import { defaultPolicy } from '../core/policy.js';
import type { AnyFunction } from '../core/public-types.js';
import { startTimer } from '../core/schedule/timer.js';
import type { Callable } from '../core/types.js';
import { cancelCall, cancellable, cancellationOf, type Flushable } from './cancellations.js';

/** Ends the wait of one call: with an error, or else by running it. */
type EndWait = (error?: unknown) => void;

/**
 * Waits before each call of `fn`. `flush()` runs the waiting calls now, and `cancel()` drops them.
 * @param ms The wait, in milliseconds.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * await async.delay(async (n) => n + 1, 5)(1); // => 2
 */
export function delay<Fn extends AnyFunction>(fn: Fn, ms: number): Flushable<Fn> {
  check('delay', 'fn', fn, aFunction);
  check('delay', 'ms', ms, aDuration);
  const waiting = new Table<EndWait, true>();

  const delayed = wrapperOf(cancellable, fn, (self, args, done) => {
    const endWait: EndWait = inCurrentContext((error) => {
      if (!waiting.delete(endWait)) return;
      stopTimer();
      if (error) cancelCall(done, error);
      else attempt(done, () => invoke(defaultPolicy, fn as unknown as Callable, self, args, done));
    });
    const stopTimer = startTimer(ms, () => endWait());
    waiting.set(endWait, true);
  });

  return assign(delayed, {
    flush: () => notifyAll(keysIn(waiting), (endWait) => endWait()),
    cancel: () => notifyAll(keysIn(waiting), (endWait) => endWait(cancellationOf('delay'))),
  }) as unknown as Flushable<Fn>;
}
