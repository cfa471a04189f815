import { asError } from '../errors.js';
import { adopt } from '../platform/built-ins.js';
import { defaultPolicy } from '../policy.js';
import { takesCallbackAfter } from '../style/style.js';
import type { Callable, Callback } from '../types.js';
import { deliver, invoke, isThenable } from './call.js';
import { guarded } from './guard.js';

/**
 * Calls a function that may also be plainly synchronous. It is given a callback only if it declares one
 * after its arguments; otherwise what it returns, promises or throws is its outcome.
 */
export function callAnyStyle(fn: Callable, self: unknown, args: unknown[], callback: Callback): void {
  if (takesCallbackAfter(fn, args)) return void invoke(defaultPolicy, fn, self, args, guarded(callback));
  let returned;
  try {
    returned = fn.apply(self, args);
  } catch (thrown) {
    return callback(thrown || asError(thrown));
  }
  if (isThenable(returned)) deliver(adopt(returned), callback);
  else callback(null, returned);
}
