import { deliver, invoke, isThenable } from './call.js';
import { guarded } from './guard.js';
import { asError } from './errors.js';
import { isUsualCallbackName, readParameters } from './parameters.js';
import { modern } from './policy.js';
import { originOf, sourceOf } from './style.js';
import type { Callable, Callback } from './types.js';

/** `parseInt` and `JSON.parse` declare a second parameter, and it is no callback. */
export function isBuiltIn(fn: Callable): boolean {
  return /^function \w+\(\) \{\s*\[native code\]/.test(Function.prototype.toString.call(fn));
}

export function takesCallback(fn: Callable, argumentCount: number): boolean {
  return fn.length > argumentCount && !modern.isAsync(fn, argumentCount) && !isBuiltIn(fn);
}

/** How many parameters the user's function declares, beyond those that its wrappers fill. */
export function declaredBy(wrapper: Callable): number {
  const { fn, supplied } = originOf(wrapper);
  return isBuiltIn(fn) ? 0 : Math.max(fn.length - supplied, 0);
}

/**
 * Calls a function that may also be plainly synchronous. It is given a callback only if it declares one
 * after its arguments; otherwise what it returns, promises or throws is its outcome.
 */
export function callAnyStyle(fn: Callable, self: unknown, args: unknown[], callback: Callback): void {
  // A wrapper would take a function in last place for its callback.
  const mistakesLast = typeof args[args.length - 1] === 'function' && !originOf(fn).isForwarded;
  if (mistakesLast || takesCallback(fn, args.length))
    return void invoke(modern, fn, self, args, guarded(callback));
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
 * Leaves out the arguments that a function has no room for before its callback. A count of parameters cannot tell
 * `(callback)` from `(signal)`, so this goes by the usual names of a callback.
 */
export function upToCallback(wrapper: Callable, args: unknown[]): unknown[] {
  const { fn, supplied, returnsResult } = originOf(wrapper);
  const declared = fn.length - supplied;
  if (returnsResult || declared < 1 || declared > args.length) return args;
  if (!endsInCallback.has(fn))
    endsInCallback.set(fn, isUsualCallbackName(readParameters(sourceOf(fn))?.[fn.length - 1]?.name));
  return endsInCallback.get(fn) ? args.slice(0, declared - 1) : args;
}
