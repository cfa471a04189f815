// Calling a user's function of either style.
import { throwLater } from './defer.js';
import { excuseRepeat } from './guard.js';
import { modern, type Policy } from './policy.js';
import { explainMissingCallback } from './style.js';
import type { Callable, Callback } from './types.js';

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

function callOutsideChain(policy: Policy, callback: Callback, error: unknown, value?: unknown): void {
  try {
    callback(error, value);
  } catch (thrown) {
    throwLater(thrown, policy.defer);
  }
}

/** Hands the outcome of a promise to a callback. Gives a promise that the callback has run. */
export function deliver(promise: unknown, callback: Callback, policy = modern): unknown {
  return (promise as PromiseLike<unknown>).then(
    (value) => callOutsideChain(policy, callback, null, value),
    (reason) => callOutsideChain(policy, callback, policy.toError(reason)),
  );
}

/** Ends a function that was called without a callback by the promise that it returned. */
export function follow(
  policy: Policy,
  returned: unknown,
  fn: Callable,
  argumentCount: number,
  callback: Callback,
): unknown {
  if (!isThenable(returned))
    throw new TypeError(
      `${fn.name || 'a function'} has no parameter for a callback, and returned no promise`,
    );
  return returned.then(
    (value) => callOutsideChain(policy, callback, null, value),
    (reason) => {
      if (policy.adoptsThenables) explainMissingCallback(reason, fn, argumentCount);
      callOutsideChain(policy, callback, policy.toError(reason));
    },
  );
}

/** Whether what `fn` returned completes it: it is a thenable, and `fn` declares no parameter for the callback. */
function completes(policy: Policy, returned: unknown, fn: Callable, argumentCount: number): boolean {
  return policy.adoptsThenables && isThenable(returned) && fn.length <= argumentCount;
}

/** Lets such a thenable answer through a guarded callback. The later of it and the callback is ignored. */
export function adopt(
  policy: Policy,
  returned: unknown,
  fn: Callable,
  argumentCount: number,
  callback: Callback,
): void {
  if (returned === undefined || !completes(policy, returned, fn, argumentCount)) return;
  excuseRepeat(callback);
  deliver(Promise.resolve(returned), callback, policy);
}

/** Calls a task that takes no arguments. */
export function callTask(policy: Policy, task: Callable, callback: Callback): void {
  if (policy.isAsync(task, 0)) follow(policy, task(), task, 0, callback);
  else adopt(policy, task(callback), task, 0, callback);
}

/** Calls a task with one argument. */
export function callWith(policy: Policy, task: Callable, argument: unknown, callback: Callback): void {
  if (policy.isAsync(task, 1)) follow(policy, task(argument), task, 1, callback);
  else adopt(policy, task(argument, callback), task, 1, callback);
}

/** Calls a function with any arguments and a plain callback, every call of which is passed on. */
export function invoke(
  policy: Policy,
  fn: Callable,
  self: unknown,
  args: unknown[],
  callback: Callback,
): unknown {
  if (policy.isAsync(fn, args.length)) return follow(policy, fn.apply(self, args), fn, args.length, callback);
  if (!policy.adoptsThenables || fn?.length > args.length) return fn.call(self, ...args, callback);
  let winner: 'callback' | 'thenable' | undefined;
  const returned = fn.call(self, ...args, function (this: unknown, ...outcome: unknown[]) {
    if ((winner ??= 'callback') === 'callback') callback.apply(this, outcome);
  });
  if (!completes(policy, returned, fn, args.length)) return;
  const byThenable: Callback = (error, value) =>
    (winner ??= 'thenable') === 'thenable' && callback(error, value);
  deliver(Promise.resolve(returned), byThenable, policy);
}
