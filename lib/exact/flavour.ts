import { ignore } from '../core/errors.js';
import type { Policy } from '../core/policy.js';

/** All additions left off. What remains of ours is speed, linear cost, safe keys and a stack that cannot overflow. */
export const exact: Pick<Policy, 'isExact' | 'returnsPromises' | 'endsOnce' | 'toError' | 'withoutCallback'> =
  {
    isExact: true,
    returnsPromises: false,
    endsOnce: false,
    toError: (reason) => ((reason as Error | undefined)?.message ? reason : new Error(reason as string)),
    withoutCallback: (start) => void start(ignore),
  };
