import { keepingTested } from '../collections/filter.js';
import { adopt, deliver } from '../core/call.js';
import { endingIn, type Family } from '../core/collection.js';
import type { Callback } from '../core/types.js';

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
    const isAsync = policy.isAsync(iteratee, 1);
    return {
      visit(item, _index, callback) {
        if (isAsync) return void deliver(iteratee(item), callback, policy);
        const returned = iteratee(item, (truth: unknown) => callback(null, truth));
        adopt(policy, returned, iteratee, 1, callback);
      },
      keep,
      report,
      startsNothingAfterError: true,
    };
  };
}

export const filtering = withoutErrors((call) => keepingTested(call, true));
export const rejecting = withoutErrors((call) => keepingTested(call, false));
