import type { Mode } from '../../compat/signatures.js';
import { callAnyStyle } from '../../core/call/any-style.js';
import { deliver, isThenable } from '../../core/call/call.js';
import { attempt, finish } from '../../core/call/finish.js';
import { aFunction, check } from '../../core/check.js';
import { ignore } from '../../core/errors.js';
import type { Family } from '../../core/iterate/collection.js';
import { defaultLoops } from '../../core/iterate/general-loop.js';
import { inParallel, inSeries, withLimit } from '../../core/iterate/loop.js';
import { isPlainObject } from '../../core/platform/keys.js';
import { defaultPolicy } from '../../core/policy.js';
import type { Limit } from '../../core/public-types.js';
import type { Callable, Callback, Done, Items, UserFunction } from '../../core/types.js';
import { forItem } from './iteratees.js';

type Iterate = (
  items: unknown,
  limit: unknown,
  iteratee: UserFunction,
  done: Done,
  memo?: unknown,
) => unknown;

export function iterator(mode: Mode, name: string, family: Family): Iterate {
  return (items, limit, iteratee, done, memo) =>
    mode === 'limited'
      ? withLimit(defaultLoops, name, family, items as Items, limit as Limit, iteratee, done)
      : (mode === 'all' ? inParallel : inSeries)(
          defaultLoops,
          name,
          family,
          items as Items,
          iteratee,
          done,
          memo,
        );
}

/**
 * Gathers `count` arguments over any number of calls. A callback may follow the last of them. What a call returns
 * depends on how many arguments came before it, which only `Signature` says.
 */
export function curried<Signature>(
  count: number,
  run: (args: unknown[], done: Done) => void,
  validate: (args: unknown[]) => void,
): Signature {
  const gather =
    (known: unknown[]): Callable =>
    (...more) => {
      const args = [...known, ...(more.length ? more : [undefined])];
      validate(args);
      if (args.length < count) return gather(args);
      return finish(defaultPolicy, args[count], (done) => run(args, done));
    };
  return gather([]) as Signature;
}

/** Goes on with a value, at once unless it is a promise. A rejection goes to `fail`. */
export function whenReady(value: unknown, done: Done, proceed: (value: unknown) => void): void {
  if (!isThenable(value)) return proceed(value);
  deliver(Promise.resolve(value), (error, ready) =>
    error ? done(error) : attempt(done, () => proceed(ready)),
  );
}

/** A promise that fails before its turn would otherwise be an unhandled rejection. It is reported in its turn. */
export function holdRejections(items: unknown): void {
  const values =
    Array.isArray(items) || items instanceof Set ? items : isPlainObject(items) ? Object.values(items) : [];
  for (const value of values) if (value instanceof Promise) value.catch(ignore);
}

const resolvedItems = new WeakMap<object, unknown>();

/** Makes a family keep the value of an item that is a promise. */
export function ofPromises(family: Family): Family {
  return (call) => {
    const collector = family(call);
    const { keep } = collector;
    if (!keep) return collector;
    return {
      ...collector,
      keep: (error, result, index, item, outcome) =>
        keep(error, result, index, isThenable(item) ? resolvedItems.get(item) : item, outcome),
    };
  };
}

interface Over {
  items: unknown;
  limit?: unknown;
  fn: unknown;
  seed?: unknown;
  /** The place of the item among the iteratee's arguments. */
  itemAt?: number;
  isReversed?: boolean;
}

/** Runs a form over a collection that may be a promise or hold some, with an iteratee of any style. */
export function runOver(
  iterate: Iterate,
  { items, limit, fn, seed, itemAt = 0, isReversed }: Over,
  done: Done,
): void {
  whenReady(items, done, (collection) => {
    const { keys, length } = defaultLoops.read(collection);
    const whole = isReversed ? (collection as unknown[]).slice().reverse() : collection;
    let calls = 0;
    const iteratee = (...args: unknown[]): void => {
      const callback = args.pop() as Callback;
      const item = args[itemAt];
      const index = isReversed ? length - ++calls : calls++;
      // Where the caller holds a promise, a throw that comes after the wait is the item's failure.
      const onCallback: Done = Object.assign(callback, { onThrow: done.onThrow && callback });
      whenReady(item, onCallback, (value) => {
        if (isThenable(item)) resolvedItems.set(item, (args[itemAt] = value));
        const place = (): unknown[] => [keys ? keys[index] : index, whole];
        callAnyStyle(forItem(fn as Callable, place), undefined, args, callback);
      });
    };
    holdRejections(collection);
    iterate(collection, limit, iteratee, done, seed);
  });
}

export function checkIteratee(name: string, position: number): (args: unknown[]) => void {
  return (args) => {
    if (args.length > position) check(name, 'iteratee', args[position], aFunction);
  };
}
