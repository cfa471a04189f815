import { adopt, deliver, type Adopted } from '../core/call.js';
import type { Family } from '../core/forms.js';
import { inParallel, inSeries, withLimit } from '../core/makers.js';
import type { Loop } from '../core/loop.js';
import type { Callback } from '../core/types.js';
import type { Each, EachOf, Limited } from './types.js';

/** Calls the loop's iteratee with two arguments. */
export function callWithPair<Results>(
  loop: Loop<Results>,
  first: unknown,
  second: unknown,
  callback: Callback,
): Adopted {
  const { iteratee } = loop;
  if (loop.callsAsync) return deliver(iteratee(first, second), callback);
  return adopt(iteratee(first, second, callback), iteratee, 2, callback);
}

export const visiting: Family = {
  report: (done, error) => done(error),
};

export const visitingWithKey: Family = {
  ...visiting,
  takes: 2,
  invoke: (loop, item, index, callback) => callWithPair(loop, item, loop.keyOf(index), callback),
};

/**
 * Runs `iteratee(item)` for all items at once.
 * @example
 * const seen = [];
 * await async.each(['a', 'b'], async (name) => seen.push(name));
 * seen; // => ['a', 'b']
 */
export const each: Each = inParallel('each', visiting);

/**
 * Runs `iteratee(item)` for one item after another.
 * @example
 * const seen = [];
 * await async.eachSeries([30, 10], (ms, callback) => setTimeout(() => callback(null, seen.push(ms)), ms));
 * seen; // => [30, 10]
 */
export const eachSeries: Each = inSeries('eachSeries', visiting);

/**
 * Runs `iteratee(item)` for at most `limit` items at a time.
 * @example
 * let sum = 0;
 * await async.eachLimit([1, 2, 3], 2, async (n) => (sum += n));
 * sum; // => 6
 */
export const eachLimit: Each<Limited> = withLimit('eachLimit', visiting);

/**
 * Runs `iteratee(item, key)` for all items at once.
 * @example
 * const lines = [];
 * await async.eachOf({ port: 80 }, async (value, key) => lines.push(`${key}=${value}`));
 * lines; // => ['port=80']
 */
export const eachOf: EachOf = inParallel('eachOf', visitingWithKey);

/**
 * Runs `iteratee(item, key)` for one item after another.
 * @example
 * const lines = [];
 * await async.eachOfSeries(['a', 'b'], async (value, index) => lines.push(index + value));
 * lines; // => ['0a', '1b']
 */
export const eachOfSeries: EachOf = inSeries('eachOfSeries', visitingWithKey);

/**
 * Runs `iteratee(item, key)` for at most `limit` items at a time.
 * @example
 * const keys = [];
 * await async.eachOfLimit({ a: 1, b: 2, c: 3 }, 2, async (value, key) => keys.push(key));
 * keys; // => ['a', 'b', 'c']
 */
export const eachOfLimit: EachOf<Limited> = withLimit('eachOfLimit', visitingWithKey);
