import { invoke } from '../core/call/call.js';
import { aFunction, check } from '../core/check.js';
import { WITH_KEYS, type KeyAt } from '../core/iterate/keyed.js';
import { assign } from '../core/platform/built-ins.js';
import { defaultPolicy } from '../core/policy.js';
import type { Callable, Callback, UserFunction } from '../core/types.js';
import type { Indexed } from './types.js';

/**
 * Wraps an iteratee so that it also receives the index of its item, or the key in an object.
 * Pass the result straight to `map`, `filter`, `each`, `reduce`, `mapStream` or one of their variants.
 * @param iteratee Called as `(item, index, callback)`, or as `(memo, item, index, callback)` in `reduce`. An async function gets no callback.
 * @returns The iteratee to pass.
 * @example
 * await async.map(['a', 'b'], async.indexed(async (letter, index) => letter + index)); // => ['a0', 'b1']
 * await async.filter(['a', 'b'], async.indexed((letter, index, callback) => callback(null, index > 0))); // => ['b']
 */
export const indexed: Indexed = (iteratee: UserFunction) => {
  check('indexed', 'iteratee', iteratee, aFunction);
  function withKeys(keyAt: KeyAt): Callable {
    let started = 0;
    return (...args) => {
      const callback = args.pop() as Callback;
      invoke(defaultPolicy, iteratee, undefined, [...args, keyAt(started++)], callback);
    };
  }
  function misplaced(): never {
    throw new TypeError(
      'indexed: pass its result straight to a collection function, with any wrapper inside it',
    );
  }
  return assign(misplaced, { [WITH_KEYS]: withKeys });
};
