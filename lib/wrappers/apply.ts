import { bothStyles, forwarded } from '../core/call/finish.js';
import { TAG } from '../core/platform/built-ins.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import type { SomeFunction } from '../core/public-types.js';
import {
  asPromisified,
  isNativeAsync,
  isPromisified,
  mark,
  markOrigin,
  redefine,
} from '../core/style/marks.js';
import type { Callable } from '../core/types.js';
import type { Apply, Constant } from './types.js';

/** Marks `wrapper` so that it is called in the style of `fn`, of whose arguments it supplies `supplied`. */
export function keepStyle(wrapper: Callable, fn: Callable, supplied = 0): Callable {
  if (typeof fn !== 'function') return wrapper;
  if (isNativeAsync(fn)) mark(wrapper, TAG, 'AsyncFunction');
  if (isPromisified(fn)) asPromisified(wrapper);
  markOrigin(wrapper, fn, { supplied, isForwarded: true });
  return redefine(wrapper, 'length', Math.max(fn.length - supplied, 0));
}

export function makeConstant(policy: Policy): Constant {
  return function (...values: unknown[]) {
    return bothStyles(policy, (self, _args, done) => done.call(self, null, ...values));
  };
}

export function makeApply(policy: Policy): Apply {
  return function (given: SomeFunction, ...fixed: unknown[]) {
    const fn = given as Callable;
    const applied: Callable = function (...rest) {
      return fn.call(forwarded(policy, this), ...fixed, ...rest);
    };
    return policy.detectsStyle ? keepStyle(applied, fn, fixed.length) : applied;
  };
}

/**
 * Fixes the first arguments of a function.
 * @param fixed The arguments to fix.
 * @returns A function that takes the remaining arguments, in the same style as `fn`.
 * @example
 * const add = (a, b, callback) => callback(null, a + b);
 * await async.parallel([async.apply(add, 1, 2), async.apply(async (n) => -n, 5)]); // => [3, -5]
 */
export const apply: Apply = makeApply(defaultPolicy);

/**
 * Creates a task that always succeeds with the same values.
 * @param values The results.
 * @returns The task. It ignores its other arguments.
 * @example
 * await async.waterfall([async.constant(20), async (n) => n + 1]); // => 21
 */
export const constant: Constant = makeConstant(defaultPolicy);
