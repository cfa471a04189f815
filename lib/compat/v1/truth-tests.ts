import { keepingTested } from '../../collections/filter.js';
import { deliver, invoke } from '../../core/call/call.js';
import { endingIn, type Family, type Visit } from '../../core/iterate/collection.js';
import type { Callback } from '../../core/types.js';

const withoutError = (callback: Callback) => (truth: unknown) => callback(null, truth);

/** Before async 2, a truth test and its final callback have no error argument. */
export function withoutErrors(family: Family): Family {
  return (call) => {
    const { policy, iteratee, done } = call;
    const toCallback: Callback = (error, result) => {
      // Only a rejection can be an error here, and the callback has no place for it.
      if (error) throw error;
      done(result);
    };
    const { keep, report } = family(endingIn(call, done.onThrow ? done : toCallback));
    // One that declares no callback may still find one in its `arguments`, or return a thenable.
    const mayReturn = (item: unknown, ...rest: unknown[]): unknown =>
      iteratee(item, withoutError(rest[0] as Callback));
    const visit: Visit = policy.isAsync(iteratee, 1)
      ? (item, _index, callback) => deliver(iteratee(item), callback, policy)
      : !policy.detectsStyle || iteratee.length > 1
        ? (item, _index, callback) => iteratee(item, withoutError(callback))
        : (item, _index, callback) => invoke(policy, mayReturn, undefined, [item], callback);
    return {
      visit,
      keep,
      report,
      startsNothingAfterError: true,
    };
  };
}

export const filtering = withoutErrors((call) => keepingTested(call, true));
export const rejecting = withoutErrors((call) => keepingTested(call, false));
