import type { Family } from '../core/forms.js';
import { inParallel, inSeries, withLimit } from '../core/makers.js';
import { setKey } from '../core/keys.js';
import type { Keyed } from '../core/types.js';
import { visitingWithKey } from './each.js';
import type { Limited, MapValues } from './types.js';

export const mappingValues: Family<Keyed> = {
  ...visitingWithKey,
  halts: true,
  begin(loop) {
    loop.kept = {};
  },
  keep(loop, value, index, _item, error) {
    if (!error) setKey(loop.kept, loop.keyOf(index), value);
  },
  report: (done, error, loop) => done(error, loop.kept),
};

/**
 * Gives an object with the same keys and the results of `iteratee(value, key)`, running all at once.
 * @example
 * await async.mapValues({ a: 1, b: 2 }, async (n, key) => key + n); // => { a: 'a1', b: 'b2' }
 */
export const mapValues: MapValues = inParallel('mapValues', mappingValues);

/**
 * `mapValues`, one key after another.
 * @example
 * await async.mapValuesSeries({ a: 1 }, (n, key, callback) => callback(null, n + 1)); // => { a: 2 }
 */
export const mapValuesSeries: MapValues = inSeries('mapValuesSeries', mappingValues);

/**
 * `mapValues`, at most `limit` keys at a time.
 * @example
 * await async.mapValuesLimit({ a: 1, b: 2 }, 2, async (n) => n * 10); // => { a: 10, b: 20 }
 */
export const mapValuesLimit: MapValues<Limited> = withLimit('mapValuesLimit', mappingValues);
