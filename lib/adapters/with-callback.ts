import { isThenable } from '../core/call.js';
import { asError } from '../core/errors.js';
import { modern } from '../core/policy.js';
import { declaresCallback, explainMissingCallback, isPromisified, sourceOf } from '../core/style.js';
import type { Callable, Callback } from '../core/types.js';

/** A promise has started its work already. Any other thenable, such as a query, may start it on `then`. */
function isPromise(thenable: object): boolean {
  const isOfQ = 'promiseDispatch' in thenable;
  return isOfQ || typeof (thenable.constructor as { resolve?: unknown } | undefined)?.resolve === 'function';
}

const mayForward = (fn: Callable): boolean => /\barguments\b|^[^)]*\.\.\.|\[native code\]/.test(sourceOf(fn));

/** Calls a function on the user's word that it takes a callback, unless there is evidence that it takes none. */
export function callOnWord(fn: Callable, self: unknown, args: unknown[], callback: Callback): void {
  const count = args.length;
  const fail = (reason: unknown): void => {
    explainMissingCallback(reason, fn, count);
    callback(asError(reason));
  };
  const follow = (promise: unknown): unknown =>
    Promise.resolve(promise).then((value) => callback(null, value), fail);

  const isAsync = modern.isAsync(fn, count);
  if (isAsync && (isPromisified(fn) || !declaresCallback(fn, count)))
    return void follow(fn.apply(self, args));
  const returned = fn.call(self, ...args, callback);
  if (!isThenable(returned)) return;
  if (!isAsync && fn.length <= count && (isPromise(returned) || !mayForward(fn))) follow(returned);
  else if (isPromise(returned)) returned.then(undefined, fail);
}
