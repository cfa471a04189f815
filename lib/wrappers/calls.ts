import { invoke } from '../core/call/call.js';
import { wrapperOf, type Wrapped } from '../core/call/finish.js';
import { aCount, aFunction, check, checkOptions } from '../core/check.js';
import { defaultPolicy } from '../core/policy.js';
import type { AnyFunction, ArgumentsOf, BothStyles, ResultOf, Wrapper } from '../core/public-types.js';
import { pacedDeferral } from '../core/schedule/pace.js';
import type { Awaitable, Callable } from '../core/types.js';
import { CallsInFlight } from './in-flight.js';

export interface RestrictOptions {
  /** The first call to let through, counted from 1. */
  from?: number;
  /** The last call to let through. */
  to?: number;
}

function wrap(name: string, fn: AnyFunction, plan: (fn: Callable) => Wrapped): Awaitable {
  check(name, 'fn', fn, aFunction);
  return wrapperOf(defaultPolicy, fn, plan(fn as unknown as Callable));
}

/**
 * Runs `fn` one time only. Every caller receives that result or error.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * let connections = 0;
 * const connect = async.once(async () => ++connections);
 * [await connect(), await connect()]; // => [1, 1]
 */
export function once<Fn extends AnyFunction>(fn: Fn): Wrapper<Fn> {
  return wrap('once', fn, (task) => {
    const inFlight = new CallsInFlight(defaultPolicy, task);
    const defer = pacedDeferral(defaultPolicy);
    let kept: unknown[] | undefined;
    return (self, args, done) => {
      const outcome = kept;
      if (outcome) defer(() => done(...outcome));
      else inFlight.join(null, self, args, done, (landed) => (kept = landed));
    };
  });
}

/**
 * Lets only some calls through, by their number. The others succeed with `undefined`.
 * @param options {@link RestrictOptions}: the numbers of the first and the last call to run.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * const warn = async.restrict(async (text) => text, { from: 2, to: 2 });
 * [await warn('a'), await warn('b'), await warn('c')]; // => [undefined, 'b', undefined]
 */
export function restrict<Fn extends AnyFunction>(
  fn: Fn,
  options: RestrictOptions,
): BothStyles<ArgumentsOf<Fn>, [ResultOf<Fn> | undefined]> {
  return wrap('restrict', fn, (task) => {
    const { from = 1, to = Infinity } = checkOptions('restrict', options, { from: aCount, to: aCount });
    check('restrict', 'option to', to >= from, ['no less than from', Boolean, RangeError]);
    const defer = pacedDeferral(defaultPolicy);
    let calls = 0;
    return (self, args, done) => {
      if (++calls >= from && calls <= to) invoke(defaultPolicy, task, self, args, done);
      else defer(() => done(null));
    };
  });
}

/**
 * Inverts a test.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * await async.filter([1, 2, 3], async.negate(async (n) => n > 1)); // => [1]
 */
export function negate<Fn extends AnyFunction>(fn: Fn): BothStyles<ArgumentsOf<Fn>, [boolean]> {
  return wrap('negate', fn, (task) => (self, args, done) => {
    invoke(defaultPolicy, task, self, args, (error, result) => (error ? done(error) : done(error, !result)));
  });
}
