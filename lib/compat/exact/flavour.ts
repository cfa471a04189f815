import { NO_PROMISE } from '../../core/call/finish.js';
import { ignore } from '../../core/errors.js';
import type { Policy, Repairs } from '../../core/policy.js';

/** All additions left off. What remains of ours is speed, linear cost, safe keys and a stack that cannot overflow. */
export const exact: Pick<
  Policy,
  keyof Repairs | 'returnsPromises' | 'endsOnce' | 'toError' | 'withoutCallback'
> = {
  detectsStyle: false,
  checksInput: false,
  yields: false,
  survivesThrows: false,
  closesSources: false,
  fixesQueueBugs: false,
  forwardsThis: false,
  keepsContext: false,
  returnsPromises: false,
  endsOnce: false,
  toError: (reason) => ((reason as Error | undefined)?.message ? reason : new Error(reason as string)),
  withoutCallback(start) {
    start(ignore);
    return NO_PROMISE;
  },
};
