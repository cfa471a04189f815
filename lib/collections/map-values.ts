import { withItemAndKey, type Family } from '../core/collection.js';
import { setKey } from '../core/keys.js';
import { define } from '../core/loop.js';
import { modernLoops } from '../core/stepwise.js';
import type { Keyed } from '../core/types.js';
import type { Limited, MapValues } from './types.js';

export const mappingValues: Family = (call) => {
  const { collection, done } = call;
  const results: Keyed = {};
  return {
    visit: withItemAndKey(call),
    keep(error, result, index) {
      if (!error) setKey(results, collection.keyAt(index), result);
    },
    report: (error) => done(error, results),
    startsNothingAfterError: true,
  };
};

/**
 * Gives an object with the same keys and the results of `iteratee(value, key)`, running all at once.
 * @example
 * await async.mapValues({ a: 1, b: 2 }, async (n, key) => key + n); // => { a: 'a1', b: 'b2' }
 */
export const mapValues: MapValues = define(modernLoops, 'mapValues', mappingValues);

/**
 * `mapValues`, one key after another.
 * @example
 * await async.mapValuesSeries({ a: 1 }, (n, key, callback) => callback(null, n + 1)); // => { a: 2 }
 */
export const mapValuesSeries: MapValues = define(modernLoops, 'mapValuesSeries', mappingValues);

/**
 * `mapValues`, at most `limit` keys at a time.
 * @example
 * await async.mapValuesLimit({ a: 1, b: 2 }, 2, async (n) => n * 10); // => { a: 10, b: 20 }
 */
export const mapValuesLimit: MapValues<Limited> = define(modernLoops, 'mapValuesLimit', mappingValues);
