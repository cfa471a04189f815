import { grouping, sorting } from '../../collections/arrange.js';
import { concatenating } from '../../collections/concat.js';
import { checkingEvery, detecting, findingSome } from '../../collections/detect.js';
import { visiting, visitingWithKey } from '../../collections/each.js';
import { mapping } from '../../collections/map.js';
import { reducing, transforming } from '../../collections/reduce.js';
import { counting, numbersBelow } from '../../collections/times.js';
import type { Mode } from '../../compat/signatures.js';
import type { Family } from '../../core/iterate/collection.js';
import type { ArrayFamily } from '../../core/iterate/loop.js';
import type { Limit } from '../../core/public-types.js';
import { checkIteratee, curried, iterator, ofPromises, runOver, whenReady } from './curry.js';
import {
  choosingLeast,
  choosingMost,
  deduplicating,
  filtering,
  locating,
  mappingValues,
  picking,
  rejecting,
} from './families.js';
import type { Curried, CurriedLimit, Fold, Times, WithKey } from './types.js';

type Maker = <Signature>(name: string, family: Family | ArrayFamily, prepare?: Prepare) => Signature;
/** Makes the collection of the last argument. */
type Prepare = (data: unknown, name: string) => unknown;

function dataLast(mode: Mode): Maker {
  const limits = mode === 'limited' ? 1 : 0;
  return (name, family, prepare = (data) => data) => {
    const iterate = iterator(mode, name, ofPromises('general' in family ? family.general : family));
    return curried(
      limits + 2,
      (args, done) =>
        whenReady(args[limits + 1], done, (data) =>
          runOver(iterate, { limit: args[0], fn: args[limits], items: prepare(data, name) }, done),
        ),
      checkIteratee(name, limits),
    );
  };
}

const inParallel = dataLast('all');
const inSeries = dataLast('series');
const withLimit = dataLast('limited');

function folding<Signature>(mode: Mode, name: string, family: Family, isReversed = false): Signature {
  const iterate = iterator(mode, name, family);
  return curried(
    3,
    ([fn, memo, data], done) =>
      whenReady(Promise.all([memo, data]), done, (ready) => {
        const [seed, given] = ready as unknown[];
        const items = isReversed ? Array.from(given as Iterable<unknown>).reverse() : given;
        runOver(iterate, { fn, seed, items, itemAt: 1, isReversed }, done);
      }),
    checkIteratee(name, 0),
  );
}

/**
 * Runs `iteratee` for all items in parallel.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns None.
 * @example
 * await fp.each((name) => console.log(name))(['Ada']); // prints: Ada
 */
export const each: Curried<'nothing'> = inParallel('each', visiting);
export const eachSeries: Curried<'nothing'> = inSeries('eachSeries', visiting);
export const eachLimit: CurriedLimit<'nothing'> = withLimit('eachLimit', visiting);

/**
 * Runs `iteratee` for all items in parallel, and also passes it the index or key.
 * @param iteratee Called as `(item, key)`. It may return a value or a promise, or take a callback after that.
 * @returns None.
 * @example
 * await fp.eachOf((value, key) => console.log(key, value))({ port: 80 }); // prints: port 80
 */
export const eachOf: Curried<'nothing', [], WithKey> = inParallel('eachOf', visitingWithKey);
export const eachOfSeries: Curried<'nothing', [], WithKey> = inSeries('eachOfSeries', visitingWithKey);
export const eachOfLimit: CurriedLimit<'nothing', WithKey> = withLimit('eachOfLimit', visitingWithKey);

/**
 * Runs `iteratee` for all items in parallel, and collects the results.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns An array of the results, in the order of the items.
 * @example
 * await fp.map((n) => n * 2)([1, Promise.resolve(2)]); // => [2, 4]
 * await fp.mapLimit(2, async (n) => -n, [1, 2, 3]); // => [-1, -2, -3]
 * @example
 * await fp.map(JSON.parse)(['1', '{']).catch((error) => error.name); // => 'SyntaxError'
 */
export const map: Curried<'results'> = inParallel('map', mapping);
export const mapSeries: Curried<'results'> = inSeries('mapSeries', mapping);
export const mapLimit: CurriedLimit<'results'> = withLimit('mapLimit', mapping);

/**
 * Runs `iteratee` for all values of an object in parallel, and keeps the keys.
 * @param iteratee Called as `(item, key)`. It may return a value or a promise, or take a callback after that.
 * @returns An object with the same keys and the new values.
 * @example
 * await fp.mapValues((n) => n + 1)({ a: 1 }); // => { a: 2 }
 */
