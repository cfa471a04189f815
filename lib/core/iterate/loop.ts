// The three modes of going through a collection, each with its loop for arrays. These loops only store results: a family
// such as `map` is what becomes of the results at the end. Whatever needs more goes to general-loop.ts.
import { callTask, inCallbackStyle } from '../call/call.js';
import { handleThrow, NO_PROMISE } from '../call/finish.js';
import { refuseRepeat } from '../call/guard.js';
import type { Policy } from '../policy.js';
import type { Limit } from '../public-types.js';
import type { Callable, Callback, CallPromise, Done, Items, UserFunction } from '../types.js';
import type { Call, Family } from './collection.js';
import { Collection, isArrayLike, reserveResults } from './collection.js';
import type { Loops } from './general-loop.js';
import { keysOf, withKeysOf } from './keyed.js';
import { stoppedWith } from './stop.js';

/** Calls the final callback. `results` has the result of each item at that item's index. */
type Finish = (done: Done, error: unknown, results: unknown[], items: ArrayLike<unknown>) => void;

/** A family that the array loops can serve. */
export interface ArrayFamily {
  /** Left out where there are no results. */
  finish?: Finish;
  /** The same family for objects, iterators and options, and for async 0.x and 1. */
  general: Family;
}

export type AnyFamily = Family | ArrayFamily;

/** Stands in the place of the iteratee where each item is a function to call. */
export const TASKS = (): void => {};

/** Starts items while fewer than `limit` run. */
export function withLimit(
  loops: Loops,
  name: string,
  family: AnyFamily,
  items: Items | Collection,
  limit: Limit,
  iteratee: UserFunction,
  callback: UserFunction | undefined,
): CallPromise {
  // Bound, for a closure over the parameters would cost every call an object to hold them.
  if (typeof callback !== 'function')
    return loops.policy.withoutCallback(withLimit.bind(null, loops, name, family, items, limit, iteratee));
  iteratee = checkIteratee(loops, name, items, iteratee);
  if (typeof family !== 'function' && fitsArrayLoop(loops, items) && typeof limit === 'number' && limit > 0)
    runUpTo(limit, loops.policy, items, iteratee, family.finish, callback);
  else loops.limited(callOf(loops, name, items, iteratee, callback), generalOf(family), limit);
  return NO_PROMISE;
}

