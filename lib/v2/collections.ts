import { grouping, sorting } from '../collections/arrange.js';
import { concatenating } from '../collections/concat.js';
import { checkingEvery, detecting, findingSome } from '../collections/detect.js';
import { visiting, visitingWithKey } from '../collections/each.js';
import { filtering, rejecting } from '../collections/filter.js';
import { mapping } from '../collections/map.js';
import { mappingValues } from '../collections/map-values.js';
import { makeReduce, makeReduceRight, makeTransform } from '../collections/reduce.js';
import { counted, counting } from '../collections/times.js';
import type {
  Arranging,
  Concat,
  Each,
  EachOf,
  Limited,
  MapItems,
  MapValues,
  Reduce,
  Testing,
  Times,
  Transform,
} from '../collections/types.js';
import { typed } from '../core/finish.js';
import { inParallel, inSeries, withLimit } from '../core/makers.js';
import type { Callable } from '../core/types.js';
import { loops } from './policy.js';

type Limit = Limited<number>;

export const each: Each = inParallel('each', visiting, loops);
export const eachSeries: Each = inSeries('eachSeries', visiting, loops);
export const eachLimit: Each<Limit> = withLimit('eachLimit', visiting, loops);
export const eachOf: EachOf = inParallel('eachOf', visitingWithKey, loops);
export const eachOfSeries: EachOf = inSeries('eachOfSeries', visitingWithKey, loops);
export const eachOfLimit: EachOf<Limit> = withLimit('eachOfLimit', visitingWithKey, loops);

export const map: MapItems = inParallel('map', mapping, loops);
export const mapSeries: MapItems = inSeries('mapSeries', mapping, loops);
export const mapLimit: MapItems<Limit> = withLimit('mapLimit', mapping, loops);
export const mapValues: MapValues = inParallel('mapValues', mappingValues, loops);
export const mapValuesSeries: MapValues = inSeries('mapValuesSeries', mappingValues, loops);
export const mapValuesLimit: MapValues<Limit> = withLimit('mapValuesLimit', mappingValues, loops);

export const filter: Testing<'items'> = inParallel('filter', filtering, loops);
export const filterSeries: Testing<'items'> = inSeries('filterSeries', filtering, loops);
export const filterLimit: Testing<'items', Limit> = withLimit('filterLimit', filtering, loops);
export const reject: Testing<'items'> = inParallel('reject', rejecting, loops);
export const rejectSeries: Testing<'items'> = inSeries('rejectSeries', rejecting, loops);
export const rejectLimit: Testing<'items', Limit> = withLimit('rejectLimit', rejecting, loops);

export const detect: Testing<'item'> = inParallel('detect', detecting, loops);
export const detectSeries: Testing<'item'> = inSeries('detectSeries', detecting, loops);
export const detectLimit: Testing<'item', Limit> = withLimit('detectLimit', detecting, loops);
export const some: Testing<'boolean'> = inParallel('some', findingSome, loops);
export const someSeries: Testing<'boolean'> = inSeries('someSeries', findingSome, loops);
export const someLimit: Testing<'boolean', Limit> = withLimit('someLimit', findingSome, loops);
export const every: Testing<'boolean'> = inParallel('every', checkingEvery, loops);
export const everySeries: Testing<'boolean'> = inSeries('everySeries', checkingEvery, loops);
export const everyLimit: Testing<'boolean', Limit> = withLimit('everyLimit', checkingEvery, loops);

export const concat: Concat = inParallel('concat', concatenating, loops);
export const concatSeries: Concat = inSeries('concatSeries', concatenating, loops);
export const concatLimit: Concat<Limit> = withLimit('concatLimit', concatenating, loops);
export const groupBy: Arranging<'grouped'> = inParallel('groupBy', grouping, loops);
export const groupBySeries: Arranging<'grouped'> = inSeries('groupBySeries', grouping, loops);
export const groupByLimit: Arranging<'grouped', Limit> = withLimit('groupByLimit', grouping, loops);
export const sortBy: Arranging<'sorted'> = inParallel('sortBy', sorting, loops);

export const reduce: Reduce = makeReduce(loops);
export const reduceRight: Reduce = makeReduceRight(loops);
export const transform: Transform = makeTransform(loops);

/** async 2 rounds a count up, and takes one below 0 for 0. */
function rounded<Signature>(name: string, mapOver: Callable): Signature {
  const repeat = counted<Callable>(name, mapOver);
  return typed((count: number, ...rest: unknown[]) => repeat(Math.max(Math.ceil(count), 0), ...rest));
}

export const times: Times = rounded('times', inParallel('times', counting, loops));
export const timesSeries: Times = rounded('timesSeries', inSeries('timesSeries', counting, loops));
export const timesLimit: Times<Limit> = rounded('timesLimit', withLimit('timesLimit', counting, loops));
