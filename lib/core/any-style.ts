import { deliver, invoke, isThenable } from './call.js';
import { guarded } from './guard.js';
import { asError } from './errors.js';
import { isUsualCallbackName, readParameters } from './parameters.js';
import { modern } from './policy.js';
import type { Callable, Callback } from './types.js';

/** `parseInt` and `JSON.parse` declare a second parameter, and it is no callback. */
export function isBuiltIn(fn: Callable): boolean {
  return /^function \w+\(\) \{\s*\[native code\]/.test(Function.prototype.toString.call(fn));
}

export function takesCallback(fn: Callable, argumentCount: number): boolean {
  return fn.length > argumentCount && !modern.isAsync(fn, argumentCount) && !isBuiltIn(fn);
}

/**
 * Calls a function that may also be plainly synchronous. It is given a callback only if it declares one
 * after its arguments; otherwise what it returns, promises or throws is its outcome.
 */
export function callAnyStyle(fn: Callable, self: unknown, args: unknown[], callback: Callback): void {
  if (takesCallback(fn, args.length)) return void invoke(modern, fn, self, args, guarded(callback));
  let returned;
  try {
    returned = fn.apply(self, args);
  } catch (thrown) {
    return callback(thrown || asError(thrown));
  }
  if (isThenable(returned)) deliver(Promise.resolve(returned), callback);
  else callback(null, returned);
}

const endsInCallback = new WeakMap<Callable, boolean>();

/**
 * Leaves out the arguments that `fn` has no room for before its callback. A count of parameters cannot tell
 * `(callback)` from `(signal)`, so this goes by the usual names of a callback.
 */
export function upToCallback(fn: Callable, args: unknown[]): unknown[] {
  if (!fn.length || fn.length > args.length) return args;
  if (!endsInCallback.has(fn))
    endsInCallback.set(fn, isUsualCallbackName(readParameters(String(fn))?.[fn.length - 1]));
  return endsInCallback.get(fn) ? args.slice(0, fn.length - 1) : args;
}
