import { check, type Rule } from '../core/check.js';
import { Collection, type Family } from '../core/collection.js';
import { typed } from '../core/finish.js';
import { define } from '../core/loop.js';
import { modernLoops } from '../core/stepwise.js';
import type { Callable } from '../core/types.js';
import { mappingStepwise } from './map.js';
import type { Limited, Times } from './types.js';

const aSize: Rule = [
  'a whole number, 0 or more',
  (value) => value !== null && (value as number) >= 0 && (value as number) % 1 === 0,
  RangeError,
];

export function numbersBelow(count: unknown, name: string): Collection {
  check(name, 'count', count, aSize);
  return new Collection(undefined, Number(count));
}

/** Makes a function over the numbers below a count from one over a collection, with as many parameters. */
export function counted<Signature>(name: string, mapOver: Callable, toNumbers = numbersBelow): Signature {
  const times = function (count: unknown, ...rest: unknown[]): unknown {
    return mapOver(toNumbers(count, name), ...rest);
  };
  return typed(Object.defineProperty(times, 'length', { value: mapOver.length }));
}

export const counting: Family = (call) => {
  const { keep, report } = mappingStepwise(call);
  return { keep, report, startsNothingAfterError: true };
};

/**
 * Runs `iteratee` `count` times in parallel, and collects the results.
 * @param count How many times to run it.
 * @param iteratee Called as `(n, callback)`, with `n` counted from 0.
 * @returns An array of the results, in the order of `n`.
 * @example
 * await async.times(3, async (n) => `user${n}`); // => ['user0', 'user1', 'user2']
 * @example
 * const fail = (n, callback) => callback(new Error('offline'));
 * async.times(2, fail, (error) => console.log(error.message)); // prints: offline
 */
export const times: Times = counted('times', define(modernLoops, 'times', counting));

/**
 * The same as `times`, but runs one call at a time.
 * @example
 * await async.timesSeries(2, (n, callback) => callback(null, n)); // => [0, 1]
 */
export const timesSeries: Times = counted('timesSeries', define(modernLoops, 'timesSeries', counting));

/**
 * The same as `times`, but runs at most `limit` calls at a time.
 * @example
 * await async.timesLimit(3, 2, async (n) => n * n); // => [0, 1, 4]
 */
export const timesLimit: Times<Limited> = counted('timesLimit', define(modernLoops, 'timesLimit', counting));
