import { toPromise } from './call/promise.js';
import { refuseFunction } from './check.js';
import { asError } from './errors.js';
import { inMicrotask } from './schedule/defer.js';
import { isNativeAsync } from './style/marks.js';
import { explainMissingCallback, returnsPromise } from './style/style.js';
import type { Callable, CallPromise, Deferral, Start } from './types.js';

/** What we do beyond async. The exact entry points have none of it. docs/compatibility.md lists each effect. */
export interface Repairs {
  /** Whether a plain function may give its result by returning it, and wrappers pass on the style of their function. */
  detectsStyle: boolean;
  /** Whether input on which async would hang is refused. */
  checksInput: boolean;
  /** Whether endless work lets timers run. */
  yields: boolean;
  /** Whether, after a throw, the others who wait are still called back and no error is lost. */
  survivesThrows: boolean;
  /** Whether web streams are read through a reader, and a source that is left early is closed. */
  closesSources: boolean;
  /** Whether queues follow assigned events and a raised concurrency, drain only when idle, and settle dropped tasks. */
  fixesQueueBugs: boolean;
  /** Whether every wrapper hands on its `this`. */
  forwardsThis: boolean;
  /** Whether a caller who waits keeps its AsyncLocalStorage context, and a timeout the stack of its call. */
  keepsContext: boolean;
}

/** How one entry point behaves. The engines ask this, never the version. */
export interface Policy extends Repairs {
  /** Whether wrappers and queues that are given no callback return a promise. Some of async 3's do by themselves. */
  returnsPromises: boolean;
  /** Whether a final callback runs once even where async would call it again. Programs on 0.x count on the repeat. */
  endsOnce: boolean;
  /** Whether `callback(false)` ends a flow in silence. */
  falseCancels: boolean;
  /** What a user's callback is given when a task called back with no arguments at all. */
  emptyOutcome: unknown[];
  /** Whether a wrapper that is given a callback returns what the function inside it does. */
  relaysReturnValue?: boolean;
  defer: Deferral;
  /** Whether `fn`, given that many arguments, is called without a callback. Throws if it cannot be called. */
  isAsync(fn: unknown, argumentCount: number): boolean;
  /** Throws for an argument that is no function, where `isAsync` would do so later and without its name. */
  refuseFunction?: typeof refuseFunction | undefined;
  /** Adds the likely cause to the error of a function that was called without a callback. */
  explain?(error: unknown, fn: Callable, argumentCount: number): void;
  /** Makes the error for a rejection. */
  toError(reason: unknown): unknown;
  /** Runs a call that was given no callback, and gives what the call returns. */
  withoutCallback(start: Start): CallPromise;
}

export function relayed(policy: Policy, outcome: unknown[]): unknown[] {
  return outcome.length ? outcome : policy.emptyOutcome;
}

/** All that async 3 asks about a function's style. */
export function isDeclaredAsync(fn: unknown): boolean {
  if (typeof fn !== 'function') refuseFunction('async', 'a task or iteratee');
  return isNativeAsync(fn);
}

/** The policy of the main entry. */
export const defaultPolicy: Policy = {
  detectsStyle: true,
  checksInput: true,
  yields: true,
  survivesThrows: true,
  closesSources: true,
  fixesQueueBugs: true,
  forwardsThis: true,
  keepsContext: true,
  returnsPromises: true,
  endsOnce: true,
  falseCancels: true,
  emptyOutcome: [undefined],
  defer: inMicrotask,
  isAsync(fn, argumentCount) {
    if (isDeclaredAsync(fn)) return true;
    return this.detectsStyle && returnsPromise(fn as Callable, argumentCount);
  },
  refuseFunction,
  explain: explainMissingCallback,
  toError: asError,
  withoutCallback: toPromise,
};