export const mapValues: Curried<'resultsByKey', [], WithKey> = inParallel('mapValues', mappingValues);
export const mapValuesSeries: Curried<'resultsByKey', [], WithKey> = inSeries(
  'mapValuesSeries',
  mappingValues,
);
export const mapValuesLimit: CurriedLimit<'resultsByKey', WithKey> = withLimit(
  'mapValuesLimit',
  mappingValues,
);

/**
 * Keeps the items for which `iteratee` is true.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns An array of those items.
 * @example
 * await fp.filter((n) => n > 1)([1, 2]); // => [2]
 */
export const filter: Curried<'items'> = inParallel('filter', filtering);
export const filterSeries: Curried<'items'> = inSeries('filterSeries', filtering);
export const filterLimit: CurriedLimit<'items'> = withLimit('filterLimit', filtering);

/**
 * Drops the items for which `iteratee` is true.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns An array of the other items.
 * @example
 * await fp.reject((n) => n > 1)([1, 2]); // => [1]
 */
export const reject: Curried<'items'> = inParallel('reject', rejecting);
export const rejectSeries: Curried<'items'> = inSeries('rejectSeries', rejecting);
export const rejectLimit: CurriedLimit<'items'> = withLimit('rejectLimit', rejecting);

/**
 * Keeps the properties for which `iteratee` is true.
 * @param iteratee Called as `(item, key)`. It may return a value or a promise, or take a callback after that.
 * @returns An object of those properties.
 * @example
 * await fp.pickBy((n) => n > 1)({ a: 1, b: 2 }); // => { b: 2 }
 */
export const pickBy: Curried<'itemsByKey', [], WithKey> = inParallel('pickBy', picking);
export const pickBySeries: Curried<'itemsByKey', [], WithKey> = inSeries('pickBySeries', picking);
export const pickByLimit: CurriedLimit<'itemsByKey', WithKey> = withLimit('pickByLimit', picking);

/**
 * Finds an item for which `iteratee` is true. The first test to pass wins.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns That item, or `undefined`.
 * @example
 * await fp.detect((n) => n > 1)([1, 2, 3]); // => 2
 */
export const detect: Curried<'item'> = inParallel('detect', detecting);
export const detectSeries: Curried<'item'> = inSeries('detectSeries', detecting);
export const detectLimit: CurriedLimit<'item'> = withLimit('detectLimit', detecting);

/**
 * Finds the first position for which `iteratee` is true.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns That position, or -1.
 * @example
 * await fp.findIndex((n) => n > 1)([1, 2, 3]); // => 1
 */
export const findIndex: Curried<'number'> = inParallel('findIndex', locating);
export const findIndexSeries: Curried<'number'> = inSeries('findIndexSeries', locating);
export const findIndexLimit: CurriedLimit<'number'> = withLimit('findIndexLimit', locating);

/**
 * Checks whether `iteratee` is true for any item.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns `true` or `false`.
 * @example
 * await fp.some((n) => n > 1)([1, 2]); // => true
 */
export const some: Curried<'boolean'> = inParallel('some', findingSome);
export const someSeries: Curried<'boolean'> = inSeries('someSeries', findingSome);
export const someLimit: CurriedLimit<'boolean'> = withLimit('someLimit', findingSome);

/**
 * Checks whether `iteratee` is true for all items.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns `true` or `false`.
 * @example
 * await fp.every((n) => n > 1)([1, 2]); // => false
 */
export const every: Curried<'boolean'> = inParallel('every', checkingEvery);
export const everySeries: Curried<'boolean'> = inSeries('everySeries', checkingEvery);
export const everyLimit: CurriedLimit<'boolean'> = withLimit('everyLimit', checkingEvery);

/**
 * Joins the arrays that `iteratee` produces.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns One array, in the order of the items.
 * @example
 * await fp.concat((n) => [n, n])([1, 2]); // => [1, 1, 2, 2]
 */
export const concat: Curried<'joined'> = inParallel('concat', concatenating);
export const concatSeries: Curried<'joined'> = inSeries('concatSeries', concatenating);
export const concatLimit: CurriedLimit<'joined'> = withLimit('concatLimit', concatenating);

