// The collection functions and flows that async 2 and 3 share, a family at a time, so that a bundler can leave out the others.
import { grouping, sorting } from '../../collections/arrange.js';
import { concatenating } from '../../collections/concat.js';
import { checkingEvery, detecting, findingSome } from '../../collections/detect.js';
import { visiting, visitingWithKey } from '../../collections/each.js';
import { filtering, rejecting } from '../../collections/filter.js';
import { mappingValues } from '../../collections/map-values.js';
import { mapping } from '../../collections/map.js';
import { makeReduceRight, reducing } from '../../collections/reduce.js';
import { counting, numbersBelow } from '../../collections/times.js';
import type {
  Arranging,
  Concat,
  Each,
  EachOf,
  MapItems,
  MapValues,
  Reduce,
  Testing,
} from '../../collections/types.js';
import type { Loops } from '../../core/iterate/general-loop.js';
import { makeRace, trying } from '../../flow/first.js';
import { makeForever } from '../../flow/forever.js';
import { runningTasks } from '../../flow/parallel.js';
import type { FirstResult, Parallel, Series } from '../../flow/types.js';
import { makeWaterfall } from '../../flow/waterfall.js';
import * as make from './shapes.js';
import { threeModes, timesFunctions, type Limit, type ThreeModes } from './three-modes.js';

export const each = (loops: Loops): ThreeModes<'each', Each, Each<Limit>> =>
  threeModes(loops, 'each', visiting);
export const eachOf = (loops: Loops): ThreeModes<'eachOf', EachOf, EachOf<Limit>> =>
  threeModes(loops, 'eachOf', visitingWithKey);
export const map = (loops: Loops): ThreeModes<'map', MapItems, MapItems<Limit>> =>
  threeModes(loops, 'map', mapping);
export const mapValues = (loops: Loops): ThreeModes<'mapValues', MapValues, MapValues<Limit>> =>
  threeModes(loops, 'mapValues', mappingValues);
export const filter = (loops: Loops): ThreeModes<'filter', Testing<'items'>, Testing<'items', Limit>> =>
  threeModes(loops, 'filter', filtering);
export const reject = (loops: Loops): ThreeModes<'reject', Testing<'items'>, Testing<'items', Limit>> =>
  threeModes(loops, 'reject', rejecting);
export const detect = (loops: Loops): ThreeModes<'detect', Testing<'item'>, Testing<'item', Limit>> =>
  threeModes(loops, 'detect', detecting);
export const some = (loops: Loops): ThreeModes<'some', Testing<'boolean'>, Testing<'boolean', Limit>> =>
  threeModes(loops, 'some', findingSome);
export const every = (loops: Loops): ThreeModes<'every', Testing<'boolean'>, Testing<'boolean', Limit>> =>
  threeModes(loops, 'every', checkingEvery);
export const concat = (loops: Loops): ThreeModes<'concat', Concat, Concat<Limit>> =>
  threeModes(loops, 'concat', concatenating);
export const groupBy = (
  loops: Loops,
): ThreeModes<'groupBy', Arranging<'grouped'>, Arranging<'grouped', Limit>> =>
  threeModes(loops, 'groupBy', grouping);

export const times = (loops: Loops, toNumbers = numbersBelow) => timesFunctions(loops, counting, toNumbers);

export const sortBy = (loops: Loops): { sortBy: Arranging<'sorted'> } => ({
  sortBy: make.parallel(loops, 'sortBy', sorting),
});

export const reduce = (loops: Loops): Record<'reduce' | 'reduceRight', Reduce> => ({
  reduce: make.folding(loops, 'reduce', reducing),
  reduceRight: makeReduceRight(loops),
});

export const parallel = (
  loops: Loops,
): { parallel: Parallel; parallelLimit: Parallel<[limit: number]>; series: Series } => ({
  parallel: make.parallelTasks(loops, 'parallel', runningTasks),
  parallelLimit: make.limitedTasks(loops, 'parallelLimit', runningTasks),
  series: make.serialTasks(loops, 'series', runningTasks),
});

export const race = (loops: Loops): Record<'race' | 'tryEach', FirstResult> => ({
  race: makeRace(loops.policy),
  tryEach: make.serialTasks(loops, 'tryEach', trying),
});

export const waterfall = ({ policy }: Loops) => ({ waterfall: makeWaterfall(policy) });

export const forever = ({ policy }: Loops) => ({ forever: makeForever(policy) });
