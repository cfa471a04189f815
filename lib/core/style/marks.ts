// What a function carries to say its style: the engine's tag, the mark of `util.promisify`, and our own.
import { sharedKey, TAG } from '../platform/built-ins.js';
import type { Callable, Keyed } from '../types.js';

/** `util.promisify` puts its own result under this key of that result. */
export const PROMISIFIED = sharedKey('nodejs.util.promisify.custom');
const ORIGIN = sharedKey('async-classic.origin');

/** Sets a property that stays out of listings. */
export function mark<Fn extends object>(fn: Fn, key: PropertyKey, value: unknown): Fn {
  return Object.defineProperty(fn, key, { value, configurable: true });
}

export function isNativeAsync(fn: unknown): boolean {
  return (fn as Keyed)[TAG] === 'AsyncFunction';
}

export function isPromisified(fn: unknown): boolean {
  return (fn as Keyed)[PROMISIFIED] === fn;
}

/** Marks a function as `util.promisify` marks its own. */
export function asPromisified<Fn extends object>(fn: Fn): Fn {
  return isPromisified(fn) || !Object.isExtensible(fn) ? fn : mark(fn, PROMISIFIED, fn);
}

/** The user's function inside any number of our wrappers. Its parameter list stands for theirs. */
export interface Origin {
  fn: Callable;
  /** How many of its arguments the wrappers supply. */
  supplied: number;
  /** Whether the wrappers only hand on their arguments, as `apply` does, and so have its style. */
  isForwarded: boolean;
  /** Whether the user has said, by `asyncify` or `nodeify`, that it takes no callback. */
  returnsResult: boolean;
}

export function originOf(fn: Callable): Origin {
  const marked = (fn as unknown as Keyed)[ORIGIN] as Origin | undefined;
  return marked || { fn, supplied: 0, isForwarded: true, returnsResult: false };
}

export function markOrigin<Fn extends Callable>(wrapper: Fn, fn: unknown, how: Partial<Origin> = {}): Fn {
  if (typeof fn !== 'function') return wrapper;
  const inner = originOf(fn as Callable);
  return mark(wrapper, ORIGIN, {
    fn: inner.fn,
    supplied: inner.supplied + (how.supplied || 0),
    isForwarded: inner.isForwarded && how.isForwarded,
    returnsResult: inner.returnsResult || how.returnsResult,
  });
}

/** Sets `name` or `length`, which an ES5 engine does not allow. */
export function redefine<Fn extends object>(fn: Fn, key: 'name' | 'length', value: unknown): Fn {
  try {
    mark(fn, key, value);
  } catch {
    // The function works without it.
  }
  return fn;
}
