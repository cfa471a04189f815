import { invoke } from '../core/call.js';
import { aBoolean, aFunction, check, checkOptions } from '../core/check.js';
import { setKey } from '../core/keys.js';
import { modern } from '../core/policy.js';
import type { AnyFunction, ArgumentsOf, ResultsOf } from '../core/public-types.js';
import { asPromisified, PROMISIFIED } from '../core/style.js';
import type { Callable, Keyed } from '../core/types.js';
import { adaptAll, nameLike } from './methods.js';

export interface CbToPromiseOptions<Many extends boolean = boolean> {
  /** Resolves with all of the callback's results in an array, in place of the first. */
  multiArgs?: Many;
}

/** Node's types describe a custom promisify function as `__promisify__`. */
export type Promisified<Fn, Many extends boolean = false> = Fn extends { __promisify__: infer Custom }
  ? Custom
  : (
      ...args: ArgumentsOf<Fn>
    ) => Promise<Many extends true ? ResultsOf<Fn> : ResultsOf<Fn> extends [] ? void : ResultsOf<Fn>[0]>;

export type PromisifiedAll<Source, Many extends boolean = false> = {
  [Key in keyof Source]: Source[Key] extends AnyFunction ? Promisified<Source[Key], Many> : Source[Key];
};

/** The names that Node gives to the several results of a function of its own, such as `bytesRead` and `buffer`. */
function resultNames(fn: Callable): string[] | undefined {
  const key = Object.getOwnPropertySymbols(fn).find(
    (symbol) => String(symbol) === 'Symbol(customPromisifyArgs)',
  );
  return key && ((fn as unknown as Keyed)[key] as string[]);
}

function byName(names: string[], results: unknown[]): Keyed {
  const named: Keyed = {};
  names.forEach((name, index) => setKey(named, name, results[index]));
  return named;
}

function adapter(name: string, options: CbToPromiseOptions | undefined): (fn: Callable) => Callable {
  const { multiArgs } = checkOptions(name, options, { multiArgs: aBoolean });
  return (fn) => {
    const custom = (fn as unknown as Keyed)[PROMISIFIED];
    if (typeof custom === 'function') return asPromisified(custom as Callable);
    const names = resultNames(fn);
    const resultOf = (results: unknown[]): unknown =>
      multiArgs ? results : names && results.length > 1 ? byName(names, results) : results[0];
    const adapted = function (this: unknown, ...args: unknown[]) {
      return new Promise((resolve, reject) => {
        invoke(modern, fn, this, args, (error, ...results) =>
          error ? reject(error) : resolve(resultOf(results)),
        );
      });
    };
    return asPromisified(
      nameLike(adapted, fn, modern.isAsync(fn, 0) ? fn.length : Math.max(fn.length - 1, 0)),
    );
  };
}

/**
 * Makes of a function that takes a callback one that returns a promise.
 * It keeps `this`, turns a throw into a rejection, and uses the function's `util.promisify.custom` if it has one.
 * Where Node names several results of a function, it gives them all.
 * @example
 * const divide = (a, b, callback) => callback(null, Math.floor(a / b), a % b);
 * await async.cbToPromise(divide, { multiArgs: true })(7, 2); // => [3, 1]
 */
export function cbToPromise<Fn extends AnyFunction, Many extends boolean = false>(
  fn: Fn,
  options?: CbToPromiseOptions<Many>,
): Promisified<Fn, Many> {
  check('cbToPromise', 'fn', fn, aFunction);
  return adapter('cbToPromise', options)(fn as unknown as Callable) as Promisified<Fn, Many>;
}

/**
 * Gives a new object with every method of `source`, inherited ones too, bound and passed through `cbToPromise`.
 * @example
 * const store = async.cbToPromiseAll({ prefix: '#', read(id, callback) { callback(null, this.prefix + id); } });
 * await store.read(1); // => '#1'
 */
export function cbToPromiseAll<Source extends object, Many extends boolean = false>(
  source: Source,
  options?: CbToPromiseOptions<Many>,
): PromisifiedAll<Source, Many> {
  return adaptAll('cbToPromiseAll', source, adapter('cbToPromiseAll', options)) as PromisifiedAll<
    Source,
    Many
  >;
}
