import { isThenable } from '../core/call.js';
import { aFunction, check } from '../core/check.js';
import { throwLater } from '../core/defer.js';
import { codedError, withCause } from '../core/errors.js';
import type { AnyFunction, AsyncResultCallback, BothStyles } from '../core/public-types.js';
import type { Callable, Callback } from '../core/types.js';
import { adaptAll, nameLike } from './methods.js';

export type Nodeified<Fn> = Fn extends (...args: infer Args) => infer Returned
  ? BothStyles<Args, [Awaited<Returned>]>
  : never;

export type NodeifiedAll<Source> = {
  [Key in keyof Source]: Source[Key] extends AnyFunction ? Nodeified<Source[Key]> : Source[Key];
};

function falsyRejection(reason: unknown): Error {
  const error = codedError(
    'nodeify: the promise was rejected with a falsy value',
    'ERR_FALSY_VALUE_REJECTION',
  );
  return Object.assign(withCause(error, reason), { reason });
}

function toCallback(promise: unknown, callback: Callback): void {
  // Resolving first makes a foreign thenable settle once and late, however it behaves.
  Promise.resolve(promise)
    .then(
      (value) => callback(null, value),
      (reason) => callback(reason || falsyRejection(reason)),
    )
    .catch(throwLater);
}

function adapt(fn: Callable): Callable {
  const adapted = function (this: unknown, ...args: unknown[]) {
    const callback = typeof args[args.length - 1] === 'function' ? (args.pop() as Callback) : undefined;
    const promise = new Promise((resolve) => resolve(fn.apply(this, args)));
    return callback ? toCallback(promise, callback.bind(this)) : promise;
  };
  return nameLike(adapted, fn, fn.length + 1);
}

/**
 * Hands a promise to a callback, or makes of an async function one that takes a callback or returns a promise.
 * The callback runs once, in a later tick, and a throw in it is an uncaught exception.
 * @example
 * const double = async.nodeify(async (n) => n * 2);
 * await new Promise((resolve) => double(4, (error, result) => resolve(result))); // => 8
 */
export function nodeify<Fn extends AnyFunction>(fn: Fn): Nodeified<Fn>;
export function nodeify<Result>(promise: PromiseLike<Result>, callback: AsyncResultCallback<Result>): void;
export function nodeify<Result>(
  promise: PromiseLike<Result>,
  callback?: AsyncResultCallback<Result>,
): Promise<Result>;
export function nodeify(source: unknown, callback?: unknown): unknown {
  if (typeof source === 'function' && callback === undefined) return adapt(source as Callable);
  check('nodeify', 'the first argument', source, ['a promise, or a function given alone', isThenable]);
  if (callback === undefined || callback === null) return Promise.resolve(source);
  check('nodeify', 'callback', callback, aFunction);
  toCallback(source, callback as Callback);
}

/**
 * Gives a new object with every method of `source`, inherited ones too, bound and passed through `nodeify`.
 * @example
 * const store = async.nodeifyAll({ prefix: '#', async read(id) { return this.prefix + id; } });
 * await new Promise((resolve) => store.read(1, (error, text) => resolve(text))); // => '#1'
 */
export function nodeifyAll<Source extends object>(source: Source): NodeifiedAll<Source> {
  return adaptAll('nodeifyAll', source, adapt) as NodeifiedAll<Source>;
}
