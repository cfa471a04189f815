import { invoke } from '../core/call/call.js';
import { NO_PROMISE, wrapperOf } from '../core/call/finish.js';
import { newPromise } from '../core/platform/built-ins.js';
import { modern, type Policy } from '../core/policy.js';
import type { SomeFunction } from '../core/public-types.js';
import { inNextTick } from '../core/schedule/defer.js';
import { nextTurn, pacedDeferral } from '../core/schedule/pace.js';
import { isNativeAsync, isPromisified } from '../core/style/marks.js';
import type { Awaitable, Deferral } from '../core/types.js';
import { deferInChain } from './chain.js';
import type { Defer, Wrapping } from './types.js';

/** `wait` is how the call defers when it is awaited. Without it, the call gives no promise. */
export function makeDefer(defer: Deferral, wait?: Deferral | false): Defer {
  return function (callback?: SomeFunction, ...args: unknown[]) {
    if (callback === undefined && wait) return newPromise<void>((resolve) => wait(resolve));
    defer(() => callback!(...args));
    return NO_PROMISE;
  };
}

export function makeEnsureAsync(policy: Policy): Wrapping {
  return function (given: SomeFunction) {
    const fn = given as Awaitable;
    if (policy.isAsync(fn, 0) && (isNativeAsync(fn) || isPromisified(fn))) return fn;
    const defer = pacedDeferral(policy);
    return wrapperOf(policy, fn, (self, args, done) => {
      let hasReturned = false;
      invoke(policy, fn, self, args, (...outcome) =>
        hasReturned ? done(...outcome) : defer(() => done(...outcome)),
      );
      hasReturned = true;
    });
  };
}

/**
 * Calls `callback` in a microtask, as async 3 does despite the name. Without a callback, the promise resolves
 * in the next turn of the event loop.
 * @param callback The function to call. Without it, a promise is returned.
 * @param args The arguments for `callback`.
 * @returns None.
 * @example
 * await new Promise((resolve) => async.setImmediate(resolve, 'later')); // => 'later'
 */
export const setImmediate: Defer = makeDefer(deferInChain, nextTurn);

/**
 * Calls `callback` through `process.nextTick`. Outside Node, it uses the next turn of the event loop.
 * @param callback The function to call. Without it, a promise is returned.
 * @param args The arguments for `callback`.
 * @returns None.
 * @example
 * await new Promise((resolve) => async.nextTick(resolve, 'later')); // => 'later'
 */
export const nextTick: Defer = makeDefer(inNextTick, inNextTick);

/**
 * Wraps `fn` so that it never calls back in the tick in which it was called.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * const order = [];
 * async.ensureAsync((callback) => callback())(() => order.push('callback'));
 * order; // => []
 */
export const ensureAsync: Wrapping = makeEnsureAsync(modern);
