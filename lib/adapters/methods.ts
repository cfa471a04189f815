import { check } from '../core/check.js';
import type { Callable } from '../core/types.js';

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

/** Copies an object with its methods adapted and bound. Its other properties read through to the original. */
export function adaptAll(name: string, source: object, adapt: (method: Callable) => Callable): object {
  check(name, 'source', source, ['an object', (value) => Object(value) === value]);
  const adapted = {};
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
        const method = adapt(value as Callable);
        const bound = nameLike(method.bind(source), method, method.length);
        Object.defineProperty(adapted, key, {
          value: bound,
          writable: true,
          enumerable: true,
          configurable: true,
        });
      } else {
        const get = (): unknown => (source as Record<string, unknown>)[key];
        // An accessor stays out of listings, so that copying or printing the result fires no getter either.
        const listed = enumerable && 'value' in Object.getOwnPropertyDescriptor(holder, key)!;
        Object.defineProperty(adapted, key, { get, enumerable: listed, configurable: true });
      }
    }
  }
  return adapted;
}
