// The two loops over an array, and the three ways into them. They only store answers: a family such
// as `map` is what becomes of the answers at the end. Whatever needs more goes to stepwise.ts.
import { callTask, inCallbackStyle } from '../call/call.js';
import { isArrayLike, reserveResults, type Call, type Family } from './collection.js';
import { handleThrow } from '../call/finish.js';
import { refuseRepeat } from '../call/guard.js';
import { keysOf, withKeysOf } from './keyed.js';
import type { Policy } from '../policy.js';
import type { Loops } from './stepwise.js';
import { stoppedWith } from './stop.js';
import type { Callable, Callback, Done, Start } from '../types.js';

/** Calls the final callback. `answers` has the result of each item in that item's place. */
type Finish = (done: Done, error: unknown, answers: unknown[], items: ArrayLike<unknown>) => void;

/** A family that these loops can serve. */
export interface PlainFamily {
  /** Left out where there are no results. */
  finish?: Finish;
  /** The same family for objects, iterators and options, and for async 0.x and 1. */
  stepwise: Family;
}

/** Tells whether `error` came from `stop`, and stores the result that it carries. */
function keepIfStop(error: unknown, answers: unknown[] | undefined, index: number): boolean {
  const last = stoppedWith(error);
  if (answers && last?.length) answers[index] = last[0];
  return !!last;
}

/** Starts every item at once. As in async, that goes on even after one has failed. Without `visit`, each is a task. */
function runAll(
  policy: Policy,
  items: ArrayLike<unknown>,
  visit: Callable | undefined,
  finish: Finish | undefined,
  done: Done,
): void {
  let { length } = items;
  const answers = finish && reserveResults(length);
  let started = 0;
  let answered = 0;
  let hasStopped = false;

  function start(index: number): void {
    let hasAnswered = false;
    const callback: Callback = (error, result, ...more) => {
      if (hasAnswered) refuseRepeat(error);
      hasAnswered = true;
      if (error && keepIfStop(error, answers, index)) {
        length = started;
        error = null;
      } else if (answers !== undefined) answers[index] = more.length && !visit ? [result, ...more] : result;
      if (hasStopped) return;
      if (error === false && policy.falseCancels) hasStopped = true;
      else if (error || ++answered === length) end(error || null);
    };
    if (visit !== undefined) visit(items[index], callback);
    else callTask(policy, items[index] as Callable, callback);
  }

  function end(error: unknown): void {
    hasStopped = true;
    if (finish) finish(done, error, answers!, items);
    else done(error);
  }

  if (!length) end(null);
  while (started < length) start(started++);
}

/** Starts items while fewer than `limit` run, and none after one has failed. */
function runUpTo(
  limit: number,
  policy: Policy,
  items: ArrayLike<unknown>,
  visit: Callable | undefined,
  finish: Finish | undefined,
  done: Done,
): void {
  let { length } = items;
  const answers = finish && reserveResults(length);
  let started = 0;
  let running = 0;
  let hasStopped = false;
  let isStarting = false;

  function start(index: number): void {
    let hasAnswered = false;
    const callback: Callback = (error, result, ...more) => {
      if (hasAnswered) refuseRepeat(error);
      hasAnswered = true;
      running--;
      if (error && keepIfStop(error, answers, index)) {
        length = started;
        error = null;
      } else if (answers !== undefined) answers[index] = more.length && !visit ? [result, ...more] : result;
      if (hasStopped) return;
      if (error === false && policy.falseCancels) hasStopped = true;
      else if (error) end(error);
      // After a synchronous answer, the `startMore` that is on the stack carries on.
      else if (!isStarting) startMore();
    };
    running++;
    if (visit !== undefined) visit(items[index], callback);
    else callTask(policy, items[index] as Callable, callback);
  }

  function startMore(): void {
    isStarting = true;
    try {
      while (running < limit && started < length && !hasStopped) start(started++);
    } catch (thrown) {
      handleThrow(done, thrown);
      hasStopped = true;
    }
    isStarting = false;
    if (!running && !hasStopped) end(null);
  }

  function end(error: unknown): void {
    hasStopped = true;
    if (finish) finish(done, error, answers!, items);
    else done(error);
  }

  startMore();
}

/** Stands in the place of the iteratee where each item is a function to call. */
export const TASKS = (): void => {};

export type AnyFamily = Family | PlainFamily;
type Outcome = Promise<unknown> | undefined;

/** Goes through `items`, and ends by the callback or, given none, as the policy says. */
export function iterate(
  loops: Loops,
  way: 'all' | 'series' | 'limited',
  name: string,
  family: AnyFamily,
  items: unknown,
  limit: unknown,
  iteratee: unknown,
  memo: unknown,
  done: unknown,
): Outcome {
  const { policy, read } = loops;
  // Bound, for a closure over the parameters would cost every call an object to hold them.
  if (typeof done !== 'function')
    return policy.withoutCallback(
      (iterate as Bindable).bind(null, loops, way, name, family, items, limit, iteratee, memo),
    );
  if (typeof iteratee !== 'function') policy.refuseFunction?.(name, 'iteratee');
  const withKeys = withKeysOf(iteratee);
  if (withKeys) iteratee = withKeys(keysOf(read(items)));
  const isPlain = loops.hasPlainLoops && typeof family !== 'function';
  if (isPlain && items && isArrayLike(items) && typeof limit === 'number' && limit > 0) {
    const visit = iteratee === TASKS ? undefined : inCallbackStyle(policy, iteratee as Callable, 1);
    if (way === 'all') runAll(policy, items, visit, family.finish, done as Done);
    else runUpTo(limit, policy, items, visit, family.finish, done as Done);
  } else {
    const call = { name, policy, collection: read(items), iteratee, memo, done } as Call;
    loops[way](call, typeof family === 'function' ? family : family.stepwise, limit);
  }
}

type Bindable = { bind(...args: unknown[]): Start };

/** Starts all items at once. */
export function inParallel(
  loops: Loops,
  name: string,
  family: AnyFamily,
  items: unknown,
  iteratee: unknown,
  callback: unknown,
  memo?: unknown,
): Outcome {
  return iterate(loops, 'all', name, family, items, 1, iteratee, memo, callback);
}

/** Starts each item when the one before has answered. */
export function inSeries(
  loops: Loops,
  name: string,
  family: AnyFamily,
  items: unknown,
  iteratee: unknown,
  callback: unknown,
  memo?: unknown,
): Outcome {
  return iterate(loops, 'series', name, family, items, 1, iteratee, memo, callback);
}

/** Starts items while fewer than `limit` run. */
export function withLimit(
  loops: Loops,
  name: string,
  family: AnyFamily,
  items: unknown,
  limit: unknown,
  iteratee: unknown,
  callback: unknown,
): Outcome {
  return iterate(loops, 'limited', name, family, items, limit, iteratee, undefined, callback);
}
