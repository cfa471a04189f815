import { check } from '../core/check.js';
import { asPromisified, isPromisified } from '../core/style.js';
import type { Callable, Keyed } from '../core/types.js';

export function nameLike(fn: Callable, original: Callable, length: number): Callable {
  return Object.defineProperties(fn, {
    name: { value: original.name, configurable: true },
    length: { value: length, configurable: true },
  });
}

/** True for `Object.prototype` and `Function.prototype`, of any realm. */
function isBuiltInRoot(holder: object): boolean {
  const constructor: unknown = Object.getOwnPropertyDescriptor(holder, 'constructor')?.value;
  return (
    typeof constructor === 'function' &&
    Object.prototype.isPrototypeOf.call(holder, constructor) &&
    constructor.prototype === holder
  );
}

/**
 * Copies an object with its methods adapted and bound. Its other properties read through to the original, and one that
 * turns out to hold a function is adapted then.
 */
export function adaptAll(name: string, source: object, adapt: (method: Callable) => Callable): object {
  check(name, 'source', source, ['an object', (value) => Object(value) === value]);
  const adapted = {};
  /** A compiled module, whose exports are getters. */
  const isModule = !!Object.getOwnPropertyDescriptor(source, '__esModule')?.value;
  const methods = new WeakMap<object, Callable>();

  function bound(value: unknown): unknown {
    if (typeof value !== 'function') return value;
    if (!methods.has(value)) {
      const method = adapt(value as Callable);
      const copy = nameLike(method.bind(source), method, method.length);
      methods.set(value, isPromisified(method) ? asPromisified(copy) : copy);
    }
    return methods.get(value);
  }

  const seen = new Set<string>(['constructor']);
  if (typeof source === 'function')
    ['name', 'length', 'prototype', 'arguments', 'caller'].forEach((key) => seen.add(key));

  for (
    let holder = source;
    holder && !isBuiltInRoot(holder);
    holder = Object.getPrototypeOf(holder) as object
  ) {
    for (const key of Object.getOwnPropertyNames(holder)) {
      if (seen.has(key)) continue;
      seen.add(key);
      const { value, enumerable } = Object.getOwnPropertyDescriptor(holder, key) as {
        value?: unknown;
        enumerable: boolean;
      };
      if (typeof value === 'function') {
        Object.defineProperty(adapted, key, {
          value: bound(value),
          writable: true,
          enumerable: true,
          configurable: true,
        });
        continue;
      }
      // Other accessors stay out of listings, so that copying or printing the result fires no getter either.
      const isListed = enumerable && (isModule || 'value' in Object.getOwnPropertyDescriptor(holder, key)!);
      const get = (): unknown => bound((source as Keyed)[key]);
      Object.defineProperty(adapted, key, { get, enumerable: isListed, configurable: true });
    }
  }
  return adapted;
}
