import { invoke } from '../core/call/call.js';
import { NO_PROMISE, wrapperOf } from '../core/call/finish.js';
import { adopt, newPromise } from '../core/platform/built-ins.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import type { SomeFunction } from '../core/public-types.js';
import { inMicrotask, inNextTick } from '../core/schedule/defer.js';
import { nextTurn, pacedDeferral, ROUNDS_PER_TURN, timersAreFake } from '../core/schedule/pace.js';
import { isNativeAsync, isPromisified } from '../core/style/marks.js';
import type { Awaitable, Deferral } from '../core/types.js';
import type { Defer, Wrapping } from './types.js';

// A chain of `setImmediate` calls has no object to hold its count, so each link hands the count to the next.

/** The position of the link that is running. It is 0 for all code that no link has led to. */
let currentLink = 0;

function runAsLink(link: number, task: () => void): void {
  // The two microtasks enclose those that the task itself queues, such as the rest of a function that awaits it.
  const enter = (position: number): unknown => adopt(undefined).then(() => (currentLink = position));
  enter(link);
  currentLink = link;
  try {
    task();
  } finally {
    currentLink = 0;
    enter(0);
  }
}

/** Runs `task` in a microtask, or in the next turn if it would make its chain too long. */
export function deferInChain(task: () => void): void {
  const link = currentLink + 1;
  if (link > ROUNDS_PER_TURN && !timersAreFake()) nextTurn(task);
  else inMicrotask(() => runAsLink(link, task));
}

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
export const ensureAsync: Wrapping = makeEnsureAsync(defaultPolicy);
