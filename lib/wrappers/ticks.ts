import { invoke } from '../core/call.js';
import { soon } from '../core/defer.js';
import { bothStyles, typed } from '../core/finish.js';
import { nextTurn } from '../core/pace.js';
import { modern, type Policy } from '../core/policy.js';
import type { Callable } from '../core/types.js';
import type { Defer, Wrapping } from './types.js';

export type Deferral = (task: () => void) => unknown;

export function makeDefer(defer: Deferral): Defer {
  return typed((callback: Callable | undefined, ...args: unknown[]) => {
    if (callback === undefined) return new Promise<void>((resolve) => defer(resolve));
    defer(() => callback(...args));
  });
}

export function makeEnsureAsync(policy: Policy, defer: Deferral): Wrapping {
  return typed((fn: Callable) => {
    if (policy.isAsync(fn, 0)) return fn;
    return bothStyles(policy, (self, args, done) => {
      let returned = false;
      invoke(policy, fn, self, args, (...outcome) =>
        returned ? done(...outcome) : defer(() => done(...outcome)),
      );
      returned = true;
    });
  });
}

/**
 * Calls `callback` with the arguments after it in a microtask, as async 3 does despite the name.
 * @example
 * await new Promise((resolve) => async.setImmediate(resolve, 'later')); // => 'later'
 */
export const setImmediate: Defer = makeDefer(soon);

/**
 * Calls `callback` with the arguments after it through `process.nextTick`, or in the next turn outside Node.
 * @example
 * await new Promise((resolve) => async.nextTick(resolve, 'later')); // => 'later'
 */
export const nextTick: Defer = makeDefer((typeof process === 'object' && process.nextTick) || nextTurn);

/**
 * Makes a function that never calls back in the tick in which it was called.
 * @example
 * const order = [];
 * async.ensureAsync((callback) => callback())(() => order.push('callback'));
 * order; // => []
 */
export const ensureAsync: Wrapping = makeEnsureAsync(modern, soon);
