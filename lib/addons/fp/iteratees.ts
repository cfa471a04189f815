// The kinds of iteratee that only pipelines take.
import { aFunction, check } from '../../core/check.js';
import type { Callable, Keyed } from '../../core/types.js';
import { coroutine } from './coroutine.js';

const indexedFunctions = new WeakMap<object, Callable>();

/**
 * Wraps an iteratee so that it also receives the index or key, and the collection. It receives no callback.
 * @param fn Called as `(item, index, items)`, or as `(memo, item, index, items)` in `reduce`.
 * @returns The iteratee to pass to a function of `fp`.
 * @example
 * await fp.map(fp.indexed((letter, index, all) => `${letter} ${index + 1}/${all.length}`))(['a']); // => ['a 1/1']
 */
export function indexed<Item, Returned, Key = number, Items = Item[]>(
  fn: (item: Item, key: Key, items: Items) => Returned,
): (item: Item) => Returned;
export function indexed<Memo, Item, Returned, Key = number, Items = Item[]>(
  fn: (memo: Memo, item: Item, key: Key, items: Items) => Returned,
): (memo: Memo, item: Item) => Returned;
export function indexed(fn: Callable): Callable {
  check('indexed', 'fn', fn, aFunction);
  const marked: Callable = () => {
    throw new TypeError('indexed: the function is for the collection functions of fp alone');
  };
  indexedFunctions.set(marked, fn);
  return marked;
}

const isGeneratorFunction = (fn: unknown): boolean =>
  /GeneratorFunction$/.test(String((fn as Keyed)[Symbol.toStringTag]));

/** Gives the function to call for one item. `place` gives its key and its collection. */
export function forItem(fn: Callable, place: () => unknown[]): Callable {
  const inner = indexedFunctions.get(fn);
  const plain = inner ?? fn;
  if (!inner && !isGeneratorFunction(fn)) return fn;
  return (...args) => {
    const returned = plain(...args, ...(inner ? place() : []));
    return isGeneratorFunction(plain) ? (coroutine as Callable)(returned) : returned;
  };
}
