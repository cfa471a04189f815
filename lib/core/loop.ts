// The two loops over an array, and the functions that are made from them. They only store answers: a family such
// as `map` is what becomes of the answers at the end. Whatever needs more goes to stepwise.ts.
import { callTask, inCallbackStyle } from './call.js';
import { isArrayLike, reserveResults, type Call, type Family } from './collection.js';
import { handleThrow, typed } from './finish.js';
import { refuseRepeat } from './guard.js';
import { keysOf, withKeysOf } from './keyed.js';
import type { Policy } from './policy.js';
import { signatureOf, type Way } from './signatures.js';
import type { Loops } from './stepwise.js';
import { stoppedWith } from './stop.js';
import type { Callable, Callback, Done } from './types.js';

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

/** Goes through `items`, and ends by the callback or, given none, as the policy says. */
export type Iterate = (
  items: unknown,
  limit: unknown,
  iteratee: unknown,
  callback: unknown,
  memo?: unknown,
) => Promise<unknown> | undefined;

export function iterator(
  loops: Loops,
  way: Way,
  name: string,
  family: Family | PlainFamily,
  areTasks = false,
): Iterate {
  const { policy, read, [way]: stepwiseLoop } = loops;
  const { finish, stepwise }: PlainFamily = typeof family === 'function' ? { stepwise: family } : family;
  const isPlain = loops.hasPlainLoops && stepwise !== family;
  const isLimited = way === 'limited';

  const iterate: Iterate = (items, limit, iteratee, done, memo) => {
    if (typeof done !== 'function') return withoutCallback(items, limit, iteratee, memo);
    const withKeys = withKeysOf(iteratee);
    if (withKeys) iteratee = withKeys(keysOf(read(items)));
    if (isPlain && items && isArrayLike(items) && (!isLimited || (typeof limit === 'number' && limit > 0))) {
      const visit = areTasks ? undefined : inCallbackStyle(policy, iteratee as Callable, 1);
      if (way === 'all') runAll(policy, items, visit, finish, done as Done);
      else runUpTo(isLimited ? (limit as number) : 1, policy, items, visit, finish, done as Done);
    } else
      stepwiseLoop({ name, policy, collection: read(items), iteratee, memo, done } as Call, stepwise, limit);
  };

  // Apart from `iterate`, which would otherwise pay for this closure in every call.
  const withoutCallback = (items: unknown, limit: unknown, iteratee: unknown, memo: unknown) =>
    policy.withoutCallback((done) => iterate(items, limit, iteratee, done, memo));

  return iterate;
}

/** Gives a function its parameters, which programs count by its `length`. */
const SHAPES: Record<string, (iterate: Iterate) => Callable> = {
  'items,iteratee': (iterate) =>
    function (items, iteratee, callback) {
      return iterate(items, undefined, iteratee, callback);
    },
  'items,limit,iteratee': (iterate) =>
    function (items, limit, iteratee, callback) {
      return iterate(items, limit, iteratee, callback);
    },
  'items,memo,iteratee': (iterate) =>
    function (items, memo, iteratee, callback) {
      return iterate(items, undefined, iteratee, callback, memo);
    },
  tasks: (iterate) =>
    function (tasks, callback) {
      return iterate(tasks, undefined, undefined, callback);
    },
  'tasks,limit': (iterate) =>
    function (tasks, limit, callback) {
      return iterate(tasks, limit, undefined, callback);
    },
};

/** Makes the function of that name, such as `mapLimit`, from its family and the loops of an entry point. */
export function define<Signature = Callable>(
  loops: Loops,
  name: string,
  family: Family | PlainFamily,
): Signature {
  const { way, parameters } = signatureOf(name)!;
  return typed(SHAPES[parameters.join()](iterator(loops, way, name, family, parameters[0] === 'tasks')));
}
