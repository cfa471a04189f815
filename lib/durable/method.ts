import { deliver } from '../core/call.js';
import { bothStyles } from '../core/finish.js';
import { modern } from '../core/policy.js';
import type { Callable } from '../core/types.js';

/** Makes of an async function a method that takes a callback or returns a promise. */
export function method<Args extends unknown[]>(work: (...args: Args) => Promise<unknown>): Callable {
  return bothStyles(modern, (_self, args, done) => deliver(work(...(args as Args)), done));
}
