import { checkingEvery, detecting, findingSome } from '../collections/detect.js';
import { filtering, rejecting } from '../collections/filter.js';
import { adopt, deliver } from '../core/call.js';
import type { Family } from '../core/forms.js';
import { inParallel, inSeries, withLimit } from '../core/makers.js';
import { loops, serialLoops } from './policy.js';
import type { Limit, Testing } from './types.js';

/** In async 1 a truth test and its final callback have no error argument. */
function withoutErrors<Results>(family: Family<Results>, halts: boolean): Family<Results> {
  return {
    ...family,
    halts,
    invoke({ iteratee, callsAsync }, item, _index, callback) {
      if (callsAsync) return deliver(iteratee(item), callback);
      return adopt(
        iteratee(item, (truth: unknown) => callback(null, truth)),
        iteratee,
        1,
        callback,
      );
    },
    report(done, error, loop) {
      if (loop.rescue) return family.report(done, error, loop);
      // Only a rejection can be an error here, and the callback has no place for it.
      if (error) throw error;
      family.report((_error, answer) => done(answer), null, loop);
    },
  };
}

const keeping = withoutErrors(filtering, false);
const dropping = withoutErrors(rejecting, false);
const finding = withoutErrors(detecting, true);
const any = withoutErrors(findingSome, true);
const all = withoutErrors(checkingEvery, true);

/**
 * Keeps the items that pass `test`. Here and in `reject`, `detect`, `some` and `every`, no callback takes an error.
 * @example
 * async.filter([1, 2, 3], (n, callback) => callback(n > 1), (kept) => console.log(kept)); // prints: [ 2, 3 ]
 */
export const filter: Testing<'items'> = inParallel('filter', keeping, loops);

/**
 * `filter`, one item after another.
 * @example
 * await async.filterSeries([1, 2], (n, callback) => callback(n > 1)); // => [2]
 */
export const filterSeries: Testing<'items'> = inSeries('filterSeries', keeping, serialLoops);
export const filterLimit: Testing<'items', Limit> = withLimit('filterLimit', keeping, loops);
export const reject: Testing<'items'> = inParallel('reject', dropping, loops);

/**
 * `reject`, one item after another.
 * @example
 * await async.rejectSeries([1, 2], (n, callback) => callback(n > 1)); // => [1]
 */
export const rejectSeries: Testing<'items'> = inSeries('rejectSeries', dropping, serialLoops);
export const rejectLimit: Testing<'items', Limit> = withLimit('rejectLimit', dropping, loops);
export const detect: Testing<'item'> = inParallel('detect', finding, loops);
export const detectSeries: Testing<'item'> = inSeries('detectSeries', finding, serialLoops);
export const detectLimit: Testing<'item', Limit> = withLimit('detectLimit', finding, loops);
export const some: Testing<'boolean'> = inParallel('some', any, loops);
export const someLimit: Testing<'boolean', Limit> = withLimit('someLimit', any, loops);
export const every: Testing<'boolean'> = inParallel('every', all, loops);
export const everyLimit: Testing<'boolean', Limit> = withLimit('everyLimit', all, loops);
