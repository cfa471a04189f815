// The families that only pipelines have, and those that here keep the order of an object's keys.
import { rating, type Rated } from '../collections/arrange.js';
import { visitingWithKey } from '../collections/each.js';
import type { Family } from '../core/forms.js';
import { setKey } from '../core/keys.js';
import type { Loop } from '../core/loop.js';
import type { Keyed } from '../core/types.js';

function concluding(
  family: Omit<Family<Rated>, 'report'>,
  conclude: (rated: Rated, loop: Loop<Rated>) => unknown,
): Family<Rated> {
  return {
    ...family,
    halts: true,
    report: (done, error, loop) => (error ? done(error) : done(null, conclude(loop.kept, loop))),
  };
}

/** Rates only the items whose answer is `wanted`. */
function answering(wanted: boolean): Omit<Family<Rated>, 'report'> {
  return {
    ...rating,
    keep: (loop, answer, index, item, error) =>
      !answer === wanted ? undefined : rating.keep!(loop, answer, index, item, error),
  };
}

const itemsOf = (rated: Rated): unknown[] => Object.values(rated).map(({ item }) => item);

function byKey(pick: (entry: Rated[number]) => unknown): (rated: Rated, loop: Loop<Rated>) => Keyed {
  return (rated, loop) => {
    const object: Keyed = {};
    rated.forEach((entry, index) => setKey(object, loop.keyOf(index), pick(entry)));
    return object;
  };
}

const withKey = { takes: visitingWithKey.takes, invoke: visitingWithKey.invoke as Family<Rated>['invoke'] };

export const filtering = concluding(answering(true), itemsOf);
export const rejecting = concluding(answering(false), itemsOf);
export const picking = concluding(
  { ...answering(true), ...withKey },
  byKey((entry) => entry.item),
);
export const mappingValues = concluding(
  { ...rating, ...withKey },
  byKey((entry) => entry.rating),
);

export const deduplicating = concluding(rating, (rated) => {
  const seen = new Set();
  return itemsOf(rated.filter((entry) => !seen.has(entry.rating) && seen.add(entry.rating)));
});

type Best = { item: unknown; index: number; score: number } | undefined;

/** Of equals, the first wins. A score that compares with nothing, such as NaN or undefined, never does. */
function choosing(beats: (a: number, b: number) => boolean): Family<Best> {
  return {
    halts: true,
    begin(loop) {
      loop.holdsItems = true;
    },
    keep(loop, value, index, item, error) {
      const score = value as number;
      const best = loop.kept;
      if (error || score === null || !(score >= score)) return;
      if (!best || beats(score, best.score) || (index < best.index && !beats(best.score, score)))
        loop.kept = { item, index, score };
    },
    report: (done, error, loop) => (error ? done(error) : done(null, loop.kept?.item)),
  };
}

export const choosingLeast = choosing((a, b) => a < b);
export const choosingMost = choosing((a, b) => a > b);

/** Ends when an item has passed and all before it have answered. */
export const locating: Family<number | undefined> = {
  halts: true,
  keep(loop, passed, index, _item, error) {
    if (error) return;
    if (passed) loop.kept = Math.min(loop.kept ?? index, index);
    if (loop.kept === undefined) return;
    loop.room = 0;
    // The overtaken are in rising order.
    return (loop.overtaken?.values().next().value ?? Infinity) > loop.kept;
  },
  report: (done, error, loop) => (error ? done(error) : done(null, loop.kept ?? -1)),
};
