// The collection functions of async 2 and 3, a family at a time, so that a bundler can leave out the others.
import { grouping } from '../../collections/arrange.js';
import { concatenating } from '../../collections/concat.js';
import { checkingEvery, detecting, findingSome } from '../../collections/detect.js';
import { visiting, visitingWithKey } from '../../collections/each.js';
import { filtering, rejecting } from '../../collections/filter.js';
import { mappingValues } from '../../collections/map-values.js';
import { mapping } from '../../collections/map.js';
import type {
  Arranging,
  Concat,
  Each,
  EachOf,
  MapItems,
  MapValues,
  Testing,
} from '../../collections/types.js';
import type { Loops } from '../../core/iterate/general-loop.js';
import { threeWays, type Limit, type ThreeWays } from './three-ways.js';

export const each = (loops: Loops): ThreeWays<'each', Each, Each<Limit>> =>
  threeWays(loops, 'each', visiting);
export const eachOf = (loops: Loops): ThreeWays<'eachOf', EachOf, EachOf<Limit>> =>
  threeWays(loops, 'eachOf', visitingWithKey);
export const map = (loops: Loops): ThreeWays<'map', MapItems, MapItems<Limit>> =>
  threeWays(loops, 'map', mapping);
export const mapValues = (loops: Loops): ThreeWays<'mapValues', MapValues, MapValues<Limit>> =>
  threeWays(loops, 'mapValues', mappingValues);
export const filter = (loops: Loops): ThreeWays<'filter', Testing<'items'>, Testing<'items', Limit>> =>
  threeWays(loops, 'filter', filtering);
export const reject = (loops: Loops): ThreeWays<'reject', Testing<'items'>, Testing<'items', Limit>> =>
  threeWays(loops, 'reject', rejecting);
export const detect = (loops: Loops): ThreeWays<'detect', Testing<'item'>, Testing<'item', Limit>> =>
  threeWays(loops, 'detect', detecting);
export const some = (loops: Loops): ThreeWays<'some', Testing<'boolean'>, Testing<'boolean', Limit>> =>
  threeWays(loops, 'some', findingSome);
export const every = (loops: Loops): ThreeWays<'every', Testing<'boolean'>, Testing<'boolean', Limit>> =>
  threeWays(loops, 'every', checkingEvery);
export const concat = (loops: Loops): ThreeWays<'concat', Concat, Concat<Limit>> =>
  threeWays(loops, 'concat', concatenating);
export const groupBy = (
  loops: Loops,
): ThreeWays<'groupBy', Arranging<'grouped'>, Arranging<'grouped', Limit>> =>
  threeWays(loops, 'groupBy', grouping);
