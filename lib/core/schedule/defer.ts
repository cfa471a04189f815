// Each way to defer is taken from the globals at load, with the fallbacks that async has for it. Fake timers
// therefore reach this library exactly when they would reach async.
import type { Deferral } from '../types.js';

const globalMicrotask = typeof queueMicrotask === 'function' && queueMicrotask;
const globalImmediate = typeof setImmediate === 'function' && setImmediate;
const globalNextTick = typeof process === 'object' && process.nextTick;
const byTimeout: Deferral = (task) => setTimeout(task, 0);

export const immediately: Deferral = globalImmediate || globalNextTick || byTimeout;
export const inNextTick: Deferral = globalNextTick || immediately;

const microtask: Deferral = globalMicrotask || immediately;
/** Browsers refuse `queueMicrotask` as the method of another object, such as a policy. */
export const inMicrotask: Deferral = (task) => microtask(task);

/** Raises a real uncaught exception from inside a promise chain. */
export function throwLater(thrown: unknown, defer = inMicrotask): void {
  defer(() => {
    throw thrown;
  });
}
