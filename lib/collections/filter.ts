import type { Call, Collector, Family } from '../core/collection.js';
import { inParallel, inSeries, modernLoops, withLimit } from '../core/loop.js';
import { reserveResults } from './map.js';
import type { Limited, Testing } from './types.js';

/** Gives the items as they were when they were tested. */
export function keepingTested({ collection, done }: Call, wanted: boolean): Collector {
  const kept: { key: number; item: unknown }[] = [];
  // Keys that are no numbers compare as equal, which leaves an object's items in their order of arrival.
  const inOrder = (): unknown[] => kept.sort((a, b) => a.key - b.key).map(({ item }) => item);
  return {
    keep(error, answer, index, item) {
      if (!error && !answer !== wanted) kept.push({ key: collection.keyAt(index) as number, item });
    },
    report: (error) => (error ? done(error) : done(null, inOrder())),
  };
}

/** Gives what stands in the passing places of an array when the last answer is in, as async does. */
function keepingPlaces({ collection, done }: Call, wanted: boolean): Collector {
  const answers = reserveResults(collection);

  function keptItems(): unknown[] {
    const items = collection.items as unknown as unknown[];
    const kept = [];
    for (let index = 0; index < items.length; index++) {
      if (wanted ? answers[index] : !answers[index] && index in answers) kept.push(items[index]);
    }
    return kept;
  }

  return {
    list: answers,
    keep(error, answer, index) {
      if (!error) answers[index] = answer;
    },
    report: (error) => (error ? done(error) : done(null, keptItems())),
  };
}

export const filtering: Family = (call) =>
  (call.collection.isList ? keepingPlaces : keepingTested)(call, true);
export const rejecting: Family = (call) =>
  (call.collection.isList ? keepingPlaces : keepingTested)(call, false);

/**
 * Keeps the items that pass `test`, in their original order, testing all at once.
 * @example
 * await async.filter([1, 2, 3, 4], async (n) => n % 2 === 0); // => [2, 4]
 */
export const filter: Testing<'items'> = inParallel(modernLoops, 'filter', filtering);

/**
 * `filter`, one item after another.
 * @example
 * await async.filterSeries([1, 2], (n, callback) => callback(null, n > 1)); // => [2]
 */
export const filterSeries: Testing<'items'> = inSeries(modernLoops, 'filterSeries', filtering);

/**
 * `filter`, at most `limit` items at a time.
 * @example
 * await async.filterLimit([1, 2, 3], 2, async (n) => n > 1); // => [2, 3]
 */
export const filterLimit: Testing<'items', Limited> = withLimit(modernLoops, 'filterLimit', filtering);

/**
 * Keeps the items that fail `test`, in their original order, testing all at once.
 * @example
 * await async.reject([1, 2, 3, 4], async (n) => n % 2 === 0); // => [1, 3]
 */
export const reject: Testing<'items'> = inParallel(modernLoops, 'reject', rejecting);

/**
 * `reject`, one item after another.
 * @example
 * await async.rejectSeries([1, 2], (n, callback) => callback(null, n > 1)); // => [1]
 */
export const rejectSeries: Testing<'items'> = inSeries(modernLoops, 'rejectSeries', rejecting);

/**
 * `reject`, at most `limit` items at a time.
 * @example
 * await async.rejectLimit([1, 2, 3], 2, async (n) => n > 1); // => [1]
 */
export const rejectLimit: Testing<'items', Limited> = withLimit(modernLoops, 'rejectLimit', rejecting);
