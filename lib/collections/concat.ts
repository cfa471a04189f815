import { reserveResults, type Family } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { inParallel, inSeries, withLimit } from '../core/iterate/loop.js';
import type { Limit } from '../core/public-types.js';
import type { Items, UserFunction } from '../core/types.js';
import type { Concat, Limited } from './types.js';

/** Joins arrays, and takes anything else as one item. Gaps, where an item has not called back, add nothing. */
function join(pieces: unknown[]): unknown[] {
  let size = 0;
  for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index];
    size += Array.isArray(piece) ? piece.length : +(index in pieces);
  }
  const joined = new Array<unknown>(size);
  for (let index = 0, end = 0; end < size; index++) {
    const piece = pieces[index];
    if (Array.isArray(piece)) for (let inner = 0; inner < piece.length; inner++) joined[end++] = piece[inner];
    else if (index in pieces) joined[end++] = piece;
  }
  return joined;
}

export const concatenating: Family = ({ collection, done }) => {
  const pieces = reserveResults(collection.length);
  return {
    keep(error, piece, index, _item, outcome) {
      if (!error) pieces[index] = outcome ? join(outcome.slice(1)) : piece;
    },
    report: (error) => done(error, join(pieces)),
    startsNothingAfterError: true,
  };
};

/**
 * Runs `iteratee` for all items in parallel, and joins the arrays that it produces.
 * @param iteratee Called as `(item, callback)`. Its result is an array.
 * @returns One array, in the order of the items.
 * @example
 * await async.concat(['a b', 'c'], async (line) => line.split(' ')); // => ['a', 'b', 'c']
 * @example
 * const fail = (item, callback) => callback(new Error('offline'));
 * async.concat([1, 2], fail, (error) => console.log(error.message)); // prints: offline
 */
export const concat: Concat = function concat(items: Items, iteratee: UserFunction, callback?: UserFunction) {
  return inParallel(defaultLoops, 'concat', concatenating, items, iteratee, callback);
};

/**
 * The same as `concat`, but runs one item at a time.
 * @example
 * await async.concatSeries([1, 2], async (n) => [n, -n]); // => [1, -1, 2, -2]
 */
export const concatSeries: Concat = function concatSeries(
  items: Items,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'concatSeries', concatenating, items, iteratee, callback);
};

/**
 * The same as `concat`, but runs at most `limit` items at a time.
 * @example
 * await async.concatLimit([1, 2], 2, async (n) => [n, n]); // => [1, 1, 2, 2]
 */
export const concatLimit: Concat<Limited> = function concatLimit(
  items: Items,
  limit: Limit,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'concatLimit', concatenating, items, limit, iteratee, callback);
};
