import type { Adopted } from './call.js';
import { aLimit, check } from './check.js';
import { Loop } from './loop.js';
import { modern, type Policy } from './policy.js';
import { openReader, type Protocol, type Source } from './reader.js';
import { supervise } from './supervisor.js';
import type { Callable, Callback, Keyed, Rescue, Start } from './types.js';

/** What sets `map` apart from `filter`: how items are called, and what becomes of their results. */
export interface Family<Results = unknown> {
  /** How many arguments the iteratee takes before its callback: 1 unless set, 0 when the items are the functions. */
  takes?: number;
  /** Whether even the form without a limit starts nothing after an error. Otherwise it starts all of an array. */
  halts?: boolean;
  begin?(loop: Loop<Results>): void;
  /** Replaces the call `iteratee(item, callback)`. */
  invoke?(loop: Loop<Results>, item: unknown, index: number, callback: Callback): Adopted;
  /** Makes one value of a callback's arguments when they are not just an error and a result. */
  pack?(error?: unknown, ...results: unknown[]): unknown;
  /** Takes an item's result. It may decide in the error's place: true ends the call, and false goes on. */
  keep?(loop: Loop<Results>, value: unknown, index: number, item: unknown, error: unknown): boolean | void;
  report(done: Callback, error: unknown, loop: Loop<Results>): void;
}

/** Runs a loop that is ready, after checking its limit. */
export type Runner = <Results>(loop: Loop<Results>, limit: unknown, total: number | undefined) => void;

/** What a version of async decides about loops. */
export interface LoopPolicy {
  policy: Policy;
  Loop: typeof Loop;
  /** By which protocol a collection that is no array-like iterates. With none, its keys are used. */
  iterates(source: Source): Protocol | undefined;
  runner: Runner;
  /** Replaces the usual runner of the forms that take no limit. */
  unlimited?: Runner;
}

/** A family as one function of one version offers it. */
export interface Form<Results = unknown> extends Family<Results>, LoopPolicy {
  name: string;
  takes: number;
}

export const modernLoops: LoopPolicy = {
  policy: modern,
  Loop,
  iterates: (source) =>
    source[Symbol.asyncIterator] ? Symbol.asyncIterator : source[Symbol.iterator] && Symbol.iterator,
  runner(loop, limit, total) {
    // An empty object is more likely a mistake than a wish for no limit.
    const options = typeof limit === 'object' && Object.keys(limit || {}).length && (limit as Keyed);
    if (options) limit = 'concurrency' in options ? options.concurrency : Infinity;
    if ((limit as number) <= 0) throw new RangeError('concurrency limit cannot be less than 1');
    check(loop.form.name, 'concurrency limit', limit, aLimit);
    loop.room = +(limit as number);
    if (options) supervise(loop, options, total);
    loop.fill();
  },
};

/** All forms have one shape, which keeps the loop that reads them fast. */
export function formOf<Results>(
  name: string,
  family: Family<Results>,
  loops = modernLoops,
  runner = loops.runner,
): Form<Results> {
  const unset = undefined;
  return {
    name,
    takes: 1,
    halts: unset,
    begin: unset,
    invoke: unset,
    pack: unset,
    keep: unset,
    ...loops,
    runner,
    ...family,
  };
}

export function isArrayLike(value: unknown): value is ArrayLike<unknown> {
  const { length } = value as ArrayLike<unknown>;
  return typeof length === 'number' && length >>> 0 === length;
}

/** Runs `form` over a collection to a callback. `seed` is the first value of the loop's `kept`. */
export function runLoop<Results>(
  form: Form<Results>,
  items: unknown,
  limit: unknown,
  iteratee: unknown,
  seed: unknown,
  done: Callback,
  rescue?: Rescue,
): Loop<Results> {
  const loop = new form.Loop(form, items as Keyed, iteratee as Callable, seed as Results, done, rescue);
  const source = (items || {}) as Source;
  let protocol;
  if (isArrayLike(source)) loop.itemCount = source.length;
  else if ((protocol = form.iterates(source))) loop.reader = openReader(loop, source, protocol);
  else loop.itemCount = (loop.names = Object.keys(source)).length;
  form.begin?.(loop);
  form.runner(loop, limit, protocol ? (source as Source).size : loop.itemCount);
  return loop;
}

/** Runs `form` over a collection, to a callback or else to a promise. */
export function iterate<Results>(
  form: Form<Results>,
  items: unknown,
  limit: unknown,
  iteratee: unknown,
  callback: unknown,
  seed?: unknown,
): Promise<unknown> | undefined {
  if (typeof callback !== 'function') {
    // A closure here would cost every call, with a callback too, the variables that it captures.
    return form.policy.promise(
      (runLoop<Results>).bind(undefined, form, items, limit, iteratee, seed) as Start,
    );
  }
  runLoop(form, items, limit, iteratee, seed, callback as Callback);
}
