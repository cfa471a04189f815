import { ignore } from '../core/errors.js';
import type { Additions, Policy } from '../core/policy.js';

/** All additions left off. What remains of ours is speed, linear cost, safe keys and a stack that cannot overflow. */
export const exact: Additions & Pick<Policy, 'toError' | 'withoutCallback'> = {
  returnsPromises: false,
  adoptsThenables: false,
  forwardsThis: false,
  tracksCallers: false,
  roundsPerTurn: Infinity,
  managesSources: false,
  refusesStalls: false,
  outlivesThrows: false,
  keepsQueuesSound: false,
  endsOnce: false,
  toError: (reason) => ((reason as Error | undefined)?.message ? reason : new Error(reason as string)),
  withoutCallback: (start) => void start(ignore),
};
