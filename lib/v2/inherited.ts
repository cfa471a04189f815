// The functions that an entry point takes over unchanged from the main one, made anew for its own loops and policy.
import { grouping, sorting } from '../collections/arrange.js';
import { concatenating } from '../collections/concat.js';
import { checkingEvery, detecting, findingSome } from '../collections/detect.js';
import { visiting, visitingWithKey } from '../collections/each.js';
import { filtering, rejecting } from '../collections/filter.js';
import { mappingValues } from '../collections/map-values.js';
import { mapping } from '../collections/map.js';
import { reducing, makeReduceRight, makeTransform } from '../collections/reduce.js';
import { counted, counting, numbersBelow } from '../collections/times.js';
import type {
  Reduce,
  Arranging,
  Concat,
  Each,
  EachOf,
  Limited,
  MapItems,
  MapValues,
  Testing,
  Times,
} from '../collections/types.js';
import type { Family } from '../core/collection.js';
import { define, type PlainFamily } from '../core/loop.js';
import type { Policy } from '../core/policy.js';
import type { Loops } from '../core/stepwise.js';
import { makeRace, trying } from '../flow/first.js';
import { makeForever } from '../flow/forever.js';
import { runningTasks } from '../flow/parallel.js';
import type { FirstResult, Forever, Parallel, Series, Waterfall } from '../flow/types.js';
import { makeWaterfall } from '../flow/waterfall.js';
import { makeApply } from '../wrappers/apply.js';
import { makeUnmemoize } from '../wrappers/memoize.js';
import { makePrint } from '../wrappers/print.js';
import type { Apply, Print, Unmemoize } from '../wrappers/types.js';

export type Limit = Limited<number>;

export type ThreeWays<Name extends string, Plain, WithLimit> = Record<Name | `${Name}Series`, Plain> &
  Record<`${Name}Limit`, WithLimit>;

/** Makes the functions of a family, such as `map`, `mapSeries` and `mapLimit`. */
export function threeWays<Name extends string, Plain, WithLimit>(
  loops: Loops,
  name: Name,
  family: Family | PlainFamily,
): ThreeWays<Name, Plain, WithLimit> {
  return {
    [name]: define(loops, name, family),
    [`${name}Series`]: define(loops, `${name}Series`, family),
    [`${name}Limit`]: define(loops, `${name}Limit`, family),
  } as ThreeWays<Name, Plain, WithLimit>;
}

export function timesFunctions(
  loops: Loops,
  family: Family | PlainFamily,
  toNumbers = numbersBelow,
): ThreeWays<'times', Times, Times<Limit>> {
  return {
    times: counted('times', define(loops, 'times', family), toNumbers),
    timesSeries: counted('timesSeries', define(loops, 'timesSeries', family), toNumbers),
    timesLimit: counted('timesLimit', define(loops, 'timesLimit', family), toNumbers),
  };
}

/** Those of async 2 and 3. */
export function collectionFunctions(loops: Loops, toNumbers = numbersBelow) {
  return {
    ...threeWays<'each', Each, Each<Limit>>(loops, 'each', visiting),
    ...threeWays<'eachOf', EachOf, EachOf<Limit>>(loops, 'eachOf', visitingWithKey),
    ...threeWays<'map', MapItems, MapItems<Limit>>(loops, 'map', mapping),
    ...threeWays<'mapValues', MapValues, MapValues<Limit>>(loops, 'mapValues', mappingValues),
    ...threeWays<'filter', Testing<'items'>, Testing<'items', Limit>>(loops, 'filter', filtering),
    ...threeWays<'reject', Testing<'items'>, Testing<'items', Limit>>(loops, 'reject', rejecting),
    ...threeWays<'detect', Testing<'item'>, Testing<'item', Limit>>(loops, 'detect', detecting),
    ...threeWays<'some', Testing<'boolean'>, Testing<'boolean', Limit>>(loops, 'some', findingSome),
    ...threeWays<'every', Testing<'boolean'>, Testing<'boolean', Limit>>(loops, 'every', checkingEvery),
    ...threeWays<'concat', Concat, Concat<Limit>>(loops, 'concat', concatenating),
    ...threeWays<'groupBy', Arranging<'grouped'>, Arranging<'grouped', Limit>>(loops, 'groupBy', grouping),
    ...timesFunctions(loops, counting, toNumbers),
    sortBy: define<Arranging<'sorted'>>(loops, 'sortBy', sorting),
    reduce: define<Reduce>(loops, 'reduce', reducing),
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
    parallel: define(loops, 'parallel', runningTasks),
    parallelLimit: define(loops, 'parallelLimit', runningTasks),
    series: define(loops, 'series', runningTasks),
    race: makeRace(loops.policy),
    tryEach: define(loops, 'tryEach', trying),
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
