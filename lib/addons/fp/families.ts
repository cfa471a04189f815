// The families that only pipelines have, and those that here keep the order of an object's keys.
import { collectInto, type ItemsWithKeys } from '../../collections/arrange.js';
import { withItem, withItemAndKey, type Collection, type Family } from '../../core/iterate/collection.js';
import { setKey } from '../../core/platform/keys.js';
import type { Keyed } from '../../core/types.js';

type Conclude = (rated: ItemsWithKeys, collection: Collection) => unknown;

/** Concludes from the items that did not fail, and whose result is the `wanted` one if that is given. */
function concluding(conclude: Conclude, visitor = withItem, wanted?: boolean): Family {
  return (call) => {
    const { collection, done } = call;
    const rated: ItemsWithKeys = [];
    const rate = collectInto(rated);
    return {
      visit: visitor(call),
      keep(error, result, index, item) {
        if (!result !== wanted) rate(error, result, index, item, undefined);
      },
      report: (error) => (error ? done(error) : done(null, conclude(rated, collection))),
      startsNothingAfterError: true,
    };
  };
}

const itemsOf = (rated: ItemsWithKeys): unknown[] => Object.values(rated).map(({ item }) => item);

function byKey(field: 'item' | 'rating'): Conclude {
  return (rated, collection) => {
    const object: Keyed = {};
    rated.forEach((entry, index) => setKey(object, collection.keyAt(index), entry[field]));
    return object;
  };
}

export const filtering = concluding(itemsOf, withItem, true);
export const rejecting = concluding(itemsOf, withItem, false);
export const picking = concluding(byKey('item'), withItemAndKey, true);
export const mappingValues = concluding(byKey('rating'), withItemAndKey);

export const deduplicating = concluding((rated) => {
  const seen = new Set();
  return itemsOf(rated.filter((entry) => !seen.has(entry.rating) && seen.add(entry.rating)));
});

/** Of equal scores the earliest item wins. A score that cannot be compared never does. */
function choosing(beats: (a: number, b: number) => boolean): Family {
  return ({ done }) => {
    let best: { item: unknown; index: number; score: number } | undefined;
    return {
      keep(error, value, index, item) {
        const score = value as number;
        if (error || score === null || !(score >= score)) return;
        if (!best || beats(score, best.score) || (index < best.index && !beats(best.score, score)))
          best = { item, index, score };
      },
      report: (error) => (error ? done(error) : done(null, best?.item)),
      startsNothingAfterError: true,
    };
  };
}

export const choosingLeast = choosing((a, b) => a < b);
export const choosingMost = choosing((a, b) => a > b);

/** Once an item has passed, nothing more starts, and the report waits only for the items before it. */
export const locating: Family = (call) => {
  const { done } = call;
  const test = withItem(call);
  /** In rising order. */
  const running = new Set<number>();
  let found = Infinity;
  let isHeld = false;

  function report(error: unknown): void {
    isHeld = !error && (running.values().next().value ?? Infinity) < found;
    if (error) done(error);
    else if (!isHeld) done(null, found < Infinity ? found : -1);
  }

  return {
    visit(item, index, callback) {
      running.add(index);
      test(item, index, callback);
    },
    keep(error, passed, index) {
      running.delete(index);
      if (!error && passed) found = Math.min(found, index);
      if (isHeld) report(error);
      if (!error && passed) return true;
    },
    skip(index) {
      running.delete(index);
      if (isHeld) report(null);
    },
    report,
    startsNothingAfterError: true,
  };
};
