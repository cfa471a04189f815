import { invoke } from '../core/call.js';
import { typed } from '../core/finish.js';
import { isArrayLike, iterate, type Family, type LoopPolicy } from '../core/forms.js';
import { parallelForm, seriesForm } from '../core/makers.js';
import { callWithPair } from './each.js';
import type { Reduce, Transform } from './types.js';

export const reducing: Family = {
  takes: 2,
  invoke: (loop, item, _index, callback) => callWithPair(loop, loop.kept, item, callback),
  keep(loop, memo) {
    loop.kept = memo;
  },
  report: (done, error, loop) => done(error, loop.kept),
};

export const transforming: Family = {
  takes: 3,
  invoke(loop, item, index, callback) {
    invoke(loop.form.policy, loop.iteratee, undefined, [loop.kept, item, loop.keyOf(index)], callback);
  },
  report: reducing.report,
};

export function makeReduce(loops?: LoopPolicy): Reduce {
  const form = seriesForm('reduce', reducing, loops);
  return typed((items: unknown, memo: unknown, iteratee: unknown, callback: unknown) =>
    iterate(form, items, 1, iteratee, callback, memo),
  );
}

export function makeReduceRight(loops?: LoopPolicy): Reduce {
  const form = seriesForm('reduceRight', reducing, loops);
  return typed((items: Iterable<unknown>, memo: unknown, iteratee: unknown, callback: unknown) => {
    const listable = items && (isArrayLike(items) || items[Symbol.iterator]);
    // Without a list, the order is known only once all of it has been read.
    if (!listable && form.iterates(Object(items)) === Symbol.asyncIterator) {
      throw new TypeError('reduceRight: items must be an array or a synchronous iterable');
    }
    const list = listable ? Array.from(items) : Object.values(Object(items));
    return iterate(form, list.reverse(), 1, iteratee, callback, memo);
  });
}

export function makeTransform(loops?: LoopPolicy): Transform {
  const form = parallelForm('transform', transforming, loops);
  return typed((items: unknown, ...rest: unknown[]) => {
    if (rest.length < 3 && typeof rest[0] === 'function') rest.unshift(Array.isArray(items) ? [] : {});
    return iterate(form, items, 0, rest[1], rest[2], rest[0]);
  });
}

/**
 * Folds the items into one value with `iteratee(memo, item)`, one after another.
 * @example
 * await async.reduce([1, 2, 3], 0, async (sum, n) => sum + n); // => 6
 */
export const reduce: Reduce = makeReduce();

/**
 * `reduce`, from the last item to the first.
 * @example
 * await async.reduceRight(['a', 'b'], '', async (text, letter) => text + letter); // => 'ba'
 */
export const reduceRight: Reduce = makeReduceRight();

/**
 * Lets `iteratee(accumulator, item, key)` change an accumulator, for all items at once, and gives it.
 * Without one, it starts as an empty array for an array and an empty object otherwise.
 * @example
 * await async.transform({ a: 'x' }, async (flipped, value, key) => (flipped[value] = key)); // => { x: 'a' }
 */
export const transform: Transform = makeTransform();
