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

/** Who gets a function in last place. Where nothing shows what it is for, the method does, and so does its promise. */
type Receiver = 'method' | 'adapter' | 'both';

/** `shown` has the source of the method, which may itself be bound. */
function receiverOf(method: Callable, shown: Callable, position: number): Receiver {
  if ((shown === method ? takesFunctionAt : requiresFunctionAt)(shown, position)) return 'method';
  return hidesSource(shown) && position < shown.length ? 'both' : 'adapter';
}

/** What has been worked out for a method, which a test may replace. */
interface Known {
  method: Callable;
  migrated: Callable;
  /** By the position of the function. */
  receivers: Receiver[];
}

/** A method is itself until it is given a callback, so its synchronous results stay what they are. */
function takingCallback(
  current: () => Callable,
  written: Callable,
  selfOf: (self: unknown) => unknown,
): Callable {
  const first = current();
  let known: Known | undefined;
  const adapted: Callable = function (...args) {
    const [method, self, position] = [current(), selfOf(this), callbackPosition(args)];
    if (position < 0) return method.apply(self, args);
    if (known?.method !== method) known = { method, migrated: nodeified(method), receivers: [] };
    const receiver = (known.receivers[position] ??= receiverOf(
      method,
      method === first ? written : method,
      position,
    ));
    if (receiver === 'adapter') return known.migrated.apply(self, args);
    const returned = method.apply(self, args);
    return receiver === 'both' && isThenable(returned)
      ? toCallback(returned, args[position] as Callback, self)
      : returned;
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
