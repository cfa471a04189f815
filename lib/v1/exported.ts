import { nextTurn } from '../core/pace.js';
import { typed } from '../core/finish.js';

/**
 * Calls `callback` in the next turn of the event loop. As in async 1, the other functions defer through
 * this property of the exported object, so a program may replace it.
 * @example
 * await new Promise((resolve) => async.setImmediate(() => resolve('later'))); // => 'later'
 */
export const setImmediate: { (): Promise<void>; (callback: () => unknown): void } = typed(
  (callback?: () => void) =>
    callback ? void nextTurn(callback) : new Promise<void>((resolve) => nextTurn(resolve)),
);

/** The object that programs get. `default.ts` fills it. */
export const exported = { setImmediate };

export function defer(task: () => void): void {
  exported.setImmediate(task);
}

const root = (typeof globalThis === 'object' ? globalThis : self) as { async?: unknown };
const previous = root.async;

/**
 * Gives the global `async` back to whatever held it before this script loaded, and returns this library.
 * @example
 * async.noConflict() === async; // => true
 */
export function noConflict(): typeof import('./api.js') {
  root.async = previous;
  return exported as never;
}
