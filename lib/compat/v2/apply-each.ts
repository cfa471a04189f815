import { typed } from '../../core/call/finish.js';
import type { Callable } from '../../core/types.js';

/** With arguments the functions are called now; without, that is left to the function that comes back. */
export function nowOrLater<Signature>(applyAll: (functions: unknown) => Callable): Signature {
  return typed(function (this: unknown, functions: unknown, ...args: unknown[]) {
    return args.length ? applyAll(functions).apply(this, args) : applyAll(functions);
  });
}
