// The collection functions as one object, for the entries that are made from a policy.
import type { Family } from '../core/collection.js';
import { inParallel, inSeries, withLimit, type Loops } from '../core/loop.js';
import { grouping, sorting } from './arrange.js';
import { concatenating } from './concat.js';
import { checkingEvery, detecting, findingSome } from './detect.js';
import { visiting, visitingWithKey } from './each.js';
import { filtering, rejecting } from './filter.js';
import { mapping } from './map.js';
import { mappingValues } from './map-values.js';
import { makeReduce, makeReduceRight, makeTransform } from './reduce.js';
import { counted, counting, numbersBelow } from './times.js';
import type {
  Arranging,
  Concat,
  Each,
  EachOf,
  Limited,
  MapItems,
  MapValues,
  Testing,
  Times,
} from './types.js';

export type Limit = Limited<number>;

export type ThreeWays<Name extends string, Plain, WithLimit> = Record<Name | `${Name}Series`, Plain> &
  Record<`${Name}Limit`, WithLimit>;

/** Makes the functions of a family, such as `map`, `mapSeries` and `mapLimit`. */
export function threeWays<Name extends string, Plain, WithLimit>(
  loops: Loops,
  name: Name,
  family: Family,
): ThreeWays<Name, Plain, WithLimit> {
  return {
    [name]: inParallel(loops, name, family),
    [`${name}Series`]: inSeries(loops, `${name}Series`, family),
    [`${name}Limit`]: withLimit(loops, `${name}Limit`, family),
  } as ThreeWays<Name, Plain, WithLimit>;
}

export function timesFunctions(
  loops: Loops,
  family: Family,
  toNumbers = numbersBelow,
): ThreeWays<'times', Times, Times<Limit>> {
  return {
    times: counted('times', inParallel(loops, 'times', family), toNumbers),
    timesSeries: counted('timesSeries', inSeries(loops, 'timesSeries', family), toNumbers),
    timesLimit: counted('timesLimit', withLimit(loops, 'timesLimit', family), toNumbers),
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
    sortBy: inParallel<Arranging<'sorted'>>(loops, 'sortBy', sorting),
    reduce: makeReduce(loops),
    reduceRight: makeReduceRight(loops),
    transform: makeTransform(loops),
  };
}
