import type { Callable, Start } from './types.js';

/** What a version of async decides about calling functions. The engines ask this, never the version. */
export interface Policy {
  /** Whether `callback(false)` ends a flow in silence. */
  falseCancels: boolean;
  /** What a user's callback is given when a task called back with no arguments at all. */
  emptyOutcome: unknown[];
  /** Whether `fn`, given that many arguments, is called without a callback. Throws if it cannot be called. */
  isAsync(fn: unknown, argumentCount: number): boolean;
  /** Runs a call that was given no callback. */
  promise(start: Start): Promise<unknown>;
}

export function isNativeAsync(fn: unknown): boolean {
  return (fn as Callable & { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
}

/** Several results travel as an array, one as itself. */
export function oneOrMany(_error?: unknown, ...results: unknown[]): unknown {
  return results.length > 1 ? results : results[0];
}

export const listOf = (...args: unknown[]): unknown[] => args;

export function relayed(policy: Policy, outcome: unknown[]): unknown[] {
  return outcome.length ? outcome : policy.emptyOutcome;
}

/** The policy of the main entry. */
export const modern: Policy = {
  falseCancels: true,
  emptyOutcome: [undefined],
  isAsync(fn) {
    if (typeof fn !== 'function') throw new Error('expected a function');
    return isNativeAsync(fn);
  },
  promise: (start) =>
    new Promise((resolve, reject) =>
      start((...outcome) => (outcome[0] ? reject(outcome[0]) : resolve(oneOrMany(...outcome))), reject),
    ),
};
