// Ending a call by its callback or its promise, and the rule for a throw.
import type { Policy } from '../policy.js';
import { throwLater } from '../schedule/defer.js';
import { markOrigin } from '../style/marks.js';
import type { Awaitable, CallPromise, Catching, Done, Start } from '../types.js';
import { noteRejection, releaseIfRejected } from './unwinding.js';

/** What a call returns that has a callback. Its overload declares `void`. */
export const NO_PROMISE = undefined as never;

/** Runs a call to its callback, or as the policy says when it was given none. */
export function finish(policy: Policy, callback: unknown, start: Start): CallPromise {
  if (typeof callback !== 'function') return policy.withoutCallback(start);
  start(callback as Done);
  return NO_PROMISE;
}

/**
 * The one rule for a throw. If the caller holds a promise, the exception rejects it, and the call is over.
 * Otherwise it propagates as in async, and the task that threw may still call back.
 */
export function handleThrow(done: Catching, thrown: unknown): void {
  if (!done.onThrow) throw thrown;
  noteRejection(thrown);
  done.onThrow(thrown);
}

/** Runs a user's code under the rule for a throw. Tells whether the call goes on, and calls `release` if not. */
export function attempt(done: Catching, step: () => void, release?: () => unknown): boolean {
  try {
    step();
    return true;
  } catch (thrown) {
    if (release) releaseIfRejected(thrown, release);
    handleThrow(done, thrown);
    return false;
  }
}

/** Lets `callback` stand in for `done`, also for what is thrown. */
export function inPlaceOf(done: Catching, callback: Done): Done {
  if (done.onThrow) callback.onThrow = done.onThrow;
  return callback;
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
  for (const error of thrown.slice(1)) throwLater(error);
  if (thrown.length) throw thrown[0];
}

/** The work of a wrapper for one call. */
export type Wrapped = (self: unknown, args: unknown[], done: Done) => unknown;

/** Makes a wrapper. Its last argument is the callback, or where that is optional, only if it is a function. */
export function bothStyles(policy: Policy, work: Wrapped, isOptional = policy.returnsPromises): Awaitable {
  return function (...args) {
    const callback = !isOptional || typeof args[args.length - 1] === 'function' ? args.pop() : undefined;
    if (typeof callback !== 'function') return policy.withoutCallback((done) => work(this, args, done));
    const returned = work(this, args, callback as Done);
    return policy.relaysReturnValue ? (returned as CallPromise) : NO_PROMISE;
  };
}

/** Makes a wrapper that hands its arguments to `fn`, whose parameters therefore stand for its own. */
export function wrapperOf(policy: Policy, fn: unknown, work: Wrapped): Awaitable {
  const wrapper = bothStyles(policy, work);
  return policy.detectsStyle ? markOrigin(wrapper, fn) : wrapper;
}

/** The `this` to hand on, in the wrappers from which async drops it. */
export function forwarded(policy: Policy, self: unknown): unknown {
  return policy.forwardsThis ? self : undefined;
}