/**
 * Groups the items by the key that `iteratee` computes.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns An object that has an array of items under each key.
 * @example
 * await fp.groupBy((word) => word[0])(['ab', 'ac']); // => { a: ['ab', 'ac'] }
 */
export const groupBy: Curried<'groups'> = inParallel('groupBy', grouping);
export const groupBySeries: Curried<'groups'> = inSeries('groupBySeries', grouping);
export const groupByLimit: CurriedLimit<'groups'> = withLimit('groupByLimit', grouping);

/**
 * Sorts the items by the value that `iteratee` computes.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns A new array, lowest value first.
 * @example
 * await fp.sortBy((n) => -n)([1, 3, 2]); // => [3, 2, 1]
 */
export const sortBy: Curried<'items'> = inParallel('sortBy', sorting);
export const sortBySeries: Curried<'items'> = inSeries('sortBySeries', sorting);
export const sortByLimit: CurriedLimit<'items'> = withLimit('sortByLimit', sorting);

/**
 * Keeps the first item for each value that `iteratee` computes.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns An array of those items.
 * @example
 * await fp.uniqBy((word) => word[0])(['ab', 'ac', 'b']); // => ['ab', 'b']
 */
export const uniqBy: Curried<'items'> = inParallel('uniqBy', deduplicating);
export const uniqBySeries: Curried<'items'> = inSeries('uniqBySeries', deduplicating);
export const uniqByLimit: CurriedLimit<'items'> = withLimit('uniqByLimit', deduplicating);

/**
 * Finds the item with the lowest value of `iteratee`.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns The first such item, or `undefined`.
 * @example
 * await fp.minBy((word) => word.length)(['ab', 'c', 'd']); // => 'c'
 */
export const minBy: Curried<'item'> = inParallel('minBy', choosingLeast);
export const minBySeries: Curried<'item'> = inSeries('minBySeries', choosingLeast);
export const minByLimit: CurriedLimit<'item'> = withLimit('minByLimit', choosingLeast);

/**
 * Finds the item with the highest value of `iteratee`.
 * @param iteratee Called as `(item)`. It may return a value or a promise, or take a callback after that.
 * @returns The first such item, or `undefined`.
 * @example
 * await fp.maxBy((word) => word.length)(['ab', 'c']); // => 'ab'
 */
export const maxBy: Curried<'item'> = inParallel('maxBy', choosingMost);
export const maxBySeries: Curried<'item'> = inSeries('maxBySeries', choosingMost);
export const maxByLimit: CurriedLimit<'item'> = withLimit('maxByLimit', choosingMost);

/**
 * Runs `iteratee` a number of times, and collects the results.
 * @param iteratee Called as `(n)`, with `n` counted from 0. It may return a value or a promise, or take a
 * callback after that.
 * @param count How many times. Without it, a function that takes the count is returned.
 * @returns An array of the results.
 * @example
 * await fp.times((n) => n * n)(3); // => [0, 1, 4]
 */
export const times: Times = inParallel('times', counting, numbersBelow);
export const timesSeries: Times = inSeries('timesSeries', counting, numbersBelow);
export const timesLimit: Times<[limit: Limit]> = withLimit('timesLimit', counting, numbersBelow);

/**
 * Reduces the items to one value, one item at a time.
 * @param iteratee Called as `(memo, item)`. It may return a value or a promise, or take a callback after that.
 * @param memo The value to start from.
 * @returns The last `memo`.
 * @example
 * await fp.reduce((sum, n) => sum + n, 0)([1, 2, 3]); // => 6
 */
export const reduce: Fold = folding('series', 'reduce', reducing);

/**
 * The same as `reduce`, but goes from the last item of an array or iterable to the first.
 * @param iteratee Called as `(memo, item)`. It may return a value or a promise, or take a callback after that.
 * @param memo The value to start from.
 * @returns The last `memo`.
 * @example
 * await fp.reduceRight((text, letter) => text + letter, '')(['a', 'b']); // => 'ba'
 */
export const reduceRight: Fold = folding('series', 'reduceRight', reducing, true);

/**
 * Lets `iteratee` change an accumulator for each item.
 * @param iteratee Called as `(accumulator, item, key)`. It may return a value or a promise, or take a callback
 * after that.
 * @param memo The accumulator.
 * @returns The accumulator.
 * @example
 * await fp.transform((flipped, value, key) => (flipped[value] = key), {})({ a: 'x' }); // => { x: 'a' }
 */
export const transform: Fold<WithKey> = folding('all', 'transform', transforming);
