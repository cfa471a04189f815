import { NO_PROMISE } from '../../core/call/finish.js';
import { newPromise } from '../../core/platform/built-ins.js';
import { inNextTick } from '../../core/schedule/defer.js';
import type { Deferral } from '../../core/types.js';
import { makeDefer } from '../../wrappers/ticks.js';
import type { Defer } from '../../wrappers/types.js';
import type { Flavour } from '../v2/policy.js';
import type { Globals } from './types.js';

declare const global: object;

const root = (
  typeof globalThis === 'object'
    ? globalThis
    : typeof self === 'object'
      ? self
      : typeof global === 'object'
        ? global
        : {}
) as {
  async?: unknown;
};

/**
 * Starts the object that programs get before async 2. Its other functions defer through these properties, so a
 * program may replace them.
 */
/** An exact entry hands out the runtime's own function, under the types of the entry that has promises. */
export const bare = (defer: Deferral): Defer => defer as Defer;

export function makeGlobals({ returnsPromises = true }: Flavour, immediately: Deferral): Globals {
  const previous = root.async;
  const globals: Globals = {
    setImmediate: function (callback?: () => void) {
      if (!callback && returnsPromises) return newPromise<void>((resolve) => immediately(resolve));
      immediately(callback!);
      return NO_PROMISE;
    },
    nextTick: returnsPromises ? makeDefer(inNextTick, inNextTick) : bare(inNextTick),
    noConflict: function () {
      if (root.async !== previous) root.async = previous;
      return globals;
    },
  };
  return globals;
}
