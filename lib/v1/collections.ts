import { sorting } from '../collections/arrange.js';
import { visiting, visitingWithKey } from '../collections/each.js';
import { makeReduce, makeReduceRight, makeTransform } from '../collections/reduce.js';
import { counted } from '../collections/times.js';
import type { Arranging, Concat, Each, EachOf, Reduce, Times, Transform } from '../collections/types.js';
import type { Family } from '../core/forms.js';
import { inParallel, inSeries, withLimit } from '../core/makers.js';
import type { Keyed } from '../core/types.js';
import { running } from '../flow/parallel.js';
import { loops, serialLoops } from './policy.js';
import type { Limit, MapItems } from './types.js';

/** Results take the shape of the collection, as those of `parallel` do. */
const mapping: Family<Keyed> = {
  begin(loop) {
    if (loop.items && loop.names) loop.kept = {};
    else loop.list = new Array(loop.itemCount);
  },
  keep: running.keep,
  report: running.report,
};

const arriving: Family<unknown[]> = {
  begin(loop) {
    loop.kept = [];
  },
  keep({ kept: results, ended }, piece) {
    if (ended || !piece) return;
    if (Array.isArray(piece)) for (const item of piece) results.push(item);
    else results.push(piece);
  },
  report: (done, error, loop) => done(error, loop.kept),
};

export const each: Each = inParallel('each', visiting, loops);
export const eachSeries: Each = inSeries('eachSeries', visiting, serialLoops);
export const eachLimit: Each<Limit> = withLimit('eachLimit', visiting, loops);
export const eachOf: EachOf = inParallel('eachOf', visitingWithKey, loops);
export const eachOfSeries: EachOf = inSeries('eachOfSeries', visitingWithKey, serialLoops);
export const eachOfLimit: EachOf<Limit> = withLimit('eachOfLimit', visitingWithKey, loops);

/**
 * Gives the results of `iteratee(item)`: an array for an array, and an object for an object.
 * @example
 * await async.map({ a: 1, b: 2 }, async (n) => n * 2); // => { a: 2, b: 4 }
 */
export const map: MapItems = inParallel('map', mapping, loops);
export const mapSeries: MapItems = inSeries('mapSeries', mapping, serialLoops);
export const mapLimit: MapItems<Limit> = withLimit('mapLimit', mapping, loops);

/**
 * Joins the arrays that `iteratee(item)` gives, in their order of arrival.
 * @example
 * await async.concat([20, 1], (ms, callback) => setTimeout(callback, ms, null, [ms])); // => [1, 20]
 */
export const concat: Concat = inParallel('concat', arriving, loops);
export const concatSeries: Concat = inSeries('concatSeries', arriving, serialLoops);

export const sortBy: Arranging<'sorted'> = inParallel('sortBy', sorting, loops);
export const reduce: Reduce = makeReduce(serialLoops);
export const reduceRight: Reduce = makeReduceRight(serialLoops);
export const transform: Transform = makeTransform(loops);
export const times: Times = counted('times', inParallel('times', mapping, loops));
export const timesSeries: Times = counted('timesSeries', inSeries('timesSeries', mapping, serialLoops));
export const timesLimit: Times<Limit> = counted('timesLimit', withLimit('timesLimit', mapping, loops));
