import { sorting } from '../../collections/arrange.js';
import { checkingEvery, detecting, findingSome } from '../../collections/detect.js';
import { visiting, visitingWithKey } from '../../collections/each.js';
import { reducing, makeReduceRight, makeTransform } from '../../collections/reduce.js';
import type { Reduce, Arranging, Concat, Each, EachOf } from '../../collections/types.js';
import type { Family } from '../../core/iterate/collection.js';
import * as make from '../v2/shapes.js';
import type { Loops } from '../../core/iterate/stepwise.js';
import { inSameShape } from '../../flow/parallel.js';
import { threeWays, timesFunctions, type Limit } from '../v2/three-ways.js';
import { filtering, rejecting, withoutErrors } from './truth-tests.js';
import type { MapItems, Testing } from './types.js';

/** Results take the shape of the collection, as those of `parallel` do. */
const mapping: Family = (call) => inSameShape(call, undefined, (result) => result);

/** Joins the pieces in their order of arrival. */
export const arriving: Family = ({ done }) => {
  let joined: unknown[] = [];
  return {
    keep(_error, piece) {
      if (Array.isArray(piece)) for (const item of piece) joined.push(item);
      else if (piece) joined.push(piece);
    },
    report(error) {
      const results = joined;
      // Pieces that arrive after an error must not change what has been reported.
      joined = error ? results.slice() : results;
      done(error, results);
    },
  };
};

export function collectionFunctions(loops: Loops) {
  const any = withoutErrors(findingSome);
  const all = withoutErrors(checkingEvery);
  return {
    ...threeWays<'each', Each, Each<Limit>>(loops, 'each', visiting),
    ...threeWays<'eachOf', EachOf, EachOf<Limit>>(loops, 'eachOf', visitingWithKey),
    ...threeWays<'map', MapItems, MapItems<Limit>>(loops, 'map', mapping),
    ...threeWays<'filter', Testing<'items'>, Testing<'items', Limit>>(loops, 'filter', filtering),
    ...threeWays<'reject', Testing<'items'>, Testing<'items', Limit>>(loops, 'reject', rejecting),
    ...threeWays<'detect', Testing<'item'>, Testing<'item', Limit>>(
      loops,
      'detect',
      withoutErrors(detecting),
    ),
    ...timesFunctions(loops, mapping),
    some: make.parallel<Testing<'boolean'>>(loops, 'some', any),
    someLimit: make.limited<Testing<'boolean', Limit>>(loops, 'someLimit', any),
    every: make.parallel<Testing<'boolean'>>(loops, 'every', all),
    everyLimit: make.limited<Testing<'boolean', Limit>>(loops, 'everyLimit', all),
    concat: make.parallel<Concat>(loops, 'concat', arriving),
    concatSeries: make.serial<Concat>(loops, 'concatSeries', arriving),
    sortBy: make.parallel<Arranging<'sorted'>>(loops, 'sortBy', sorting),
    reduce: make.folding<Reduce>(loops, 'reduce', reducing),
    reduceRight: makeReduceRight(loops),
    transform: makeTransform(loops),
  };
}
