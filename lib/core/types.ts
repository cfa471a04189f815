/** A user's function, as the engines see it. */
export type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** An error-first callback, as the engines see it. */
export type Callback = (this: unknown, error?: unknown, ...results: unknown[]) => void;

/** Rejects the caller's promise with something that was thrown. Absent when the caller gave a callback. */
export type Rescue = (thrown: unknown) => void;

/** The work of one call, which ends by calling `done`. */
export type Start = (done: Callback, rescue?: Rescue) => void;

export type Keyed = Record<PropertyKey, unknown>;
