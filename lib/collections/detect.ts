import type { Family } from '../core/forms.js';
import { inParallel, inSeries, withLimit } from '../core/makers.js';
import type { Limited, Testing } from './types.js';

/** Set once an item has given the answer that was looked for. */
export type Found = { item: unknown } | undefined;

function searching(wanted: boolean, conclude: (found: Found) => unknown): Family<Found> {
  return {
    begin(loop) {
      loop.holdsItems = true;
    },
    keep(loop, answer, _index, item, error) {
      if (error || !answer === wanted) return;
      loop.kept = { item };
      return true;
    },
    report: (done, error, loop) => (error ? done(error) : done(null, conclude(loop.kept))),
  };
}

export const detecting = searching(true, (found) => found?.item);
export const findingSome = searching(true, (found) => !!found);
export const checkingEvery = searching(false, (found) => !found);

/**
 * Gives the first item to pass `test`, or `undefined`. All are tested at once, so first means soonest.
 * @example
 * await async.detect([1, 2, 3], async (n) => n > 1); // => 2
 */
export const detect: Testing<'item'> = inParallel('detect', detecting);

/**
 * `detect`, one item after another, so that first means first in the collection.
 * @example
 * await async.detectSeries([1, 2, 3], async (n) => n > 5); // => undefined
 */
export const detectSeries: Testing<'item'> = inSeries('detectSeries', detecting);

/**
 * `detect`, at most `limit` items at a time.
 * @example
 * await async.detectLimit([1, 2, 3], 2, async (n) => n > 2); // => 3
 */
export const detectLimit: Testing<'item', Limited> = withLimit('detectLimit', detecting);

/**
 * Tells whether any item passes `test`, as soon as one does.
 * @example
 * await async.some([1, 2], async (n) => n > 1); // => true
 */
export const some: Testing<'boolean'> = inParallel('some', findingSome);

/**
 * `some`, one item after another.
 * @example
 * await async.someSeries([1, 2], async (n) => n > 2); // => false
 */
export const someSeries: Testing<'boolean'> = inSeries('someSeries', findingSome);

/**
 * `some`, at most `limit` items at a time.
 * @example
 * await async.someLimit([1, 2, 3], 2, async (n) => n > 2); // => true
 */
export const someLimit: Testing<'boolean', Limited> = withLimit('someLimit', findingSome);

/**
 * Tells whether all items pass `test`, as soon as one does not.
 * @example
 * await async.every([1, 2], async (n) => n > 0); // => true
 */
export const every: Testing<'boolean'> = inParallel('every', checkingEvery);

/**
 * `every`, one item after another.
 * @example
 * await async.everySeries([1, 2], async (n) => n > 1); // => false
 */
export const everySeries: Testing<'boolean'> = inSeries('everySeries', checkingEvery);

/**
 * `every`, at most `limit` items at a time.
 * @example
 * await async.everyLimit([1, 2, 3], 2, async (n) => n < 4); // => true
 */
export const everyLimit: Testing<'boolean', Limited> = withLimit('everyLimit', checkingEvery);
