import type { Policy } from '../core/policy.js';
import { makeApply } from './apply.js';
import { makeUnmemoize } from './memoize.js';
import { makePrint } from './print.js';
import type { Apply, Print, Unmemoize } from './types.js';

export interface CommonWrappers {
  apply: Apply;
  unmemoize: Unmemoize;
  log: Print;
  dir: Print;
}

/** The wrappers that are alike in every major, for the entries that are made from a policy. */
export function commonWrappers(policy: Policy): CommonWrappers {
  return {
    apply: makeApply(policy),
    unmemoize: makeUnmemoize(policy),
    log: makePrint(policy, 'log'),
    dir: makePrint(policy, 'dir'),
  };
}
