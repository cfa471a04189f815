import type { Family, Keep } from '../core/collection.js';
import { hasKey, setKey } from '../core/keys.js';
import { define } from '../core/loop.js';
import { modernLoops } from '../core/stepwise.js';
import type { Arranging, Limited } from './types.js';

/** Each item beside what the iteratee gave for it, by position. */
export type Rated = { item: unknown; rating: unknown }[];

export function rateInto(rated: Rated): Keep {
  return (error, rating, index, item) => {
    if (!error) rated[index] = { item, rating };
  };
}

function groupsOf(rated: Rated): Record<PropertyKey, unknown[]> {
  const groups: Record<PropertyKey, unknown[]> = {};
  rated.forEach(({ item, rating }) => {
    const key = typeof rating === 'symbol' ? rating : String(rating);
    if (hasKey(groups, key)) groups[key].push(item);
    else setKey(groups, key, [item]);
  });
  return groups;
}

function sorted(rated: Rated): unknown[] {
  return (rated as { item: unknown; rating: number }[])
    .sort((a, b) => (a.rating < b.rating ? -1 : +(a.rating > b.rating)))
    .map(({ item }) => item);
}

export const grouping: Family = ({ done }) => {
  const rated: Rated = [];
  return {
    keep: rateInto(rated),
    report: (error) => done(error, groupsOf(rated)),
    startsNothingAfterError: true,
  };
};

export const sorting: Family = ({ done }) => {
  const rated: Rated = [];
  return {
    keep: rateInto(rated),
    report: (error) => (error ? done(error) : done(null, sorted(rated))),
  };
};

/**
 * Groups the items under the keys that `iteratee(item)` gives, running all at once.
 * @example
 * await async.groupBy(['ab', 'c', 'de'], async (word) => word.length); // => { 1: ['c'], 2: ['ab', 'de'] }
 */
export const groupBy: Arranging<'grouped'> = define(modernLoops, 'groupBy', grouping);

/**
 * `groupBy`, one item after another.
 * @example
 * await async.groupBySeries([1, 2], async (n) => (n % 2 ? 'odd' : 'even')); // => { odd: [1], even: [2] }
 */
export const groupBySeries: Arranging<'grouped'> = define(modernLoops, 'groupBySeries', grouping);

/**
 * `groupBy`, at most `limit` items at a time.
 * @example
 * await async.groupByLimit(['ab', 'ac'], 2, async (word) => word[0]); // => { a: ['ab', 'ac'] }
 */
export const groupByLimit: Arranging<'grouped', Limited> = define(modernLoops, 'groupByLimit', grouping);

/**
 * Sorts the items by what `iteratee(item)` gives, lowest first.
 * @example
 * await async.sortBy(['ccc', 'a', 'bb'], async (word) => word.length); // => ['a', 'bb', 'ccc']
 */
export const sortBy: Arranging<'sorted'> = define(modernLoops, 'sortBy', sorting);
