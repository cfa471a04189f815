// An exception that propagates leaves a call alive, as in async. But once it has rejected a promise further out,
// nobody waits for that call any more, and its timers must not keep the process running.
import { inMicrotask } from '../schedule/defer.js';

let pending: ((thrown: unknown) => void) | undefined;

/** Calls `release` if `thrown`, which is on its way up, ends in a promise of ours. */
export function releaseIfRejected(thrown: unknown, release: () => unknown): void {
  const inner = pending;
  pending = (caught) => {
    inner?.(caught);
    if (caught === thrown) release();
  };
  inMicrotask(() => (pending = undefined));
}

export function noteRejection(thrown: unknown): void {
  pending?.(thrown);
}
