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
