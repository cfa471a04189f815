// The guard against a second callback.
import { withCause } from '../errors.js';
import { listOf } from '../platform/list.js';
import type { Callback } from '../types.js';

/** Takes the outcome of a task. `outcome` has all of the arguments, unless they were just an error and a result. */
export type Receive<Item = unknown> = (
  error: unknown,
  result: unknown,
  index: number,
  item: Item,
  outcome: unknown[] | undefined,
) => void;

/** Decides about a second call of a callback: it throws, or tells whether the call counts. */
export type OnRepeat = (error: unknown, firstHasReturned?: boolean) => boolean;

export const refuseRepeat: OnRepeat = (cause) => {
  const error = new Error('Callback was already called.');
  throw cause ? withCause(error, cause) : error;
};
export const ignoreRepeat: OnRepeat = () => false;
export const acceptRepeat: OnRepeat = () => true;

/** Makes the callback of one task. */
export function guard<Item>(receive: Receive<Item>, onRepeat: OnRepeat, index: number, item: Item): Callback {
  let hasCalledBack = false;
  let hasReturned = false;
  return function (error, result) {
    if (hasCalledBack && !onRepeat(error, hasReturned)) return;
    hasCalledBack = true;
    // A rest parameter would cost an array for every task.
    receive(
      error,
      result,
      index,
      item,
      arguments.length === 2 ? undefined : listOf.apply(null, arguments as never),
    );
    hasReturned = true;
  };
}

const passOn: Receive<Callback> = (error, result, _index, callback, outcome) =>
  outcome ? callback(...outcome) : callback(error, result);

/** Puts a single callback behind the guard. */
export function guarded(callback: Callback, onRepeat = refuseRepeat): Callback {
  return guard(passOn, onRepeat, 0, callback);
}
