import { aBoolean, aFunction, check, checkOptions } from '../core/check.js';
import { setKey } from '../core/keys.js';
import { modern } from '../core/policy.js';
import type { AnyFunction, ArgumentsOf, ResultsOf } from '../core/public-types.js';
import { asPromisified, declaresCallback, markOrigin, PROMISIFIED } from '../core/style.js';
import type { Callable, Keyed } from '../core/types.js';
import { adaptAll, methodRules, nameLike, type AdaptedKeys, type MethodOptions } from './methods.js';
import { callOnWord } from './with-callback.js';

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

export type PromisifiedAll<Source, Many extends boolean = false, Included = never, Excluded = never> = {
  [Key in keyof Source]: Key extends AdaptedKeys<Source, Included, Excluded, `${string}${'Sync' | 'Stream'}`>
    ? Source[Key] extends AnyFunction
      ? Promisified<Source[Key], Many>
      : Source[Key]
    : Source[Key];
} & (Source extends AnyFunction ? Promisified<Source, Many> : unknown);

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

function adapter({ multiArgs }: CbToPromiseOptions): (fn: Callable) => Callable {
  return (fn) => {
    const custom = (fn as unknown as Keyed)[PROMISIFIED];
    if (typeof custom === 'function') return asPromisified(custom as Callable);
    const names = resultNames(fn);
    const resultOf = (results: unknown[]): unknown =>
      multiArgs ? results : names && results.length > 1 ? byName(names, results) : results[0];
    const adapted = function (this: unknown, ...args: unknown[]) {
      return new Promise((resolve, reject) => {
        callOnWord(fn, this, args, (error, ...results) =>
          error ? reject(error) : resolve(resultOf(results)),
        );
      });
    };
    const takesNone = modern.isAsync(fn, fn.length) && !declaresCallback(fn, 0);
    nameLike(adapted, fn, takesNone ? fn.length : Math.max(fn.length - 1, 0));
    return asPromisified(markOrigin(adapted, fn));
  };
}

/**
 * Turns a function that takes a callback into one that returns a promise. It keeps `this`, and uses the
 * function's `util.promisify.custom` if there is one.
 * @param fn A function whose last argument is an error-first callback.
 * @param options `{ multiArgs: true }` resolves to an array of all results, and not just the first.
 * @returns A function that returns a promise. It rejects with the error, or with what `fn` throws.
 * @example
 * const divide = (a, b, callback) => callback(null, Math.floor(a / b), a % b);
 * await async.cbToPromise(divide, { multiArgs: true })(7, 2); // => [3, 1]
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * await async.cbToPromise(fail)().catch((error) => error.message); // => 'offline'
 */
export function cbToPromise<Fn extends AnyFunction, Many extends boolean = false>(
  fn: Fn,
  options?: CbToPromiseOptions<Many>,
): Promisified<Fn, Many> {
  check('cbToPromise', 'fn', fn, aFunction);
  const adapt = adapter(checkOptions('cbToPromise', options, { multiArgs: aBoolean }));
  return adapt(fn as unknown as Callable) as Promisified<Fn, Many>;
}

/**
 * Applies `cbToPromise` to the methods of an object, inherited ones too. Classes, event methods, iterators and
 * functions named `…Sync` or `…Stream` stay as they are.
 * @param source An object, a module or a function with methods.
 * @param options `include` and `exclude` choose the methods. Each is an array of names or regular expressions.
 * @returns A live view of `source`. The original is not changed.
 * @example
 * const store = async.cbToPromiseAll({ prefix: '#', read(id, callback) { callback(null, this.prefix + id); } });
 * await store.read(1); // => '#1'
 */
export function cbToPromiseAll<
  Source extends object,
  Many extends boolean = false,
  Included extends string | RegExp = never,
  Excluded extends string | RegExp = never,
>(
  source: Source,
  options?: CbToPromiseOptions<Many> & MethodOptions<Included, Excluded>,
): PromisifiedAll<Source, Many, Included, Excluded> {
  const checked = checkOptions('cbToPromiseAll', options, { multiArgs: aBoolean, ...methodRules });
  const adapting = { ...checked, adapt: adapter(checked), kept: /(?:Sync|Stream)$/ };
  return adaptAll('cbToPromiseAll', source, adapting) as PromisifiedAll<Source, Many, Included, Excluded>;
}
