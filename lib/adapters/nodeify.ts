import { isThenable } from '../core/call/call.js';
import { NO_PROMISE } from '../core/call/finish.js';
import { aBoolean, aFunction, aSize, check, checkOptions, isOptions } from '../core/check.js';
import { ignore, withCause } from '../core/errors.js';
import { adopt, newPromise } from '../core/platform/built-ins.js';
import type { AnyFunction, BothStyles, OnEnd, OnResult } from '../core/public-types.js';
import { inNextTick, throwLater } from '../core/schedule/defer.js';
import { isNativeAsync, markOrigin } from '../core/style/marks.js';
import type { Awaitable, Callable, Callback, CallPromise, Keyed, UserFunction } from '../core/types.js';
import { callbackIn, copyProperties } from './signature.js';
import type { CallOptions, Exactly, Nodeified, NodeifyOptions } from './types.js';

/** Calls a callback with what the promise gave. */
type Succeed = (callback: Callback, self: unknown, value: unknown) => void;

const withOne: Succeed = (callback, self, value) => callback.call(self, null, value);
const withNone: Succeed = (callback, self) => callback.call(self, null);
const withAny: Succeed = (callback, self, value) =>
  (value === undefined ? withNone : withOne)(callback, self, value);
const withSeveral: Succeed = (callback, self, values) =>
  callback.apply(self, [null as unknown].concat(values) as []);

function fail(callback: Callback, self: unknown, reason: unknown): void {
  if (reason) return callback.call(self, reason);
  const error = withCause(
    new Error('nodeify: the promise was rejected with a falsy value'),
    reason,
  ) as Error & Keyed;
  error.code = 'ERR_FALSY_VALUE_REJECTION';
  error.reason = reason;
  callback.call(self, error);
}

/** What a callback throws leaves the promise chain by `nextTick`, which keeps its domain. */
function callBack(how: Succeed, callback: Callback, self: unknown, value: unknown): void {
  try {
    how(callback, self, value);
  } catch (thrown) {
    throwLater(thrown, inNextTick);
  }
}

export function toCallback(promise: unknown, callback: Callback, self?: unknown, succeed = withOne): void {
  adopt(promise).then(
    (value) => callBack(succeed, callback, self, value),
    (reason) => callBack(fail, callback, self, reason),
  );
}

/** Keeps a failure that nobody waits for from being an unhandled rejection. */
export function quietly(promise: PromiseLike<unknown>): PromiseLike<unknown> {
  promise.then(undefined, ignore);
  return promise;
}

/**
 * The same, by a second promise. V8 puts the awaiting callers in a stack only while a promise has one listener, so the
 * second is marked as handled once it is known to fail.
 */
function quietCopyOf(promise: PromiseLike<unknown>): PromiseLike<unknown> {
  const copy: PromiseLike<unknown> = promise.then(undefined, (reason) => {
    quietly(copy);
    throw reason;
  });
  return copy;
}

export function nodeified(fn: Callable, options: NodeifyOptions = {}, succeed = withOne): Awaitable {
  const { arity, callbackAt, multiArgs, optionalResult, optionalCallback = succeed === withNone } = options;
  succeed = multiArgs ? withSeveral : optionalResult ? withAny : succeed;
  const isAsync = isNativeAsync(fn);
  const adapted: Awaitable = function (...args) {
    const position = callbackIn(args, arity, callbackAt);
    let callback: Callback | undefined;
    while (position >= 0 && args.length > position) callback = args.pop() as Callback;
    let returned;
    try {
      returned = fn.apply(this, args);
    } catch (thrown) {
      returned = { then: (_: unknown, reject: Callback) => reject(thrown) };
    }
    if (callback) {
      toCallback(returned, callback, this, succeed);
      return NO_PROMISE;
    }
    // Any other function may return a promise that its callers know, or that has more methods.
    if (optionalCallback) return (isAsync ? quietCopyOf : quietly)(adopt(returned)) as CallPromise;
    return (
      isThenable(returned) ? adopt(returned) : newPromise<unknown>((resolve) => resolve(returned))
    ) as CallPromise;
  };
  markOrigin(adapted, fn, { returnsResult: true });
  return copyProperties(adapted, fn, (callbackAt ?? arity ?? fn.length) + 1);
}

/** Adapts a function, or hands the outcome of a promise to a callback. */
function adapt(
  name: string,
  source: UserFunction | PromiseLike<unknown>,
  second: NodeifyOptions | UserFunction | undefined,
  succeed: Succeed,
): Awaitable | PromiseLike<unknown> | undefined {
  if (typeof source === 'function' && (second === undefined || isOptions(second))) {
    const ofResult = succeed === withOne && aBoolean;
    const rules = {
      arity: aSize,
      callbackAt: aSize,
      optionalCallback: aBoolean,
      multiArgs: ofResult,
      optionalResult: ofResult,
    };
    return nodeified(source, checkOptions(name, second, rules), succeed);
  }
  check(name, 'the first argument', source, ['a promise, or a function without a callback', isThenable]);
  if (second === undefined || second === null)
    return succeed === withOne ? adopt(source) : quietly(adopt(source));
  check(name, 'callback', second, aFunction);
  toCallback(source, second as Callback, undefined, succeed);
}

/**
 * Lets callback code use an async function or a promise. The callback runs once, in a later tick. A throw in
 * it is an uncaught exception.
 * @param fn A function that returns a promise.
 * @param options {@link NodeifyOptions}: several results, a function as data, or a callback that may be left out.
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
export function nodeify<Fn extends AnyFunction, const Options extends NodeifyOptions>(
  fn: Fn,
  options: Exactly<Options, NodeifyOptions>,
): Nodeified<Fn, Options extends { multiArgs: true } ? 'several' : 'one'>;
export function nodeify<Fn extends AnyFunction>(fn: Fn): Nodeified<Fn>;
export function nodeify<Result>(promise: PromiseLike<Result>, callback: OnResult<Result>): void;
export function nodeify<Result>(promise: PromiseLike<Result>, callback?: OnResult<Result>): Promise<Result>;
export function nodeify(source: UserFunction | PromiseLike<unknown>, second?: NodeifyOptions | UserFunction) {
  return adapt('nodeify', source, second, withOne);
}

/**
 * The same as `nodeify`, for work without a result. On success the callback receives only `null`, which
 * matters in a `waterfall`. If nobody waits for a call, its failure is dropped.
 * @param fn A function that returns a promise.
 * @param options {@link NodeifyOptions}, without the two about results. `optionalCallback` is true by default.
 * @param promise A promise, in place of `fn`.
 * @param callback Called as `(error)` when `promise` settles. Without it, the promise is returned.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * const prepare = async.nodeifyVoid(async () => {});
 * await async.waterfall([prepare, (callback) => callback(null, 'ready')]); // => 'ready'
 */
export function nodeifyVoid<Fn extends AnyFunction, const Options extends CallOptions>(
  fn: Fn,
  options: Exactly<Options, CallOptions>,
): Nodeified<Fn, 'none'>;
export function nodeifyVoid<Args extends unknown[]>(fn: (...args: Args) => unknown): BothStyles<Args, []>;
export function nodeifyVoid(promise: PromiseLike<unknown>, callback: OnEnd): void;
export function nodeifyVoid(promise: PromiseLike<unknown>, callback?: OnEnd): Promise<void>;
export function nodeifyVoid(
  source: UserFunction | PromiseLike<unknown>,
  second?: CallOptions | UserFunction,
): object | undefined {
  return adapt('nodeifyVoid', source, second, withNone);
}
