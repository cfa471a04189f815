import { isThenable } from '../core/call.js';
import { aFunction, check, checkOptions } from '../core/check.js';
import { throwLater } from '../core/defer.js';
import { codedError, withCause } from '../core/errors.js';
import { toPromise } from '../core/promise.js';
import type { AnyFunction, BothStyles, OnEnd, OnResult, Wrapper } from '../core/public-types.js';
import { declaresCallback, markOrigin } from '../core/style.js';
import type { Callable, Callback } from '../core/types.js';
import { adaptAll, methodRules, nameLike, type AdaptedKeys, type MethodOptions } from './methods.js';
import { callOnWord } from './with-callback.js';

export type Nodeified<Fn> = Fn extends (...args: infer Args) => infer Returned
  ? BothStyles<Args, [Awaited<Returned>]>
  : never;

/** A method that still ends in a callback keeps it. */
type NodeifiedMethod<Fn> = Fn extends (...args: infer Args) => infer Returned
  ? [Args, Returned] extends [[...unknown[], AnyFunction], void]
    ? Wrapper<Fn>
    : Nodeified<Fn>
  : Fn;

export type NodeifiedAll<Source, Included = never, Excluded = never> = {
  [Key in keyof Source]: Key extends AdaptedKeys<Source, Included, Excluded>
    ? NodeifiedMethod<Source[Key]>
    : Source[Key];
} & (Source extends AnyFunction ? NodeifiedMethod<Source> : unknown);

function falsyRejection(reason: unknown): Error {
  const error = codedError(
    'nodeify: the promise was rejected with a falsy value',
    'ERR_FALSY_VALUE_REJECTION',
  );
  return Object.assign(withCause(error, reason), { reason });
}

/** What `nodeify` and `nodeifyVoid` differ in. */
interface Manner {
  succeed(callback: Callback, value: unknown): void;
  /** Gives the promise for a call without a callback. */
  unheard(promise: Promise<unknown>): Promise<unknown>;
}

const withResult: Manner = {
  succeed: (callback, value) => callback(null, value),
  unheard: (promise) => promise,
};

const withoutResult: Manner = {
  succeed: (callback) => callback(null),
  unheard(promise) {
    promise.catch(() => {});
    return promise;
  },
};

function toCallback(promise: unknown, callback: Callback, { succeed }: Manner): void {
  // Resolving first makes a foreign thenable settle once and late, however it behaves.
  Promise.resolve(promise)
    .then(
      (value) => succeed(callback, value),
      (reason) => callback(reason || falsyRejection(reason)),
    )
    .catch(throwLater);
}

function adapt(fn: Callable, manner = withResult): Callable {
  const adapted = function (this: unknown, ...args: unknown[]) {
    const callback = typeof args[args.length - 1] === 'function' ? (args.pop() as Callback) : undefined;
    const promise = new Promise((resolve) => resolve(fn.apply(this, args)));
    return callback ? toCallback(promise, callback.bind(this), manner) : manner.unheard(promise);
  };
  return markOrigin(nameLike(adapted, fn, fn.length + 1), fn, { returnsResult: true });
}

/** A module may be half migrated: a method that still declares a callback is given one. */
function adaptMethod(method: Callable): Callable {
  const modern = adapt(method);
  if (!declaresCallback(method, 0)) return modern;
  const adapted = function (this: unknown, ...args: unknown[]) {
    const hasCallback = typeof args[args.length - 1] === 'function';
    const own = hasCallback ? args.slice(0, -1) : args;
    if (!declaresCallback(method, own.length)) return modern.apply(this, args);
    if (!hasCallback) return toPromise((done) => callOnWord(method, this, own, done));
    callOnWord(method, this, own, args[own.length] as Callback);
  };
  return markOrigin(nameLike(adapted, method, method.length), method);
}

function handOver(name: string, source: unknown, callback: unknown, manner: Manner): unknown {
  if (typeof source === 'function' && callback === undefined) return adapt(source as Callable, manner);
  check(name, 'the first argument', source, ['a promise, or a function given alone', isThenable]);
  if (callback === undefined || callback === null) return manner.unheard(Promise.resolve(source));
  check(name, 'callback', callback, aFunction);
  toCallback(source, callback as Callback, manner);
}

/**
 * Lets callback code use an async function or a promise. The callback runs once, in a later tick. A throw in
 * it is an uncaught exception.
 * @param fn A function that returns a promise.
 * @param promise A promise, in place of `fn`.
 * @param callback Called as `(error, result)` when `promise` settles. Without it, the promise is returned.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * const double = async.nodeify(async (n) => n * 2);
 * await new Promise((resolve) => double(4, (error, result) => resolve(result))); // => 8
 * @example
 * const parse = async.nodeify(async (text) => JSON.parse(text));
 * parse('{', (error) => console.log(error.name)); // prints: SyntaxError
 */
export function nodeify<Fn extends AnyFunction>(fn: Fn): Nodeified<Fn>;
export function nodeify<Result>(promise: PromiseLike<Result>, callback: OnResult<Result>): void;
export function nodeify<Result>(promise: PromiseLike<Result>, callback?: OnResult<Result>): Promise<Result>;
export function nodeify(source: unknown, callback?: unknown): unknown {
  return handOver('nodeify', source, callback, withResult);
}

/**
 * The same as `nodeify`, for work without a result. On success the callback receives only `null`, which
 * matters in a `waterfall`. If nobody waits for a call, its failure is dropped.
 * @param fn A function that returns a promise.
 * @param promise A promise, in place of `fn`.
 * @param callback Called as `(error, result)` when `promise` settles. Without it, the promise is returned.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * const prepare = async.nodeifyVoid(async () => {});
 * await async.waterfall([prepare, (callback) => callback(null, 'ready')]); // => 'ready'
 */
export function nodeifyVoid<Args extends unknown[]>(fn: (...args: Args) => unknown): BothStyles<Args, []>;
export function nodeifyVoid(promise: PromiseLike<unknown>, callback: OnEnd): void;
export function nodeifyVoid(promise: PromiseLike<unknown>, callback?: OnEnd): Promise<void>;
export function nodeifyVoid(source: unknown, callback?: unknown): unknown {
  return handOver('nodeifyVoid', source, callback, withoutResult);
}

/**
 * Applies `nodeify` to the methods of an object, inherited ones too. Classes, event methods and iterators stay
 * as they are. A method that declares a callback still receives it.
 * @param source An object, a module or a function with methods.
 * @param options `include` and `exclude` choose the methods. Each is an array of names or regular expressions.
 * @returns A live view of `source`. The original is not changed.
 * @example
 * const store = async.nodeifyAll({ prefix: '#', async read(id) { return this.prefix + id; } });
 * await new Promise((resolve) => store.read(1, (error, text) => resolve(text))); // => '#1'
 */
export function nodeifyAll<
  Source extends object,
  Included extends string | RegExp = never,
  Excluded extends string | RegExp = never,
>(source: Source, options?: MethodOptions<Included, Excluded>): NodeifiedAll<Source, Included, Excluded> {
  const adapting = { ...checkOptions('nodeifyAll', options, methodRules), adapt: adaptMethod };
  return adaptAll('nodeifyAll', source, adapting) as NodeifiedAll<Source, Included, Excluded>;
}
