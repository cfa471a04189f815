// An instance of `nodeifyAll(Class)`. It is the object that the constructor made, with a hidden property of its own for
// each method. Wrappers on a subclass would change its prototype, and miss the methods that are fields.
import { isThenable } from '../core/call/call.js';
import { Table } from '../core/platform/built-ins.js';
import { isNativeAsync, markOrigin } from '../core/style/marks.js';
import { hidesSource, isBuiltIn, isClass, requiresFunctionAt, takesFunctionAt } from '../core/style/style.js';
import type { Callable, Callback } from '../core/types.js';
import { adaptAll, isAdapted } from './methods.js';
import { nodeified, toCallback } from './nodeify.js';
import { callbackPosition, copyProperties } from './signature.js';
import type { MethodOptions } from './types.js';
import { holdersOf } from './view.js';

/** A method is itself until it is given a callback, so its synchronous results stay what they are. */
function takingCallback(
  current: () => Callable,
  written: Callable,
  selfOf: (self: unknown) => unknown,
): Callable {
  const first = current();
  const adapted: Callable = function (...args) {
    const [method, self, position] = [current(), selfOf(this), callbackPosition(args)];
    const shown = method === first ? written : method;
    const takesFunction = shown === method ? takesFunctionAt : requiresFunctionAt;
    if (position < 0 || takesFunction(shown, position)) return method.apply(self, args);
    if (!hidesSource(shown) || position >= shown.length) return nodeified(method).apply(self, args);
    // Nothing shows what the function is for, so the method gets it, and so does the method's promise.
    const returned = method.apply(self, args);
    return isThenable(returned) ? toCallback(returned, args[position] as Callback, self) : returned;
  };
  const isAsync = isNativeAsync(first);
  return copyProperties(
    markOrigin(adapted, first, { returnsResult: isAsync }),
    first,
    first.length + Number(isAsync),
  );
}

/** A frozen instance can take no properties, so it gets a view. */
function frozenWithCallbacks(instance: object, options: MethodOptions): object {
  const adapt = (method: Callable): Callable => {
    const adapted = takingCallback(
      () => method,
      method,
      () => instance,
    );
    const chaining: Callable = (...args) => {
      const returned = adapted(...args);
      return returned === instance ? view : returned;
    };
    return copyProperties(chaining, adapted, adapted.length);
  };
  const view: object = adaptAll('nodeifyAll', instance, {
    include: options.include,
    exclude: options.exclude,
    adapt,
  });
  return view;
}

export function withCallbacks(instance: object, options: MethodOptions): object {
  if (!Object.isExtensible(instance)) return frozenWithCallbacks(instance, options);
  const prototype = (Object.getPrototypeOf(instance) ?? {}) as Record<string, Callable>;
  // A method that is taken off the instance still runs on it. One that is inherited from it runs on the heir.
  const selfOf = (self: unknown): unknown =>
    Object.prototype.isPrototypeOf.call(prototype, self as object) ? self : instance;
  const seen = new Table<string, true>();
  for (const holder of holdersOf(instance)) {
    for (const key of Object.getOwnPropertyNames(holder)) {
      if (seen.has(key) || key === 'constructor') continue;
      seen.set(key, true);
      const { value, enumerable, configurable } = Object.getOwnPropertyDescriptor(holder, key)!;
      const isOwn = holder === instance;
      if (typeof value !== 'function' || (isOwn && !configurable) || isClass(value)) continue;
      if (isBuiltIn(value) || !isAdapted(instance, key, value, options)) continue;
      // The source of a method that the constructor has bound is on the prototype.
      const isBound = isOwn && /^bound /.test(value.name) && typeof prototype[key] === 'function';
      const method = takingCallback(
        () => (isOwn ? value : prototype[key]),
        isBound ? prototype[key] : value,
        selfOf,
      );
      Object.defineProperty(instance, key, {
        value: method,
        enumerable: isOwn && !!enumerable,
        writable: true,
        configurable: true,
      });
    }
  }
  return instance;
}
