// What shows for certain that a function returns a promise and takes no callback.
import type { Keyed } from './types.js';

/** `util.promisify` puts its own result under this key of that result. */
export const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');

export function isNativeAsync(fn: unknown): boolean {
  return (fn as Keyed)[Symbol.toStringTag] === 'AsyncFunction';
}

export function isPromisified(fn: unknown): boolean {
  return (fn as Keyed)[PROMISIFIED] === fn;
}

/** Marks a function as `util.promisify` marks its own. */
export function asPromisified<Fn extends object>(fn: Fn): Fn {
  Reflect.defineProperty(fn, PROMISIFIED, { value: fn, configurable: true });
  return fn;
}
