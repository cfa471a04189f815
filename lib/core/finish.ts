import type { Policy } from './policy.js';
import type { Callable, Callback, Rescue, Start } from './types.js';

/** Runs a call to its callback, or to a promise when it was given none. */
export function finish(policy: Policy, callback: unknown, start: Start): Promise<unknown> | undefined {
  if (typeof callback !== 'function') return policy.promise(start);
  start(callback as Callback);
}

/** The work of a wrapper for one call. */
export type Wrapped = (self: unknown, args: unknown[], done: Callback, rescue?: Rescue) => void;

/** Makes a function of both styles: a function in last place is its callback. */
export function bothStyles(policy: Policy, work: Wrapped): Callable {
  return function (...args) {
    const callback = typeof args[args.length - 1] === 'function' ? args.pop() : undefined;
    return finish(policy, callback, (done, rescue) => work(this, args, done, rescue));
  };
}

/** Runs a step whose exception rejects the caller's promise, or propagates if there is none. */
export function attempt(rescue: Rescue | undefined, step: () => void): void {
  if (!rescue) return step();
  try {
    step();
  } catch (thrown) {
    rescue(thrown);
  }
}

/** Gives an implementation the public type that its declaration names. */
export function typed<Signature>(implementation: (...args: never[]) => unknown): Signature {
  return implementation as Signature;
}
