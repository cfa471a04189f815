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
import type { Loops } from '../../core/iterate/stepwise.js';
import { threeWays, type Limit } from './three-ways.js';

export const each = (loops: Loops) => threeWays<'each', Each, Each<Limit>>(loops, 'each', visiting);
export const eachOf = (loops: Loops) =>
  threeWays<'eachOf', EachOf, EachOf<Limit>>(loops, 'eachOf', visitingWithKey);
export const map = (loops: Loops) => threeWays<'map', MapItems, MapItems<Limit>>(loops, 'map', mapping);
export const mapValues = (loops: Loops) =>
  threeWays<'mapValues', MapValues, MapValues<Limit>>(loops, 'mapValues', mappingValues);
export const filter = (loops: Loops) =>
  threeWays<'filter', Testing<'items'>, Testing<'items', Limit>>(loops, 'filter', filtering);
export const reject = (loops: Loops) =>
  threeWays<'reject', Testing<'items'>, Testing<'items', Limit>>(loops, 'reject', rejecting);
export const detect = (loops: Loops) =>
  threeWays<'detect', Testing<'item'>, Testing<'item', Limit>>(loops, 'detect', detecting);
export const some = (loops: Loops) =>
  threeWays<'some', Testing<'boolean'>, Testing<'boolean', Limit>>(loops, 'some', findingSome);
export const every = (loops: Loops) =>
  threeWays<'every', Testing<'boolean'>, Testing<'boolean', Limit>>(loops, 'every', checkingEvery);
export const concat = (loops: Loops) =>
  threeWays<'concat', Concat, Concat<Limit>>(loops, 'concat', concatenating);
export const groupBy = (loops: Loops) =>
  threeWays<'groupBy', Arranging<'grouped'>, Arranging<'grouped', Limit>>(loops, 'groupBy', grouping);
