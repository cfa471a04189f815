// The functions that an entry point takes over unchanged from the main one, made anew for its own loops and policy.
import { makeTransform } from '../../collections/reduce.js';
import { numbersBelow } from '../../collections/times.js';
import type { Loops } from '../../core/iterate/general-loop.js';
import type { Policy } from '../../core/policy.js';
import { makeApply } from '../../wrappers/apply.js';
import { makeUnmemoize } from '../../wrappers/memoize.js';
import { makePrint } from '../../wrappers/print.js';
import type { Apply, Print, Unmemoize } from '../../wrappers/types.js';
import * as families from './families.js';

/** Those of async 2 and 3. */
export function collectionFunctions(loops: Loops, toNumbers = numbersBelow) {
  return {
    ...families.each(loops),
    ...families.eachOf(loops),
    ...families.map(loops),
    ...families.mapValues(loops),
    ...families.filter(loops),
    ...families.reject(loops),
    ...families.detect(loops),
    ...families.some(loops),
    ...families.every(loops),
    ...families.concat(loops),
    ...families.groupBy(loops),
    ...families.times(loops, toNumbers),
    ...families.sortBy(loops),
    ...families.reduce(loops),
    transform: makeTransform(loops),
  };
}

/** The flows that async 2 and 3 have in common. */
export function flowFunctions(loops: Loops) {
  return {
    ...families.parallel(loops),
    ...families.race(loops),
    ...families.waterfall(loops),
    ...families.forever(loops),
  };
}

export interface CommonWrappers {
  apply: Apply;
  unmemoize: Unmemoize;
  log: Print;
  dir: Print;
}

/** The wrappers that are alike in every major. */
export function commonWrappers(policy: Policy): CommonWrappers {
  return {
    apply: makeApply(policy),
    unmemoize: makeUnmemoize(policy),
    log: makePrint(policy, 'log'),
    dir: makePrint(policy, 'dir'),
  };
}
