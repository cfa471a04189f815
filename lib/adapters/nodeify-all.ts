import { isThenable } from '../core/call/call.js';
import { oneOrMany } from '../core/call/outcome.js';
import { checkOptions } from '../core/check.js';
import { asError } from '../core/errors.js';
import { newPromise } from '../core/platform/built-ins.js';
import { inNextTick, throwLater } from '../core/schedule/defer.js';
import { isNativeAsync, markOrigin } from '../core/style/marks.js';
import {
  handsCallbackOnLater,
  isPromise,
  mayKeepCallback,
  methodTakesCallback,
  usesAsFunction,
} from '../core/style/style.js';
import type { Callable, Callback } from '../core/types.js';
import { withCallbacks } from './instance.js';
import { adaptAll, methodRules, type Adapting } from './methods.js';
import { nodeified } from './nodeify.js';
import { callbackPosition, copyProperties } from './signature.js';
import type { MethodOptions, NodeifiedAll } from './types.js';

/**
 * Gives a method its callback, which it may call any number of times. Until the first call, a throw or the result of a
 * promise can be the outcome in its place.
 */
function callUnmigrated(method: Callable, self: unknown, args: unknown[], callback: Callback): void {
  let winner: 'callback' | 'method' | undefined;
  const watched: Callback = function (...outcome) {
    if ((winner ??= 'callback') === 'callback') callback.apply(this, outcome);
  };
  const later = (...outcome: unknown[]): unknown =>
    inNextTick(() => {
      if (winner) return;
      winner = 'method';
      callback.apply(self, outcome);
    });
  try {
    const returned = method.call(self, ...args, mayKeepCallback(method) ? callback : watched);
    if (!isThenable(returned) || !isPromise(returned)) return;
    returned.then(
      // An async function that ends in `setTimeout(callback)` returns something too.
      (value) =>
        value === undefined || isNativeAsync(method) || handsCallbackOnLater(method) || later(null, value),
      (reason) => (winner && isNativeAsync(method) ? throwLater(reason) : later(reason || asError(reason))),
    );
  } catch (thrown) {
    if (winner) throw thrown;
    later(thrown || asError(thrown));
  }
}

/** A module may be half migrated: a method that still needs a callback is given one. */
function adaptMethod(method: Callable): Callable {
  const migrated = nodeified(method);
  if (
    !methodTakesCallback(method, Math.max(method.length - 1, 0)) &&
    !methodTakesCallback(method, method.length)
  )
    return migrated;
  const needs: boolean[] = [];
  const adapted: Callable = function (...args) {
    const position = callbackPosition(args);
    const own = position < 0 ? args : args.slice(0, position);
    if (!(needs[own.length] ??= methodTakesCallback(method, own.length))) return migrated.apply(this, args);
    if (position >= 0) return callUnmigrated(method, this, own, args[position] as Callback);
    return newPromise((resolve, reject) =>
      callUnmigrated(method, this, own, (...outcome) =>
        outcome[0] ? reject(outcome[0]) : resolve(oneOrMany(outcome.slice(1))),
      ),
    );
  };
  return copyProperties(markOrigin(adapted, method), method, method.length);
}

const endsInSpareFunction: Adapting['asksForAdapter'] = (method, args) =>
  args.length > method.length && callbackPosition(args) >= 0 && !usesAsFunction(method, args.length - 1);

/**
 * Applies `nodeify` to the methods of an object, inherited ones too. Event methods, iterators and the classes
 * among its members stay as they are. A method that still needs a callback receives it. Given a class, it returns
 * one whose static methods and whose instances take callbacks.
 * @param source An object, a module, a class or a function with methods.
 * @param options `include` and `exclude` choose the methods. Each is an array of names or regular expressions.
 * @returns A live view of `source`. The original is not changed.
 * @example
 * const store = async.nodeifyAll({ prefix: '#', async read(id) { return this.prefix + id; } });
 * await new Promise((resolve) => store.read(1, (error, text) => resolve(text))); // => '#1'
 * @example
 * const Store = async.nodeifyAll(class { async read(id) { throw new Error(`no row ${id}`); } });
 * new Store().read(1, (error) => console.log(error.message)); // prints: no row 1
 */
export function nodeifyAll<
  Source extends object,
  Included extends string | RegExp = never,
  Excluded extends string | RegExp = never,
>(
  source: Source,
  options?: MethodOptions<Included, Excluded> | number,
): NodeifiedAll<Source, Included, Excluded>;
export function nodeifyAll(source: object, given?: MethodOptions | number): object {
  // As the callback of `map`, it is given an index or a key.
  const isKey = given === null || typeof given === 'number' || typeof given === 'string';
  const { include, exclude } = checkOptions('nodeifyAll', (isKey ? {} : given) as MethodOptions, methodRules);
  return adaptAll('nodeifyAll', source, {
    include,
    exclude,
    adapt: adaptMethod,
    asksForAdapter: endsInSpareFunction,
    onInstance: (instance) => withCallbacks(instance, { include, exclude }),
  });
}
