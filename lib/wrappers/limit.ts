import {
  aCount,
  aDuration,
  aFunction,
  aLimit,
  aSignal,
  check,
  checkEach,
  checkOptions,
  isOptions,
} from '../core/check.js';
import type { AnyFunction, Loose, Wrapper } from '../core/public-types.js';
import type { Callable } from '../core/types.js';
import { checkKeyed } from '../queues/limits/lanes.js';
import type { Rate } from '../queues/limits/window.js';
import { gate, type GateSettings } from './gate.js';

export type Gated<Fn> = Wrapper<Fn> & {
  readonly running: number;
  readonly waiting: number;
  /** How many calls may run at a time. You may change it. */
  concurrency: number;
  /** Drops the calls that wait. Their callers get an AbortError. */
  cancel(): void;
};

export type RateLimited<Fn> = Gated<Fn> & {
  /** The rate. You may assign another, also while calls wait. */
  rate: Rate;
};

export interface ConcurrencyOptions {
  /** How many calls may run at a time. With `perKey`, it is unlimited if left out. */
  concurrency?: number;
  /** Gives the key of a call from its arguments. Keys are compared as a Map compares them. */
  key?: (...args: Loose<unknown>[]) => unknown;
  /** How many calls of one key may run at a time. */
  perKey?: number;
  /** Fails every waiting call, and every later one, with the signal's reason. */
  signal?: AbortSignal;
}

export interface RateLimitOptions {
  /** How many calls may start in a window. */
  count: number;
  /** The length of the window in milliseconds. */
  per: number;
  /** Gives the key of a call from its arguments. Each key then has its own window. */
  key?: (...args: Loose<unknown>[]) => unknown;
  /** Gives how much of `count` a call uses. A weight above `count` fails that call with a RangeError. */
  weight?: (...args: Loose<unknown>[]) => number;
  /** Fails every waiting call, and every later one, with the signal's reason. */
  signal?: AbortSignal;
}

/**
 * Limits how many calls of `fn` run at a time. The others wait in order.
 * @param concurrency How many may run. 1 makes a mutex. It may also be an object of {@link ConcurrencyOptions}.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise. It also has the counts `running` and `waiting`, a `concurrency` that you may change, and `cancel()`.
 * @example
 * const save = async.limit(async (name) => name, 1);
 * const saved = Promise.all([save('a'), save('b')]);
 * [save.running, save.waiting, await saved]; // => [1, 1, ['a', 'b']]
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * await async.limit(fail, 1)().catch((error) => error.message); // => 'offline'
 */
export function limit<Fn extends AnyFunction>(fn: Fn, concurrency: number | ConcurrencyOptions): Gated<Fn> {
  check('limit', 'fn', fn, aFunction);
  const rules = { concurrency: aLimit, key: aFunction, perKey: aLimit, signal: aSignal };
  const options = (
    isOptions(concurrency) ? checkEach('limit', concurrency, rules) : { concurrency }
  ) as GateSettings;
  checkKeyed('limit', options);
  if (!options.perKey) check('limit', 'concurrency', options.concurrency, aLimit);
  return gate('limit', fn as unknown as Callable, options) as Gated<Fn>;
}

/**
 * Limits how many calls of `fn` start in a window of time. The others wait in order.
 * @param options {@link RateLimitOptions}: at most `count` calls start in any `per` milliseconds.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise. It has a `rate` that you may change, and `running`, `waiting`, `concurrency` and `cancel()` as for `limit`.
 * @example
 * const send = async.rateLimit(async (text) => text, { count: 2, per: 20 });
 * await Promise.all(['a', 'b', 'c'].map((text) => send(text))); // => ['a', 'b', 'c']
 */
export function rateLimit<Fn extends AnyFunction>(fn: Fn, options: RateLimitOptions): RateLimited<Fn> {
  check('rateLimit', 'fn', fn, aFunction);
  const rules = { count: aCount, per: aDuration, key: aFunction, weight: aFunction, signal: aSignal };
  const { count, per, key, weight, signal } = checkOptions('rateLimit', options, rules);
  check('rateLimit', 'option count', count, aCount);
  check('rateLimit', 'option per', per, aDuration);
  const rate = key ? { ratePerKey: { count, per } } : { rate: { count, per } };
  return gate('rateLimit', fn as unknown as Callable, { ...rate, key, weight, signal }) as RateLimited<Fn>;
}
