import { inMicrotask } from './defer.js';
import { asError } from './errors.js';
import { ROUNDS_PER_TURN } from './pace.js';
import { toPromise } from './promise.js';
import { expectsData, isNativeAsync, isPromisified } from './style.js';
import type { Callable, Deferral, Start } from './types.js';

/** What this library adds to async. */
export interface Additions {
  /** Whether wrappers and queues that are given no callback return a promise. */
  returnsPromises: boolean;
  /** Whether a thenable that a plain function returns can complete it. */
  adoptsThenables: boolean;
  forwardsThis: boolean;
  /** Whether a caller that waits keeps its AsyncLocalStorage context, and a timeout shows its caller's stack. */
  tracksCallers: boolean;
  /** After how many rounds endless work yields to timers and I/O. */
  roundsPerTurn: number;
  /** Whether an iterator is closed when a call stops early, and its errors go to the callback. */
  managesSources: boolean;
  /** Whether a limit or graph that could only hang is an error. */
  refusesStalls: boolean;
  /** Whether a queue or a shared call goes on serving the others after a throw. */
  outlivesThrows: boolean;
  /** Whether `drain`, `kill` and a raised `concurrency` do what their names say. */
  keepsQueuesSound: boolean;
  /** Whether a final callback runs once even where async would call it again. */
  endsOnce: boolean;
}

/** How one entry point behaves. The engines ask this, never the version. */
export interface Policy extends Additions {
  /** Whether `callback(false)` ends a flow in silence. */
  falseCancels: boolean;
  /** What a user's callback is given when a task called back with no arguments at all. */
  emptyOutcome: unknown[];
  /** Whether a wrapper that is given a callback returns what the function inside it does. */
  relaysReturnValue?: boolean;
  defer: Deferral;
  /** Whether `fn`, given that many arguments, is called without a callback. Throws if it cannot be called. */
  isAsync(fn: unknown, argumentCount: number): boolean;
  /** Makes the error for a rejection. */
  toError(reason: unknown): unknown;
  /** Runs a call that was given no callback, and gives what the call returns. */
  withoutCallback(start: Start): Promise<unknown> | undefined;
}

export function relayed(policy: Policy, outcome: unknown[]): unknown[] {
  return outcome.length ? outcome : policy.emptyOutcome;
}

/** The policy of the main entry. Every other one is this with some changes. */
export const modern: Policy = {
  returnsPromises: true,
  adoptsThenables: true,
  forwardsThis: true,
  tracksCallers: true,
  roundsPerTurn: ROUNDS_PER_TURN,
  managesSources: true,
  refusesStalls: true,
  outlivesThrows: true,
  keepsQueuesSound: true,
  endsOnce: true,
  falseCancels: true,
  emptyOutcome: [undefined],
  defer: inMicrotask,
  isAsync(fn, argumentCount) {
    if (typeof fn !== 'function') throw new Error('expected a function');
    if (isNativeAsync(fn)) return true;
    return this.adoptsThenables && (isPromisified(fn) || expectsData(fn as Callable, argumentCount));
  },
  toError: asError,
  withoutCallback: toPromise,
};
