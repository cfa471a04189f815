import type { Family } from '../core/forms.js';
import { inParallel, inSeries, withLimit } from '../core/makers.js';
import type { Concat, Limited } from './types.js';

/** Joins arrays, and takes anything else as one item. Gaps, where an item has not answered, add nothing. */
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

export const concatenating: Family<unknown[]> = {
  halts: true,
  begin(loop) {
    loop.kept = new Array(loop.reader ? 0 : loop.itemCount);
  },
  pack: (_error, ...pieces) => join(pieces),
  keep(loop, piece, index, _item, error) {
    if (!error) loop.kept[index] = piece;
  },
  report: (done, error, loop) => done(error, join(loop.kept)),
};

/**
 * Joins the arrays that `iteratee(item)` gives, in the order of the items, running all at once.
 * @example
 * await async.concat(['a b', 'c'], async (line) => line.split(' ')); // => ['a', 'b', 'c']
 */
export const concat: Concat = inParallel('concat', concatenating);

/**
 * `concat`, one item after another.
 * @example
 * await async.concatSeries([1, 2], async (n) => [n, -n]); // => [1, -1, 2, -2]
 */
export const concatSeries: Concat = inSeries('concatSeries', concatenating);

/**
 * `concat`, at most `limit` items at a time.
 * @example
 * await async.concatLimit([1, 2], 2, async (n) => [n, n]); // => [1, 1, 2, 2]
 */
export const concatLimit: Concat<Limited> = withLimit('concatLimit', concatenating);
