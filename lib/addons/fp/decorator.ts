import { aFunction, check } from '../../core/check.js';
import type { AnyFunction } from '../../core/public-types.js';
import type { Callable } from '../../core/types.js';

/** A decorator of methods, under the standard and under TypeScript's `experimentalDecorators`. */
export interface MethodDecorator {
  <Method extends AnyFunction>(method: Method, context: { kind: 'method' }): Method;
  (prototype: object, key: string | symbol, descriptor: PropertyDescriptor): PropertyDescriptor;
}

/**
 * Turns a wrapper such as `memoize` or `dedupe` into a method decorator. Each instance gets its own wrapped
 * method.
 * @param wrap A function that takes the method and returns its replacement.
 * @returns The decorator.
 * @example
 * const once = fp.decorator((method) => { let result; return () => (result ??= method()); });
 * const counter = { count: 0, next: once(function () { return ++this.count; }, { kind: 'method' }) };
 * [counter.next(), counter.next()]; // => [1, 1]
 */
export function decorator(wrap: (method: (...args: never[]) => unknown) => AnyFunction): MethodDecorator {
  check('decorator', 'wrap', wrap, aFunction);

  function decorate(method: Callable): Callable {
    check('decorator', 'what it decorates', method, aFunction);
    const byInstance = new WeakMap<object, Callable>();
    return function (...args) {
      const instance = this as object;
      check('decorator', '`this` of the method', instance, ['an object', (value) => Object(value) === value]);
      if (!byInstance.has(instance)) byInstance.set(instance, wrap(method.bind(instance)) as Callable);
      return byInstance.get(instance)!.apply(instance, args);
    };
  }

  return ((target: Callable, _key: unknown, descriptor?: PropertyDescriptor) =>
    descriptor
      ? { ...descriptor, value: decorate(descriptor.value as Callable) }
      : decorate(target)) as MethodDecorator;
}
