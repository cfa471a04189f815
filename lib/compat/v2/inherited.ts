// The functions that an entry point takes over unchanged from the main one, made anew for its own loops and policy.
import { sorting } from '../../collections/arrange.js';
import { makeReduceRight, makeTransform, reducing } from '../../collections/reduce.js';
import { counting, numbersBelow } from '../../collections/times.js';
import type { Arranging, Reduce } from '../../collections/types.js';
import type { Loops } from '../../core/iterate/general-loop.js';
import type { Policy } from '../../core/policy.js';
import { makeRace, trying } from '../../flow/first.js';
import { makeForever } from '../../flow/forever.js';
import { runningTasks } from '../../flow/parallel.js';
import type { FirstResult, Forever, Parallel, Series, Waterfall } from '../../flow/types.js';
import { makeWaterfall } from '../../flow/waterfall.js';
import { makeApply } from '../../wrappers/apply.js';
import { makeUnmemoize } from '../../wrappers/memoize.js';
import { makePrint } from '../../wrappers/print.js';
import type { Apply, Print, Unmemoize } from '../../wrappers/types.js';
import * as families from './families.js';
import * as make from './shapes.js';
import { timesFunctions } from './three-modes.js';

/** Those of async 2 and 3. */
export function collectionFunctions(loops: Loops, toNumbers = numbersBelow) {
  const sortBy: Arranging<'sorted'> = make.parallel(loops, 'sortBy', sorting);
  const reduce: Reduce = make.folding(loops, 'reduce', reducing);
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
    ...timesFunctions(loops, counting, toNumbers),
    sortBy,
    reduce,
    reduceRight: makeReduceRight(loops),
    transform: makeTransform(loops),
  };
}

export interface FlowFunctions {
  parallel: Parallel;
  parallelLimit: Parallel<[limit: number]>;
  series: Series;
  race: FirstResult;
  tryEach: FirstResult;
  waterfall: Waterfall;
  forever: Forever;
}

/** The flows that async 2 and 3 have in common. */
export function flowFunctions(loops: Loops): FlowFunctions {
  return {
    parallel: make.parallelTasks(loops, 'parallel', runningTasks),
    parallelLimit: make.limitedTasks(loops, 'parallelLimit', runningTasks),
    series: make.serialTasks(loops, 'series', runningTasks),
    race: makeRace(loops.policy),
    tryEach: make.serialTasks(loops, 'tryEach', trying),
    waterfall: makeWaterfall(loops.policy),
    forever: makeForever(loops.policy),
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
