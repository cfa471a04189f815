import { aBoolean, aFunction, aSize, check, checkOptions } from '../core/check.js';
import type { AnyFunction } from '../core/public-types.js';
import { mark, markOrigin, PROMISIFIED } from '../core/style/marks.js';
import type { Callable, Keyed } from '../core/types.js';
import { promisified } from './cb-to-promise.js';
import { quietly } from './nodeify.js';
import { callbackIn, copyProperties } from './signature.js';
import type { Awaitified, AwaitifyOptions } from './types.js';

const rules = {
  multiArgs: aBoolean,
  errorFirst: aBoolean,
  arity: aSize,
  callbackAt: aSize,
  optionalCallback: aBoolean,
};

/**
 * Lets a callback function be awaited too. Given a callback, it is `fn` itself: the same arguments, the same tick
 * and the same return value. Given none, it returns a promise, as under `cbToPromise`.
 * @param fn A function whose last argument is a callback.
 * @param options {@link AwaitifyOptions}: those of `cbToPromise`, and `arity`, `callbackAt` and `optionalCallback` of `nodeify`.
 * @returns A function that takes the same arguments as `fn`. Without a callback it returns a promise.
 * @example
 * const double = async.awaitify((n, callback) => callback(null, n * 2));
 * await double(4); // => 8
 * @example
 * const fail = async.awaitify((callback) => callback(new Error('offline')));
 * fail((error) => console.log(error.message)); // prints: offline
 */
export function awaitify<Fn extends AnyFunction, Many extends boolean = false, First extends boolean = true>(
  fn: Fn,
  options?: AwaitifyOptions<Many, First>,
): Awaitified<Fn, Many, First> {
  check('awaitify', 'fn', fn, aFunction);
  const checked = checkOptions('awaitify', options, rules);
  const { arity, callbackAt, optionalCallback } = checked;
  const original = fn as unknown as Callable;
  const awaited = promisified(original, checked);
  const place = callbackAt ?? arity ?? fn.length - 1;
  const adapted: Callable = function (...args) {
    if (callbackIn(args, arity, callbackAt) >= 0 || typeof args[place] === 'function')
      return original.apply(this, args);
    // A caller may hand on a callback that it was not given.
    if (args.length === place + 1 && args[place] === undefined) args.pop();
    const promise = awaited.apply(this, args) as Promise<unknown>;
    return optionalCallback ? quietly(promise) : promise;
  };
  if ((fn as unknown as Keyed)[PROMISIFIED]) mark(adapted, PROMISIFIED, awaited);
  return copyProperties(markOrigin(adapted, fn), original, fn.length) as Awaitified<Fn, Many, First>;
}
