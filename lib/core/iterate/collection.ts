// What the loops and the families of collection functions share.
import { inCallbackStyle } from '../call/call.js';
import { ASYNC_ITERATOR, ITERATOR } from '../platform/built-ins.js';
import type { Policy } from '../policy.js';
import type { Callable, Callback, Done, Keyed } from '../types.js';

export type Protocol = typeof ITERATOR | typeof ASYNC_ITERATOR;

/** The items of one call: an array, the values of an object, an iterable, or without `items` the numbers from 0. */
export class Collection {
  constructor(
    readonly items: Keyed | undefined,
    /** 0 for an iterable, whose length is not known. */
    readonly length: number,
    readonly keys?: string[],
    readonly protocol?: Protocol,
  ) {}

  keyAt(index: number): string | number {
    return this.keys ? this.keys[index] : index;
  }

  /** Read when its turn comes, so that a change to the collection shows as it does in async. */
  itemAt(index: number): unknown {
    const { items, keys } = this;
    return keys ? items![keys[index]] : items ? items[index] : index;
  }
}

export const isList = ({ keys, protocol }: Collection): boolean => !keys && !protocol;

export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  const { length } = value as ArrayLike<unknown>;
  return typeof length === 'number' && length >>> 0 === length;
}

export function byKeys(object: object): Collection {
  const keys = Object.keys(object);
  return new Collection(object as Keyed, keys.length, keys);
}

/** Makes the function that reads what a user passed. `protocols` are the ways to iterate that a version knows. */
export function collectionReader(...protocols: Protocol[]): (items: unknown) => Collection {
  return (given) => {
    if (given instanceof Collection) return given;
    const items = (given || {}) as Keyed;
    if (isArrayLike(items)) return new Collection(items, items.length);
    for (const protocol of protocols) {
      // Old versions of Node have no symbol for async iteration.
      if (protocol && items[protocol]) return new Collection(items, 0, undefined, protocol);
    }
    return byKeys(items);
  };
}

/** One call of a collection function. */
export interface Call {
  name: string;
  policy: Policy;
  collection: Collection;
  iteratee: Callable;
  /** What `reduce` and its variants start from. */
  memo: unknown;
  done: Done;
}

/** The same call with another final callback. Written out, for a spread compiles to slow code for old runtimes. */
export function endingIn({ name, policy, collection, iteratee, memo }: Call, done: Done): Call {
  return { name, policy, collection, iteratee, memo, done };
}

/** Takes an item's outcome. It may decide in the error's place: true ends the call, and false goes on. */
export type Keep = (
  error: unknown,
  result: unknown,
  index: number,
  item: unknown,
  outcome: unknown[] | undefined,
) => boolean | void;

export type Visit = (item: unknown, index: number, callback: Callback) => void;

/** What sets a call of `detect` apart from one of `concat`. */
export interface Collector {
  /** Starts the task for one item, where that is not the call `iteratee(item)`. */
  visit?: Visit | undefined;
  /** Is given every outcome, also a late one. */
  keep?: Keep | undefined;
  /** Is told of an item that has stopped the loop, and has no result. */
  skip?: ((index: number) => void) | undefined;
  /** Calls the final callback. */
  report(error?: unknown): void;
  /** Whether nothing starts after an error even without a limit. Otherwise all of an array does. */
  startsNothingAfterError?: boolean | undefined;
  /** Is given the means to stop the loop from outside. What it returns is called when the loop has stopped. */
  onStart?: ((stop: (error: unknown) => void) => (() => void) | void) | undefined;
}

/** `detect`, `detectSeries` and `detectLimit` are one family. */
export type Family = (call: Call) => Collector;

/** Visits by `iteratee(item)`. */
export function withItem({ policy, iteratee }: Call): Visit {
  const fn = inCallbackStyle(policy, iteratee, 1);
  return (item, _index, callback) => fn(item, callback);
}

/** Visits by `iteratee(item, key)`. */
export function withItemAndKey({ policy, iteratee, collection: { keys } }: Call): Visit {
  const fn = inCallbackStyle(policy, iteratee, 2);
  return keys ? (item, index, callback) => fn(item, keys[index], callback) : fn;
}

/** Room is made at once for this many results. Beyond that, memory follows the work that has been done. */
const MOST_RESERVED = 100_000;

export function reserveResults(count: number): unknown[] {
  return new Array(Math.min(count, MOST_RESERVED));
}
