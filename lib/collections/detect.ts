import type { Family } from '../core/collection.js';
import { define } from '../core/loop.js';
import { modernLoops } from '../core/stepwise.js';
import type { Limited, Testing } from './types.js';

/** Ends at the first item whose answer is the `wanted` one. */
function searching(wanted: boolean, conclude: (isFound: boolean, item: unknown) => unknown): Family {
  return ({ done }) => {
    let isFound = false;
    let found: unknown;
    return {
      keep(error, answer, _index, item) {
        if (error || !answer === wanted) return;
        isFound = true;
        found = item;
        return true;
      },
      report: (error) => (error ? done(error) : done(null, conclude(isFound, found))),
    };
  };
}

export const detecting = searching(true, (_isFound, item) => item);
export const findingSome = searching(true, (isFound) => isFound);
export const checkingEvery = searching(false, (isFound) => !isFound);

/**
 * Gives the first item to pass `test`, or `undefined`. All are tested at once, so first means soonest.
 * @example
 * await async.detect([1, 2, 3], async (n) => n > 1); // => 2
 */
export const detect: Testing<'item'> = define(modernLoops, 'detect', detecting);

/**
 * `detect`, one item after another, so that first means first in the collection.
 * @example
 * await async.detectSeries([1, 2, 3], async (n) => n > 5); // => undefined
 */
export const detectSeries: Testing<'item'> = define(modernLoops, 'detectSeries', detecting);

/**
 * `detect`, at most `limit` items at a time.
 * @example
 * await async.detectLimit([1, 2, 3], 2, async (n) => n > 2); // => 3
 */
export const detectLimit: Testing<'item', Limited> = define(modernLoops, 'detectLimit', detecting);

/**
 * Tells whether any item passes `test`, as soon as one does.
 * @example
 * await async.some([1, 2], async (n) => n > 1); // => true
 */
export const some: Testing<'boolean'> = define(modernLoops, 'some', findingSome);

/**
 * `some`, one item after another.
 * @example
 * await async.someSeries([1, 2], async (n) => n > 2); // => false
 */
export const someSeries: Testing<'boolean'> = define(modernLoops, 'someSeries', findingSome);

/**
 * `some`, at most `limit` items at a time.
 * @example
 * await async.someLimit([1, 2, 3], 2, async (n) => n > 2); // => true
 */
export const someLimit: Testing<'boolean', Limited> = define(modernLoops, 'someLimit', findingSome);

/**
 * Tells whether all items pass `test`, as soon as one does not.
 * @example
 * await async.every([1, 2], async (n) => n > 0); // => true
 */
export const every: Testing<'boolean'> = define(modernLoops, 'every', checkingEvery);

/**
 * `every`, one item after another.
 * @example
 * await async.everySeries([1, 2], async (n) => n > 1); // => false
 */
export const everySeries: Testing<'boolean'> = define(modernLoops, 'everySeries', checkingEvery);

/**
 * `every`, at most `limit` items at a time.
 * @example
 * await async.everyLimit([1, 2, 3], 2, async (n) => n < 4); // => true
 */
export const everyLimit: Testing<'boolean', Limited> = define(modernLoops, 'everyLimit', checkingEvery);
