import { asError, calledTwice, throwLater } from './errors.js';
import type { Policy } from './policy.js';
import type { Callable, Callback } from './types.js';

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

function callOutsideChain(callback: Callback, error: unknown, value?: unknown): void {
  try {
    callback(error, value);
  } catch (thrown) {
    throwLater(thrown);
  }
}

/** Hands the outcome of a promise to a callback. */
export function deliver(promise: unknown, callback: Callback): void {
  (promise as PromiseLike<unknown>).then(
    (value) => callOutsideChain(callback, null, value),
    (reason) => callOutsideChain(callback, asError(reason)),
  );
}

/**
 * Lets what `fn` returned complete it, if that is a thenable and `fn` declares no parameter for the callback.
 * Returns true if so: the caller must then ignore the later of the two answers.
 */
export function adopt(returned: unknown, fn: Callable, argumentCount: number, callback: Callback): Adopted {
  if (!isThenable(returned) || fn.length > argumentCount) return;
  deliver(Promise.resolve(returned), callback);
  return true;
}

export type Adopted = true | void;

/** Calls a task that takes no arguments. */
export function callTask(policy: Policy, task: Callable, callback: Callback): Adopted {
  return policy.isAsync(task, 0) ? deliver(task(), callback) : adopt(task(callback), task, 0, callback);
}

/** Calls a task with one argument. */
export function callWith(policy: Policy, task: Callable, argument: unknown, callback: Callback): Adopted {
  return policy.isAsync(task, 1)
    ? deliver(task(argument), callback)
    : adopt(task(argument, callback), task, 1, callback);
}

/** Calls a function of either style with any arguments. Every call of its callback is passed on. */
export function invoke(
  policy: Policy,
  fn: Callable,
  self: unknown,
  args: unknown[],
  callback: Callback,
): void {
  if (policy.isAsync(fn, args.length)) return deliver(fn.apply(self, args), callback);
  let winner: 'callback' | 'thenable' | undefined;
  const returned = fn.call(self, ...args, function (this: unknown, ...outcome: unknown[]) {
    if ((winner ??= 'callback') === 'callback') callback.apply(this, outcome);
  });
  adopt(returned, fn, args.length, (error, value) => {
    if ((winner ??= 'thenable') === 'thenable') callback(error, value);
  });
}

/** Passes the first call on and ignores the rest. */
export function firstOnly(callback: Callback): Callback {
  let called = false;
  return function (...outcome) {
    if (called) return;
    called = true;
    callback.apply(this, outcome);
  };
}

/** Passes the first call on and throws at the next. */
export function guarded(callback: Callback): Callback {
  let called = false;
  return function (...outcome) {
    if (called) throw calledTwice(outcome[0]);
    called = true;
    callback.apply(this, outcome);
  };
}

/** Tells everyone, even if one of them throws. What is thrown still surfaces. */
export function notifyAll<Listener>(listeners: Listener[], notify: (listener: Listener) => void): void {
  const thrown: unknown[] = [];
  for (const listener of listeners) {
    try {
      notify(listener);
    } catch (error) {
      thrown.push(error);
    }
  }
  thrown.slice(1).forEach(throwLater);
  if (thrown.length) throw thrown[0];
}
