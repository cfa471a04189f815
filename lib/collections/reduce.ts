import { inCallbackStyle, invoke } from '../core/call/call.js';
import { isArrayLike, type Family } from '../core/iterate/collection.js';
import { defaultLoops, type Loops } from '../core/iterate/general-loop.js';
import { withKeysOf, type KeyAt } from '../core/iterate/keyed.js';
import { inParallel, inSeries } from '../core/iterate/loop.js';
import { ITERATOR, listFrom } from '../core/platform/built-ins.js';
import type { Items, UserFunction } from '../core/types.js';
import type { Reduce, Transform } from './types.js';

export const reducing: Family = (call) => {
  const { done } = call;
  const combine = inCallbackStyle(call.policy, call.iteratee, 2);
  let { memo } = call;
  return {
    visit: (item, _index, callback) => combine(memo, item, callback),
    keep(_error, result) {
      memo = result;
    },
    report: (error) => done(error, memo),
  };
};

export const transforming: Family = ({ policy, collection, iteratee, memo, done }) => {
  policy.isAsync(iteratee, 3);
  return {
    visit: (item, index, callback) =>
      invoke(policy, iteratee, undefined, [memo, item, collection.keyAt(index)], callback),
    report: (error) => done(error, memo),
  };
};

export function makeReduceRight(loops: Loops): Reduce {
  return function (items: Items, memo: unknown, iteratee: UserFunction, callback?: UserFunction) {
    const isListable = items && (isArrayLike(items) || (items as Iterable<unknown>)[ITERATOR]);
    // Without a list, the order is known only once all of it has been read.
    if (!isListable && loops.read(items).protocol) {
      throw new TypeError('reduceRight: items must be an array or a synchronous iterable');
    }
    const keys = isListable ? undefined : Object.keys(Object(items));
    const list = keys ? keys.map((key) => items[key as never]) : listFrom(items as Iterable<unknown>);
    const keyAt: KeyAt = (position) => {
      const index = list.length - 1 - position;
      return keys ? keys[index] : index;
    };
    const keyed = withKeysOf(iteratee)?.(keyAt) ?? iteratee;
    return inSeries(loops, 'reduceRight', reducing, list.reverse(), keyed, callback, memo);
  };
}

export function makeTransform(loops: Loops): Transform {
  return function (items: Items, memo: unknown, iteratee?: UserFunction, callback?: UserFunction) {
    if (arguments.length < 4 && typeof memo === 'function') {
      [memo, iteratee, callback] = [Array.isArray(items) ? [] : {}, memo as UserFunction, iteratee];
    }
    return inParallel(loops, 'transform', transforming, items, iteratee!, callback, memo);
  };
}

/**
 * Reduces the items to one value, one item at a time.
 * @param memo The value to start from.
 * @param iteratee Called as `(memo, item, callback)`. Its result is the next `memo`.
 * @returns The last `memo`.
 * @example
 * await async.reduce([1, 2, 3], 0, async (sum, n) => sum + n); // => 6
 * @example
 * const fail = (sum, n, callback) => callback(new Error('offline'));
 * async.reduce([1, 2], 0, fail, (error) => console.log(error.message)); // prints: offline
 */
export const reduce: Reduce = function reduce(
  items: Items,
  memo: unknown,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'reduce', reducing, items, iteratee, callback, memo);
};

/**
 * The same as `reduce`, but goes from the last item to the first.
 * @param items An array, an object or a synchronous iterable.
 * @param memo The value to start from.
 * @param iteratee Called as `(memo, item, callback)`. Its result is the next `memo`.
 * @returns The last `memo`.
 * @example
 * await async.reduceRight(['a', 'b'], '', async (text, letter) => text + letter); // => 'ba'
 */
export const reduceRight: Reduce = makeReduceRight(defaultLoops);

/**
 * Lets `iteratee` change an accumulator for each item, in parallel.
 * @param into The accumulator. It defaults to `[]` for an array, and to `{}` otherwise.
 * @param iteratee Called as `(accumulator, item, key, callback)`.
 * @returns The accumulator.
 * @example
 * await async.transform({ a: 'x' }, async (flipped, value, key) => (flipped[value] = key)); // => { x: 'a' }
 * @example
 * const fail = (into, item, index, callback) => callback(new Error('offline'));
 * async.transform([1, 2], fail, (error) => console.log(error.message)); // prints: offline
 */
export const transform: Transform = makeTransform(defaultLoops);
