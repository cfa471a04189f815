// Calling a user's function of either style, and taking its answer once.
import { throwLater } from './defer.js';
import { asError, withCause } from './errors.js';
import { listOf } from './outcome.js';
import { modern, type Policy } from './policy.js';
import type { Callable, Callback } from './types.js';

/**
 * Takes the answer to a task, with the index and item that the task was started for.
 * `outcome` has all of the callback's arguments, unless they were just an error and a result.
 */
export type Receive<Item = unknown, Returned = void> = (
  error: unknown,
  result: unknown,
  index: number,
  item: Item,
  outcome: unknown[] | undefined,
) => Returned;

/** Decides about a second call of a callback: it throws, or tells whether the call counts. */
export type OnRepeat = (error: unknown, firstHasReturned: boolean) => boolean;

/** A callback whose `onRepeat`, once set, replaces the rule that it was made with. */
export type Guarded = Callback & { onRepeat?: OnRepeat | undefined };

export const refuseRepeat: OnRepeat = (cause) => {
  const error = new Error('Callback was already called.');
  throw cause ? withCause(error, cause) : error;
};
export const ignoreRepeat: OnRepeat = () => false;
export const acceptRepeat: OnRepeat = () => true;

const NO_ARGUMENTS: unknown[] = [];

/** Makes the callback of one task. This is the only guard against a second callback, and all that a task costs. */
export function guard<Item>(receive: Receive<Item>, index: number, item: Item, onRepeat: OnRepeat): Guarded {
  let progress: 'waiting' | 'answering' | 'answered' = 'waiting';
  return function callback(error, result) {
    if (progress !== 'waiting') {
      const counts = ((callback as Guarded).onRepeat ?? onRepeat)(error, progress === 'answered');
      if (!counts) return;
    } else progress = 'answering';
    // A rest parameter would cost an array for every task.
    const count = arguments.length;
    const outcome = count === 2 ? undefined : count ? listOf.apply(this, arguments as never) : NO_ARGUMENTS;
    receive.call(this, error, result, index, item, outcome);
    progress = 'answered';
  };
}

/** Puts a plain callback behind the guard. */
export function guarded(callback: Callback, onRepeat = refuseRepeat): Guarded {
  return guard(passOn, 0, callback, onRepeat);
}

const passOn: Receive<Callback> = function (this: unknown, error, result, _index, callback, outcome) {
  if (outcome) callback.apply(this, outcome);
  else callback.call(this, error, result);
};

/** Fails a task with what it threw, and ignores a later answer. If it has answered, the exception propagates. */
export function answerWithThrow(callback: Guarded, thrown: unknown): void {
  callback.onRepeat = () => {
    throw thrown;
  };
  try {
    callback(thrown || asError(thrown));
  } finally {
    callback.onRepeat = ignoreRepeat;
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

function callOutsideChain(policy: Policy, callback: Callback, error: unknown, value?: unknown): void {
  try {
    callback(error, value);
  } catch (thrown) {
    throwLater(thrown, policy.defer);
  }
}

/** Hands the outcome of a promise to a callback. Gives a promise that the callback has run. */
export function deliver(promise: unknown, callback: Callback, policy = modern): unknown {
  return (promise as PromiseLike<unknown>).then(
    (value) => callOutsideChain(policy, callback, null, value),
    (reason) => callOutsideChain(policy, callback, policy.toError(reason)),
  );
}

/** Lets what `fn` returned complete it, if that is a thenable and `fn` declares no parameter for the callback. */
export function adopt(
  policy: Policy,
  returned: unknown,
  fn: Callable,
  argumentCount: number,
  callback: Guarded,
): void {
  if (returned === undefined || !policy.adoptsThenables) return;
  if (!isThenable(returned) || fn.length > argumentCount) return;
  callback.onRepeat = ignoreRepeat;
  deliver(Promise.resolve(returned), callback, policy);
}

/** Calls a task that takes no arguments. */
export function callTask(policy: Policy, task: Callable, callback: Guarded): void {
  if (policy.isAsync(task, 0)) deliver(task(), callback, policy);
  else adopt(policy, task(callback), task, 0, callback);
}

/** Calls a task with one argument. */
export function callWith(policy: Policy, task: Callable, argument: unknown, callback: Guarded): void {
  if (policy.isAsync(task, 1)) deliver(task(argument), callback, policy);
  else adopt(policy, task(argument, callback), task, 1, callback);
}

/** Calls a function with any arguments and a plain callback, every call of which is passed on. */
export function invoke(
  policy: Policy,
  fn: Callable,
  self: unknown,
  args: unknown[],
  callback: Callback,
): unknown {
  if (policy.isAsync(fn, args.length)) return deliver(fn.apply(self, args), callback, policy);
  if (!policy.adoptsThenables || fn?.length > args.length) return fn.call(self, ...args, callback);
  let winner: 'callback' | 'thenable' | undefined;
  const returned = fn.call(self, ...args, function (this: unknown, ...outcome: unknown[]) {
    if ((winner ??= 'callback') === 'callback') callback.apply(this, outcome);
  });
  adopt(policy, returned, fn, args.length, (error, value) => {
    if ((winner ??= 'thenable') === 'thenable') callback(error, value);
  });
}
