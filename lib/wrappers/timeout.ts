import { invoke } from '../core/call/call.js';
import { attempt, forwarded, wrapperOf } from '../core/call/finish.js';
import { codedError } from '../core/errors.js';
import { assign } from '../core/platform/built-ins.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import { startTimer } from '../core/schedule/timer.js';
import type { Callback, UserFunction } from '../core/types.js';
import type { Timeout } from './types.js';

export function makeTimeout(policy: Policy): Timeout {
  return function (fn: UserFunction, ms: number, info?: unknown) {
    if (typeof fn !== 'function') policy.refuseFunction?.('timeout', 'fn');
    policy.isAsync(fn, 0);
    const timeoutError = (): Error =>
      codedError(`Callback function "${fn.name || 'anonymous'}" timed out.`, 'ETIMEDOUT');
    return wrapperOf(policy, fn, (self, args, done) => {
      // Made now, its stack shows the call.
      const early = policy.keepsContext && timeoutError();
      let timedOut = false;
      const cancel = startTimer(ms, () => {
        timedOut = true;
        const error = early || timeoutError();
        done(info ? assign(error, { info }) : error);
      });
      const callback: Callback = (...outcome) => {
        if (timedOut) return;
        // async leaves the timer running when the callback throws.
        if (policy.endsOnce) cancel();
        done(...outcome);
        cancel();
      };
      attempt(done, () => invoke(policy, fn, forwarded(policy, self), args, callback), cancel);
    });
  };
}

/**
 * Wraps `fn` so that a slow call fails with the code `ETIMEDOUT`.
 * @param ms The time limit, in milliseconds.
 * @param info Any value. The error has it as `info`.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * const stuck = async.timeout((callback) => {}, 5);
 * await stuck().catch((error) => error.code); // => 'ETIMEDOUT'
 */
export const timeout: Timeout = makeTimeout(defaultPolicy);
