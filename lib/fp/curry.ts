import { callAnyStyle } from '../core/any-style.js';
import { deliver, isThenable } from '../core/call.js';
import { aFunction, check } from '../core/check.js';
import { ignore } from '../core/errors.js';
import { attempt, finish, typed } from '../core/finish.js';
import { runLoop, type Family, type Form } from '../core/forms.js';
import { isPlainObject } from '../core/keys.js';
import { modern } from '../core/policy.js';
import type { Callable, Callback, Rescue } from '../core/types.js';

/** Gathers `count` arguments over any number of calls. A callback may follow the last of them. */
export function curried<Signature>(
  count: number,
  run: (args: unknown[], done: Callback, rescue?: Rescue) => void,
  validate: (args: unknown[]) => void,
): Signature {
  const gather =
    (known: unknown[]): Callable =>
    (...more) => {
      const args = [...known, ...(more.length ? more : [undefined])];
      validate(args);
      if (args.length < count) return gather(args);
      return finish(modern, args[count], (done, rescue) => run(args, done, rescue));
    };
  return typed(gather([]));
}

/** Goes on with a value, at once unless it is a promise. A rejection goes to `fail`. */
export function whenReady(
  value: unknown,
  fail: Callback,
  rescue: Rescue | undefined,
  proceed: (value: unknown) => void,
): void {
  if (!isThenable(value)) return proceed(value);
  deliver(Promise.resolve(value), (error, ready) =>
    error ? fail(error) : attempt(rescue, () => proceed(ready)),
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
export function ofPromises<Results>(family: Family<Results>): Family<Results> {
  const { keep } = family;
  if (!keep) return family;
  return {
    ...family,
    keep: (loop, value, index, item, error) =>
      keep(loop, value, index, isThenable(item) ? resolvedItems.get(item) : item, error),
  };
}

/** Runs a form over a collection that may be a promise or hold some, with an iteratee of any style. */
export function runOver<Results>(
  form: Form<Results>,
  {
    items,
    limit,
    fn,
    seed,
    itemAt = 0,
  }: { items: unknown; limit?: unknown; fn: unknown; seed?: unknown; itemAt?: number },
  done: Callback,
  rescue: Rescue | undefined,
): void {
  const iteratee = (...args: unknown[]): void => {
    const callback = args.pop() as Callback;
    const item = args[itemAt];
    whenReady(item, callback, rescue && callback, (value) => {
      if (isThenable(item)) resolvedItems.set(item, (args[itemAt] = value));
      callAnyStyle(fn as Callable, undefined, args, callback);
    });
  };
  whenReady(items, done, rescue, (collection) => {
    holdRejections(collection);
    runLoop(form, collection, limit, iteratee, seed, done, rescue);
  });
}

export function checkIteratee(name: string, position: number): (args: unknown[]) => void {
  return (args) => {
    if (args.length > position) check(name, 'iteratee', args[position], aFunction);
  };
}
