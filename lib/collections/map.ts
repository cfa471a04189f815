import type { Family } from '../core/forms.js';
import { inParallel, inSeries, withLimit } from '../core/makers.js';
import type { Limited, MapItems } from './types.js';

export const mapping: Family = {
  begin(loop) {
    loop.list = new Array(loop.reader ? 0 : loop.itemCount);
  },
  report(done, error, loop) {
    // Partial results reach only as far as the last item that has answered.
    if (error) loop.list!.length = loop.answered;
    done(error, loop.list);
  },
};

/**
 * Gives the results of `iteratee(item)` in the order of the items, running all at once.
 * @example
 * await async.map([1, 2, 3], async (n) => n * 2); // => [2, 4, 6]
 */
export const map: MapItems = /* @__PURE__ */ inParallel('map', mapping);

/**
 * `map`, one item after another.
 * @example
 * await async.mapSeries([1, 2], (n, callback) => callback(null, n * 2)); // => [2, 4]
 */
export const mapSeries: MapItems = /* @__PURE__ */ inSeries('mapSeries', mapping);

/**
 * `map`, at most `limit` items at a time. Options may stand in place of the limit.
 * @example
 * await async.mapLimit([1, 2, 3], 2, async (n) => -n); // => [-1, -2, -3]
 */
export const mapLimit: MapItems<Limited> = /* @__PURE__ */ withLimit('mapLimit', mapping);
