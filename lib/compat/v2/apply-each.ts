import type { Awaitable, CallPromise, Items } from '../../core/types.js';

/** With arguments the functions are called now; without, that is left to the function that comes back. */
export function nowOrLater(applyAll: (functions: Items) => Awaitable) {
  function applyEach(functions: Items): Awaitable;
  function applyEach(functions: Items, ...args: unknown[]): CallPromise;
  function applyEach(this: unknown, functions: Items, ...args: unknown[]): Awaitable | CallPromise {
    return args.length ? applyAll(functions).apply(this, args) : applyAll(functions);
  }
  return applyEach;
}
