// Calling a user's function of either style.
import { adopt } from '../platform/built-ins.js';
import { inMicrotask, throwLater } from '../schedule/defer.js';
import { asError, ignore } from '../errors.js';
import type { Policy } from '../policy.js';
import { asPromisified, isNativeAsync } from '../style/marks.js';
import { isOrdinary } from '../style/style.js';
import type { Callable, Callback } from '../types.js';

export const NO_ARGUMENTS: unknown[] = [];

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** A task whose outcome is that of a promise or a value. A rejection is reported when the task runs. */
export function resolvingTo(value: unknown): Callable {
  const promise = adopt(value);
  promise.then(undefined, ignore);
  return asPromisified(() => promise);
}

type Delivery = Pick<Policy, 'defer' | 'toError'>;

const usualDelivery: Delivery = { defer: inMicrotask, toError: asError };

function callOutsideChain(policy: Delivery, callback: Callback, error: unknown, value?: unknown): void {
  try {
    callback(error, value);
  } catch (thrown) {
    throwLater(thrown, policy.defer);
  }
}

/** Hands the outcome of a promise to a callback. Gives a promise that the callback has run. */
export function deliver(promise: unknown, callback: Callback, policy = usualDelivery): unknown {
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
  return (isNativeAsync(fn) ? returned : adopt(returned)).then(
    (value) => callOutsideChain(policy, callback, null, value),
    (reason) => {
      if (policy.detectsStyle) policy.explain?.(reason, fn, argumentCount);
      callOutsideChain(policy, callback, policy.toError(reason));
    },
  );
}

/** Settles the style of `fn` once for many calls. An ordinary callback function is given as it is. */
export function inCallbackStyle(policy: Policy, fn: Callable, argumentCount: 1 | 2): Callable {
  return isOrdinary(fn, argumentCount) ? fn : adapted(policy, fn, argumentCount);
}

function adapted(policy: Policy, fn: Callable, argumentCount: 1 | 2): Callable {
  if (!policy.isAsync(fn, argumentCount))
    return (...args) => invoke(policy, fn, undefined, args.slice(0, -1), args.pop() as Callback);
  return argumentCount === 1
    ? (item, callback) => follow(policy, fn(item), fn, 1, callback as Callback)
    : (first, second, callback) => follow(policy, fn(first, second), fn, 2, callback as Callback);
}

/** Calls a task that takes no arguments. */
export function callTask(policy: Policy, task: Callable, callback: Callback): void {
  if (isOrdinary(task, 0)) task(callback);
  else invoke(policy, task, undefined, NO_ARGUMENTS, callback);
}

/** Calls a task with one argument. */
export function callWith(policy: Policy, task: Callable, argument: unknown, callback: Callback): void {
  if (isOrdinary(task, 1)) task(argument, callback);
  else invoke(policy, task, undefined, [argument], callback);
}

/**
 * Calls a function of either style with any arguments. If it declares no parameter for the callback and returns a
 * thenable, the first of the two completes it.
 */
export function invoke(
  policy: Policy,
  fn: Callable,
  self: unknown,
  args: unknown[],
  callback: Callback,
): unknown {
  if (policy.isAsync(fn, args.length)) return follow(policy, fn.apply(self, args), fn, args.length, callback);
  if (!policy.detectsStyle || fn?.length > args.length) return fn.call(self, ...args, callback);
  let winner: 'callback' | 'thenable' | undefined;
  const returned = fn.call(self, ...args, function (this: unknown, ...outcome: unknown[]) {
    if ((winner ??= 'callback') === 'callback') callback.apply(this, outcome);
  });
  if (!isThenable(returned)) return;
  const byThenable: Callback = (error, value) =>
    (winner ??= 'thenable') === 'thenable' && callback(error, value);
  deliver(adopt(returned), byThenable, policy);
}
