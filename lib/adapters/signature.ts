import { ownKeys, TAG } from '../core/platform/built-ins.js';
import { PROMISIFIED, redefine } from '../core/style/marks.js';
import type { Callable } from '../core/types.js';

/** Gives an adapter the name and the own properties of `fn`, as Node's adapters do, but not the marks of its style. */
export function copyProperties<Fn extends Callable>(
  adapted: Fn,
  fn: Callable,
  length: number,
  keys = ownKeys(fn),
): Fn {
  const isMock = '_isMockFunction' in fn || 'isSinonProxy' in fn;
  for (const key of keys) {
    // With these, Jest and Sinon would take the adapter for the mock inside it.
    if (isMock && /^(?:_isMockFunction|isSinonProxy|restore|calledBefore)$/.test(String(key))) continue;
    if (!(key in adapted) && key !== TAG && key !== PROMISIFIED)
      Object.defineProperty(adapted, key, Object.getOwnPropertyDescriptor(fn, key)!);
  }
  return redefine(redefine(adapted, 'name', fn.name), 'length', length);
}

/** The same for an adapter with options. `callbackAt` allows that one place, whatever comes after it. */
export function callbackIn(args: unknown[], arity?: number, callbackAt?: number): number {
  if (callbackAt === undefined) return callbackPosition(args, arity);
  return typeof args[callbackAt] === 'function' ? callbackAt : -1;
}

/** Where the callback is among `args`, or -1. It is the last one, or else the one right after `arity` of them. */
export function callbackPosition(args: unknown[], arity?: number): number {
  const last = args.length - 1;
  if (last < (arity || 0)) return -1;
  if (typeof args[last] === 'function') return last;
  return arity !== undefined && typeof args[arity] === 'function' ? arity : -1;
}