/** Nothing starts after an item has failed. */
function runUpTo(
  limit: number,
  policy: Policy,
  items: ArrayLike<unknown>,
  iteratee: Callable,
  finish: Finish | undefined,
  done: Done,
): void {
  const visit = visitorOf(policy, iteratee);
  let { length } = items;
  const results = finish && reserveResults(length);
  let started = 0;
  let running = 0;
  let hasStopped = false;
  let isStarting = false;

  function start(index: number): void {
    let hasCalledBack = false;
    const callback: Callback = (error, result, ...more) => {
      if (hasCalledBack) refuseRepeat(error);
      hasCalledBack = true;
      running--;
      if (error && keepIfStop(error, results, index)) {
        length = started;
        error = null;
      } else if (results !== undefined) results[index] = more.length && !visit ? [result, ...more] : result;
      if (hasStopped) return;
      if (error === false && policy.falseCancels) hasStopped = true;
      else if (error) end(error);
      // After a synchronous callback, the `startMore` that is on the stack carries on.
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
    if (finish) finish(done, error, results!, items);
    else done(error);
  }

  startMore();
}

/** Starts each item when the one before has called back. */
export function inSeries(
  loops: Loops,
  name: string,
  family: AnyFamily,
  items: Items | Collection,
  iteratee: UserFunction,
  callback: UserFunction | undefined,
  memo?: unknown,
): CallPromise {
  if (typeof callback !== 'function') return awaited(inSeries, loops, name, family, items, iteratee, memo);
  iteratee = checkIteratee(loops, name, items, iteratee);
  if (typeof family !== 'function' && fitsArrayLoop(loops, items))
    runInSeries(loops.policy, items, iteratee, family.finish, callback);
  else loops.series(callOf(loops, name, items, iteratee, callback, memo), generalOf(family), 1);
  return NO_PROMISE;
}

/** Only one callback is pending at a time, so any other that is called is a repeat. */
function runInSeries(
  policy: Policy,
  items: ArrayLike<unknown>,
  iteratee: Callable,
  finish: Finish | undefined,
  done: Done,
): void {
  const visit = visitorOf(policy, iteratee);
  let { length } = items;
  const results = finish && reserveResults(length);
  let index = 0;
  let pending: Callback | undefined;
  let hasStopped = false;
  let isStarting = false;

  function startMore(): void {
    isStarting = true;
    try {
      while (pending === undefined && index < length && !hasStopped) {
        pending = function callback(error, result, ...more) {
          if (pending !== callback) refuseRepeat(error);
          pending = undefined;
          if (error && keepIfStop(error, results, index)) {
            length = 0;
            error = null;
          } else if (results !== undefined)
            results[index] = more.length && !visit ? [result, ...more] : result;
          index++;
          if (hasStopped) return;
          if (error === false && policy.falseCancels) hasStopped = true;
          else if (error) end(error);
          else if (!isStarting) startMore();
        };
        if (visit !== undefined) visit(items[index], pending);
        else callTask(policy, items[index] as Callable, pending);
      }
    } catch (thrown) {
      handleThrow(done, thrown);
      hasStopped = true;
    }
    isStarting = false;
    if (pending === undefined && !hasStopped) end(null);
  }

  function end(error: unknown): void {
    hasStopped = true;
    if (finish) finish(done, error, results!, items);
    else done(error);
  }

  startMore();
}

/** Starts all items at once. */
export function inParallel(
  loops: Loops,
  name: string,
  family: AnyFamily,
  items: Items | Collection,
  iteratee: UserFunction,
  callback: UserFunction | undefined,
  memo?: unknown,
): CallPromise {
  if (typeof callback !== 'function') return awaited(inParallel, loops, name, family, items, iteratee, memo);
  iteratee = checkIteratee(loops, name, items, iteratee);
  if (typeof family !== 'function' && fitsArrayLoop(loops, items))
    runAll(loops.policy, items, iteratee, family.finish, callback);
  else loops.all(callOf(loops, name, items, iteratee, callback, memo), generalOf(family), undefined);
  return NO_PROMISE;
}

/** As in async, items go on starting even after one has failed. */
function runAll(
  policy: Policy,
  items: ArrayLike<unknown>,
  iteratee: Callable,
  finish: Finish | undefined,
  done: Done,
): void {
  const visit = visitorOf(policy, iteratee);
  let { length } = items;
  const results = finish && reserveResults(length);
  let started = 0;
  let ended = 0;
  let hasStopped = false;

  function start(index: number): void {
    let hasCalledBack = false;
    const callback: Callback = (error, result, ...more) => {
      if (hasCalledBack) refuseRepeat(error);
      hasCalledBack = true;
      if (error && keepIfStop(error, results, index)) {
        length = started;
        error = null;
      } else if (results !== undefined) results[index] = more.length && !visit ? [result, ...more] : result;
      if (hasStopped) return;
      if (error === false && policy.falseCancels) hasStopped = true;
      else if (error || ++ended === length) end(error || null);
    };
    if (visit !== undefined) visit(items[index], callback);
    else callTask(policy, items[index] as Callable, callback);
  }

  function end(error: unknown): void {
    hasStopped = true;
    if (finish) finish(done, error, results!, items);
    else done(error);
  }

  if (!length) end(null);
  while (started < length) start(started++);
}

/** Makes the call again, with a callback that settles a promise. */
function awaited(
  mode: typeof inSeries,
  loops: Loops,
  name: string,
  family: AnyFamily,
  items: Items | Collection,
  iteratee: UserFunction,
  memo: unknown,
): CallPromise {
  return loops.policy.withoutCallback((done) => mode(loops, name, family, items, iteratee, done, memo));
}

/** Gives the function to call for each item, which for one made by `indexed` knows the keys. */
function checkIteratee(
  { policy, read }: Loops,
  name: string,
  items: Items | Collection,
  iteratee: UserFunction,
): UserFunction {
  if (typeof iteratee !== 'function') policy.refuseFunction?.(name, 'iteratee');
  const withKeys = withKeysOf(iteratee);
  return withKeys ? withKeys(keysOf(read(items))) : iteratee;
}

const fitsArrayLoop = (loops: Loops, items: unknown): items is ArrayLike<unknown> =>
  !!(loops.hasArrayLoops && items) && isArrayLike(items);

/** Gives nothing where each item is a task. */
const visitorOf = (policy: Policy, iteratee: Callable): Callable | undefined =>
  iteratee === TASKS ? undefined : inCallbackStyle(policy, iteratee, 1);

/** Tells whether `error` came from `stop`, and stores the result that it carries. */
function keepIfStop(error: unknown, results: unknown[] | undefined, index: number): boolean {
  const last = stoppedWith(error);
  if (results && last?.length) results[index] = last[0];
  return !!last;
}

const generalOf = (family: AnyFamily): Family => (typeof family === 'function' ? family : family.general);

function callOf(
  { policy, read }: Loops,
  name: string,
  items: Items | Collection,
  iteratee: Callable,
  done: Done,
  memo?: unknown,
): Call {
  return { name, policy, collection: read(items), iteratee, memo, done };
}
