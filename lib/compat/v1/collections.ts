import { sorting } from '../../collections/arrange.js';
import { checkingEvery, detecting, findingSome } from '../../collections/detect.js';
import { visiting, visitingWithKey } from '../../collections/each.js';
import { makeReduceRight, makeTransform, reducing } from '../../collections/reduce.js';
import type { Arranging, Concat, Each, EachOf, Reduce } from '../../collections/types.js';
import type { Family } from '../../core/iterate/collection.js';
import type { Loops } from '../../core/iterate/general-loop.js';
import { inSameShape } from '../../flow/parallel.js';
import * as make from '../v2/shapes.js';
import { threeModes, timesFunctions, type Limit, type ThreeModes } from '../v2/three-modes.js';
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
  const some: Testing<'boolean'> = make.parallel(loops, 'some', any);
  const someLimit: Testing<'boolean', Limit> = make.limited(loops, 'someLimit', any);
  const every: Testing<'boolean'> = make.parallel(loops, 'every', all);
  const everyLimit: Testing<'boolean', Limit> = make.limited(loops, 'everyLimit', all);
  const concat: Concat = make.parallel(loops, 'concat', arriving);
  const concatSeries: Concat = make.serial(loops, 'concatSeries', arriving);
  const sortBy: Arranging<'sorted'> = make.parallel(loops, 'sortBy', sorting);
  const reduce: Reduce = make.folding(loops, 'reduce', reducing);
  const eachFamily: ThreeModes<'each', Each, Each<Limit>> = threeModes(loops, 'each', visiting);
  const eachOfFamily: ThreeModes<'eachOf', EachOf, EachOf<Limit>> = threeModes(
    loops,
    'eachOf',
    visitingWithKey,
  );
  const mapFamily: ThreeModes<'map', MapItems, MapItems<Limit>> = threeModes(loops, 'map', mapping);
  const filterFamily: ThreeModes<'filter', Testing<'items'>, Testing<'items', Limit>> = threeModes(
    loops,
    'filter',
    filtering,
  );
  const rejectFamily: ThreeModes<'reject', Testing<'items'>, Testing<'items', Limit>> = threeModes(
    loops,
    'reject',
    rejecting,
  );
  const detectFamily: ThreeModes<'detect', Testing<'item'>, Testing<'item', Limit>> = threeModes(
    loops,
    'detect',
    withoutErrors(detecting),
  );
  return {
    ...eachFamily,
    ...eachOfFamily,
    ...mapFamily,
    ...filterFamily,
    ...rejectFamily,
    ...detectFamily,
    ...timesFunctions(loops, mapping),
    some,
    someLimit,
    every,
    everyLimit,
    concat,
    concatSeries,
    sortBy,
    reduce,
    reduceRight: makeReduceRight(loops),
    transform: makeTransform(loops),
  };
}
