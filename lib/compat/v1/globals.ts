import { newPromise } from '../../core/platform/built-ins.js';
import { inNextTick } from '../../core/schedule/defer.js';
import { typed } from '../../core/call/finish.js';
import type { Deferral } from '../../core/types.js';
import type { Flavour } from '../v2/policy.js';
import { makeDefer } from '../../wrappers/ticks.js';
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
export function makeGlobals({ returnsPromises = true }: Flavour, immediately: Deferral): Globals {
  const previous = root.async;
  const globals: Globals = {
    setImmediate: typed(function (callback?: () => void) {
      if (!callback && returnsPromises) return newPromise<void>((resolve) => immediately(resolve));
      immediately(callback!);
    }),
    nextTick: returnsPromises ? makeDefer(inNextTick, inNextTick) : typed(inNextTick),
    noConflict: function () {
      if (root.async !== previous) root.async = previous;
      return globals;
    },
  };
  return globals;
}
