import { check, type Rule } from '../core/check.js';
import { typed } from '../core/finish.js';
import type { Family } from '../core/forms.js';
import { inParallel, inSeries, withLimit } from '../core/makers.js';
import type { Callable } from '../core/types.js';
import { mapping } from './map.js';
import type { Limited, Times } from './types.js';

const aSize: Rule = [
  'a whole number, 0 or more',
  (value) => value !== null && (value as number) >= 0 && (value as number) % 1 === 0,
  RangeError,
];

export function numbersBelow(count: unknown, name: string): number[] {
  check(name, 'count', count, aSize);
  const numbers = new Array<number>(Number(count));
  for (let n = 0; n < numbers.length; n++) numbers[n] = n;
  return numbers;
}

/** Makes a function over the numbers below a count from one over a collection. */
export function counted<Signature>(name: string, mapOver: Callable): Signature {
  return typed((count: unknown, ...rest: unknown[]) => mapOver(numbersBelow(count, name), ...rest));
}

export const counting: Family = { ...mapping, halts: true };

/**
 * Gives the results of `iteratee(n)` for each `n` from 0 to below `count`, running all at once.
 * @example
 * await async.times(3, async (n) => `user${n}`); // => ['user0', 'user1', 'user2']
 */
export const times: Times = counted('times', inParallel('times', counting));

/**
 * `times`, one after another.
 * @example
 * await async.timesSeries(2, (n, callback) => callback(null, n)); // => [0, 1]
 */
export const timesSeries: Times = counted('timesSeries', inSeries('timesSeries', counting));

/**
 * `times`, at most `limit` at a time.
 * @example
 * await async.timesLimit(3, 2, async (n) => n * n); // => [0, 1, 4]
 */
export const timesLimit: Times<Limited> = counted('timesLimit', withLimit('timesLimit', counting));
