import { newPromise } from '../core/platform/built-ins.js';
import { isThenable } from '../core/call/call.js';
import { checkOptions } from '../core/check.js';
import { inNextTick, throwLater } from '../core/schedule/defer.js';
import { asError } from '../core/errors.js';
import { typed } from '../core/call/finish.js';
import { isNativeAsync, markOrigin } from '../core/style/marks.js';
import { oneOrMany } from '../core/call/outcome.js';
import { isPromise, needsCallback, takesFunctionAt } from '../core/style/style.js';
import type { Callable, Callback } from '../core/types.js';
import { adaptAll, methodRules, type Adapting } from './methods.js';
import { nodeified } from './nodeify.js';
import { callbackPosition, lookLike } from './outside.js';
import type { MethodOptions, NodeifyAll } from './types.js';

/** Gives a method its callback. The first to come of that callback, a throw and a promise's result is the outcome. */
function callUnmigrated(method: Callable, self: unknown, args: unknown[], callback: Callback): void {
  let hasAnswered = false;
  const once: Callback = function (...outcome) {
    if (hasAnswered) return;
    hasAnswered = true;
    callback.apply(this, outcome);
  };
  const later = (...outcome: unknown[]): unknown => inNextTick(() => once.apply(self, outcome as []));
  try {
    const returned = method.call(self, ...args, once);
    if (!isThenable(returned) || !isPromise(returned)) return;
    returned.then(
      // An async function that ends in `setTimeout(callback)` returns something too.
      (value) => value === undefined || isNativeAsync(method) || later(null, value),
      (reason) =>
        hasAnswered && isNativeAsync(method) ? throwLater(reason) : later(reason || asError(reason)),
    );
  } catch (thrown) {
    if (hasAnswered) throw thrown;
    later(thrown || asError(thrown));
  }
}

/** A module may be half migrated: a method that still needs a callback is given one. */
function adaptMethod(method: Callable): Callable {
  const migrated = nodeified(method);
  if (!needsCallback(method, Math.max(method.length - 1, 0)) && !needsCallback(method, method.length))
    return migrated;
  const needs: boolean[] = [];
  const adapted: Callable = function (...args) {
    const position = callbackPosition(args);
    const own = position < 0 ? args : args.slice(0, position);
    if (!(needs[own.length] ??= needsCallback(method, own.length))) return migrated.apply(this, args);
    if (position >= 0) return callUnmigrated(method, this, own, args[position] as Callback);
    return newPromise((resolve, reject) =>
      callUnmigrated(method, this, own, (...outcome) =>
        outcome[0] ? reject(outcome[0]) : resolve(oneOrMany(outcome.slice(1))),
      ),
    );
  };
  return lookLike(markOrigin(adapted, method), method, method.length);
}

/** A method of an instance is itself until it is given a callback, so its synchronous results stay what they are. */
function serveMethod(method: Callable, viewOfInstance: () => object): Callable {
  const withCallback = nodeified(method);
  const served: Callable = function (...args) {
    const position = callbackPosition(args);
    if (position >= 0 && !takesFunctionAt(method, position)) return withCallback.apply(this, args);
    const returned = method.apply(this, args);
    return returned === this ? viewOfInstance() : returned;
  };
  const declared = isNativeAsync(method) ? method.length + 1 : method.length;
  return lookLike(markOrigin(served, method, { returnsResult: isNativeAsync(method) }), method, declared);
}

const endsInSpareFunction: Adapting['asksForAdapter'] = (method, args) =>
  args.length > method.length && callbackPosition(args) >= 0;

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
export const nodeifyAll: NodeifyAll = typed(function nodeifyAll(source: object, given: unknown) {
  // As the callback of `map`, it is given an index or a key.
  const isKey = given === null || typeof given === 'number' || typeof given === 'string';
  const { include, exclude } = checkOptions('nodeifyAll', (isKey ? {} : given) as MethodOptions, methodRules);
  return adaptAll('nodeifyAll', source, {
    include,
    exclude,
    adapt: adaptMethod,
    asksForAdapter: endsInSpareFunction,
    serve(instance) {
      const adapt = (method: Callable): Callable => serveMethod(method, () => view);
      const view: object = adaptAll('nodeifyAll', instance, { include, exclude, adapt });
      return view;
    },
  });
});
