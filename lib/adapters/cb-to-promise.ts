import { isThenable } from '../core/call/call.js';
import { noteRejection } from '../core/call/unwinding.js';
import { aBoolean, aFunction, check, checkOptions } from '../core/check.js';
import { asError } from '../core/errors.js';
import { adopt, newPromise, ownKeys } from '../core/platform/built-ins.js';
import { setKey } from '../core/platform/keys.js';
import type { AnyFunction } from '../core/public-types.js';
import { asPromisified, isNativeAsync, markOrigin, PROMISIFIED } from '../core/style/marks.js';
import { endsByThenable, explainMissingCallback, isPromise, refusesCallback } from '../core/style/style.js';
import type { Callable, Callback, Keyed } from '../core/types.js';
import { copyProperties } from './signature.js';
import type { CbToPromiseOptions, Promisified } from './types.js';

export const resultRules = { multiArgs: aBoolean, errorFirst: aBoolean };

/** The names that Node gives to the several results of a function of its own, such as `bytesRead` and `buffer`. */
function resultNames(fn: object | null): string[] | undefined {
  if (typeof fn !== 'function' || fn === Function.prototype) return undefined;
  const [key] = ownKeys(fn).filter((each) => String(each) === 'Symbol(customPromisifyArgs)');
  // graceful-fs makes Node's function the prototype of its own.
  return key ? ((fn as unknown as Keyed)[key] as string[]) : resultNames(Object.getPrototypeOf(fn));
}

function byName(names: string[], results: unknown[]): Keyed {
  const named: Keyed = {};
  names.forEach((name, index) => setKey(named, name, results[index]));
  return named;
}

/** Makes the callback that settles the promise of one call. */
type Settling = (resolve: (result: unknown) => void, reject: (error: unknown) => void) => Callback;

const withFirstResult: Settling = (resolve, reject) => (error, result) =>
  error ? reject(error) : resolve(result);

function settlingFor(fn: Callable, { multiArgs, errorFirst = true }: CbToPromiseOptions): Settling {
  const names = resultNames(fn);
  if (errorFirst && !multiArgs && !names) return withFirstResult;
  const resultOf = (results: unknown[]): unknown =>
    multiArgs ? results : names && results.length > 1 ? byName(names, results) : results[0];
  return (resolve, reject) =>
    (...outcome) => {
      const error = errorFirst && outcome.shift();
      if (error) reject(error);
      else resolve(resultOf(outcome));
    };
}

/** Ends a call by what the function has returned. */
function follow(returned: unknown, fn: Callable, argumentCount: number, callback: Callback): void {
  adopt(returned).then(
    (value) => callback(null, value),
    (reason) => {
      explainMissingCallback(reason, fn, argumentCount);
      callback(asError(reason));
    },
  );
}

/** Heeds the thenable that a function has returned though it was given a callback. */
function heed(thenable: PromiseLike<unknown>, fn: Callable, argumentCount: number, callback: Callback): void {
  if (endsByThenable(fn, argumentCount, thenable)) follow(thenable, fn, argumentCount, callback);
  else if (isPromise(thenable)) thenable.then(undefined, (reason) => callback(asError(reason)));
}

/** Calls `fn` on the user's word that it takes a callback, unless it shows that it takes none. */
export function promisified(fn: Callable, options: CbToPromiseOptions): Callable {
  const custom = (fn as unknown as Keyed)[PROMISIFIED];
  if (typeof custom === 'function') return asPromisified(custom as Callable);
  const settling = settlingFor(fn, options);
  /** By the number of arguments. */
  const refuses: boolean[] = [];
  const refusesAfter = (count: number): boolean => (refuses[count] ??= refusesCallback(fn, count));
  const adapted: Callable = function (...args) {
    return newPromise((resolve, reject) => {
      const count = args.length;
      const givesCallback = !refusesAfter(count);
      if (givesCallback) args.push(settling(resolve, reject));
      let returned;
      try {
        returned = fn.apply(this, args);
      } catch (thrown) {
        noteRejection(thrown);
        return reject(thrown);
      }
      if (givesCallback && (returned === undefined || !isThenable(returned))) return;
      (givesCallback ? heed : follow)(returned as PromiseLike<unknown>, fn, count, (error, value) =>
        error ? reject(error) : resolve(options.multiArgs ? [value] : value),
      );
    });
  };
  const takesNone =
    refusesAfter(fn.length) && (!isNativeAsync(fn) || refusesAfter(Math.max(fn.length - 1, 0)));
  return copyProperties(
    asPromisified(markOrigin(adapted, fn)),
    fn,
    takesNone ? fn.length : Math.max(fn.length - 1, 0),
  );
}

/**
 * Turns a function that takes a callback into one that returns a promise. It keeps `this` and the function's own
 * properties, and uses its `util.promisify.custom` if there is one.
 * @param fn A function whose last argument is a callback.
 * @param options {@link CbToPromiseOptions}: all results in an array, or a callback without an error.
 * @returns A function that returns a promise. It rejects with the error, or with what `fn` throws.
 * @example
 * const divide = (a, b, callback) => callback(null, Math.floor(a / b), a % b);
 * await async.cbToPromise(divide, { multiArgs: true })(7, 2); // => [3, 1]
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * await async.cbToPromise(fail)().catch((error) => error.message); // => 'offline'
 */
export function cbToPromise<
  Fn extends AnyFunction,
  Many extends boolean = false,
  First extends boolean = true,
>(fn: Fn, options?: CbToPromiseOptions<Many, First>): Promisified<Fn, Many, First> {
  check('cbToPromise', 'fn', fn, aFunction);
  const checked = checkOptions('cbToPromise', options, resultRules);
  return promisified(fn as unknown as Callable, checked) as Promisified<Fn, Many, First>;
}
