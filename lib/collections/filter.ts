import type { Family } from '../core/forms.js';
import { inParallel, inSeries, withLimit } from '../core/makers.js';
import type { Loop } from '../core/loop.js';
import type { Limited, Testing } from './types.js';

/** The items kept so far. To filter an array, its answers in the loop's list are enough. */
type Kept = { key: number; item: unknown }[];

function keptItems({ list, items, kept: passed }: Loop<Kept>): unknown[] {
  // Keys that are no numbers compare as equal, which leaves an object's items in their order of arrival.
  if (!list) return passed.sort((a, b) => a.key - b.key).map((kept) => kept.item);
  // The answers have been read by the time their places are taken.
  let size = 0;
  for (let index = 0; index < list.length; index++) if (list[index]) list[size++] = items[index];
  return list.slice(0, size);
}

function keeping(wanted: boolean): Family<Kept> {
  return {
    begin(loop) {
      // Under `errors: 'all'` a failed item has no answer, which `reject` must not take for a no.
      loop.holdsItems = !!(loop.names || loop.reader) || !wanted;
      if (loop.holdsItems) loop.kept = [];
      else loop.list = new Array(loop.itemCount);
    },
    keep(loop, answer, index, item, error) {
      if (!error && !answer !== wanted) loop.kept.push({ key: loop.keyOf(index) as number, item });
    },
    report: (done, error, loop) => (error ? done(error) : done(null, keptItems(loop))),
  };
}

export const filtering = keeping(true);
export const rejecting = keeping(false);

/**
 * Keeps the items that pass `test`, in their original order, testing all at once.
 * @example
 * await async.filter([1, 2, 3, 4], async (n) => n % 2 === 0); // => [2, 4]
 */
export const filter: Testing<'items'> = inParallel('filter', filtering);

/**
 * `filter`, one item after another.
 * @example
 * await async.filterSeries([1, 2], (n, callback) => callback(null, n > 1)); // => [2]
 */
export const filterSeries: Testing<'items'> = inSeries('filterSeries', filtering);

/**
 * `filter`, at most `limit` items at a time.
 * @example
 * await async.filterLimit([1, 2, 3], 2, async (n) => n > 1); // => [2, 3]
 */
export const filterLimit: Testing<'items', Limited> = withLimit('filterLimit', filtering);

/**
 * Keeps the items that fail `test`, in their original order, testing all at once.
 * @example
 * await async.reject([1, 2, 3, 4], async (n) => n % 2 === 0); // => [1, 3]
 */
export const reject: Testing<'items'> = inParallel('reject', rejecting);

/**
 * `reject`, one item after another.
 * @example
 * await async.rejectSeries([1, 2], (n, callback) => callback(null, n > 1)); // => [1]
 */
export const rejectSeries: Testing<'items'> = inSeries('rejectSeries', rejecting);

/**
 * `reject`, at most `limit` items at a time.
 * @example
 * await async.rejectLimit([1, 2, 3], 2, async (n) => n > 1); // => [1]
 */
export const rejectLimit: Testing<'items', Limited> = withLimit('rejectLimit', rejecting);
