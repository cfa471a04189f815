import { aFunction, aNumber, check } from '../../core/check.js';
import type { Loop } from '../../core/iterate/general-loop.js';
import { defaultPolicy, type Policy } from '../../core/policy.js';
import { immediately } from '../../core/schedule/defer.js';
import { toQuietPromise } from './quiet-promise.js';

/** What sets the two entries of one major apart: that with our additions, and the exact one. */
export type Flavour = Partial<Policy>;

export const withPromises: Flavour = { withoutCallback: toQuietPromise };

export function policyOfAsync2(flavour: Flavour): Policy {
  return {
    ...defaultPolicy,
    refuseFunction: undefined,
    falseCancels: false,
    emptyOutcome: [],
    defer: (task) => immediately(task),
    isAsync(fn, argumentCount) {
      if (typeof fn !== 'function') check('async', 'each task and iteratee', fn, aFunction);
      return defaultPolicy.isAsync.call(this, fn, argumentCount);
    },
    ...flavour,
  };
}

/** Before async 3, a limit of 0 or less succeeds without running anything. */
export function unlessBelowOne(runUpTo: Loop<number>, success: [null?] = [null]): Loop {
  return (call, family, limit) => {
    if (call.policy.checksInput) check(call.name, 'limit', limit, aNumber);
    if ((limit as number) <= 0) family(call).report(...success);
    else runUpTo(call, family, Number(limit));
  };
}
