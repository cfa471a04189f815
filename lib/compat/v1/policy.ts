import { refuseRepeat, type OnRepeat } from '../../core/call/guard.js';
import type { Policy } from '../../core/policy.js';
import { isNativeAsync } from '../../core/style/marks.js';
import type { Callable, Callback, Deferral } from '../../core/types.js';
import { policyOfAsync2, type Flavour } from '../v2/policy.js';

export function policyOfAsync1(flavour: Flavour, defer: Deferral): Policy {
  const policy = policyOfAsync2(flavour);
  return {
    ...policy,
    defer,
    // async 1 gives every function a callback, so an async function that declares one still gets it.
    isAsync: (fn, argumentCount) =>
      policy.detectsStyle &&
      typeof fn === 'function' &&
      (isNativeAsync(fn) ? (fn as Callable).length <= argumentCount : policy.isAsync(fn, argumentCount)),
  };
}

// async 1 marks a callback as called only when it has returned. One that threw can be called again, which
// `try { callback(null, parse(text)); } catch (error) { callback(error); }` does.

const refuseOnceReturned: OnRepeat = (error, firstHasReturned) =>
  !firstHasReturned || refuseRepeat(error, true);

/** What a second call of a task's callback does. */
export function onRepeatOf(policy: Policy): OnRepeat {
  return policy.endsOnce ? refuseRepeat : refuseOnceReturned;
}

/** Lets the first call of a final callback through. */
export function firstOnly(policy: Policy, callback: Callback): Callback {
  let hasEnded = false;
  return (...outcome) => {
    if (hasEnded) return;
    hasEnded = policy.endsOnce;
    callback(...outcome);
    hasEnded = true;
  };
}
