import type { IterableCollection, Unchecked } from './public-types.js';

/** A user's function, as the engines see it. */
export type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** An error-first callback, as the engines see it. */
export type Callback = (this: unknown, error?: unknown, ...results: unknown[]) => void;

/** Stands for a promise, which takes what a task throws. A user's callback has no `onThrow`. */
export interface Catching {
  onThrow?(thrown: unknown): void;
}

/** The final callback of a call: the user's own, or one that settles the promise of the call. */
export type Done = Callback & Catching;

/** The work of one call, which ends by calling `done`. */
export type Start = (done: Done) => void;

/** Runs a task later. */
export type Deferral = (task: () => void) => unknown;

export type Keyed = Record<PropertyKey, unknown>;

/** A function as a user passes it. The public overloads say which parameters it has. */
export type UserFunction = (...args: Unchecked[]) => unknown;

/** A collection as a user passes it. */
export type Items = IterableCollection<unknown>;

/**
 * What a call returns that was given no callback. The engines do not follow the type of a result, so this fits
 * whichever promise a public overload declares, and nothing else.
 */
export type CallPromise = Promise<never>;

/** A function that takes a callback last, and returns a promise when it is given none. */
export type Awaitable = (this: unknown, ...args: unknown[]) => CallPromise;
