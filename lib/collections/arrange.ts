import type { Family, Keep } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { inParallel, inSeries, withLimit } from '../core/iterate/loop.js';
import { hasKey, setKey } from '../core/platform/keys.js';
import type { Limit } from '../core/public-types.js';
import type { Items, UserFunction } from '../core/types.js';
import type { Arranging, Limited } from './types.js';

/** Each item beside what the iteratee gave for it, by position. */
export type ItemsWithKeys = { item: unknown; rating: unknown }[];

export function collectInto(rated: ItemsWithKeys): Keep {
  return (error, rating, index, item) => {
    if (!error) rated[index] = { item, rating };
  };
}

function groupsOf(rated: ItemsWithKeys): Record<PropertyKey, unknown[]> {
  const groups: Record<PropertyKey, unknown[]> = {};
  rated.forEach(({ item, rating }) => {
    const key = typeof rating === 'symbol' ? rating : String(rating);
    if (hasKey(groups, key)) groups[key].push(item);
    else setKey(groups, key, [item]);
  });
  return groups;
}

function sorted(rated: ItemsWithKeys): unknown[] {
  return (rated as { item: unknown; rating: number }[])
    .sort((a, b) => (a.rating < b.rating ? -1 : +(a.rating > b.rating)))
    .map(({ item }) => item);
}

export const grouping: Family = ({ done }) => {
  const rated: ItemsWithKeys = [];
  return {
    keep: collectInto(rated),
    report: (error) => done(error, groupsOf(rated)),
    startsNothingAfterError: true,
  };
};

export const sorting: Family = ({ done }) => {
  const rated: ItemsWithKeys = [];
  return {
    keep: collectInto(rated),
    report: (error) => (error ? done(error) : done(null, sorted(rated))),
  };
};

/**
 * Sorts the items into groups. `iteratee` runs for all items in parallel.
 * @param iteratee Called as `(item, callback)`. Its result is the key of the item's group.
 * @returns An object that has an array of items under each key.
 * @example
 * await async.groupBy(['ab', 'c', 'de'], async (word) => word.length); // => { 1: ['c'], 2: ['ab', 'de'] }
 * @example
 * const fail = (item, callback) => callback(new Error('offline'));
 * async.groupBy([1, 2], fail, (error) => console.log(error.message)); // prints: offline
 */
export const groupBy: Arranging<'grouped'> = function groupBy(
  items: Items,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inParallel(defaultLoops, 'groupBy', grouping, items, iteratee, callback);
};

/**
 * The same as `groupBy`, but runs one item at a time.
 * @example
 * await async.groupBySeries([1, 2], async (n) => (n % 2 ? 'odd' : 'even')); // => { odd: [1], even: [2] }
 */
export const groupBySeries: Arranging<'grouped'> = function groupBySeries(
  items: Items,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inSeries(defaultLoops, 'groupBySeries', grouping, items, iteratee, callback);
};

/**
 * The same as `groupBy`, but runs at most `limit` items at a time.
 * @example
 * await async.groupByLimit(['ab', 'ac'], 2, async (word) => word[0]); // => { a: ['ab', 'ac'] }
 */
export const groupByLimit: Arranging<'grouped', Limited> = function groupByLimit(
  items: Items,
  limit: Limit,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return withLimit(defaultLoops, 'groupByLimit', grouping, items, limit, iteratee, callback);
};

/**
 * Sorts the items by a value that is computed for each, in parallel.
 * @param iteratee Called as `(item, callback)`. Its result is the value to sort by.
 * @returns A new array of the items, lowest value first.
 * @example
 * await async.sortBy(['ccc', 'a', 'bb'], async (word) => word.length); // => ['a', 'bb', 'ccc']
 * @example
 * const fail = (item, callback) => callback(new Error('offline'));
 * async.sortBy([1, 2], fail, (error) => console.log(error.message)); // prints: offline
 */
export const sortBy: Arranging<'sorted'> = function sortBy(
  items: Items,
  iteratee: UserFunction,
  callback?: UserFunction,
) {
  return inParallel(defaultLoops, 'sortBy', sorting, items, iteratee, callback);
};
