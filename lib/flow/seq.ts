import { mappingInGeneral } from '../collections/map.js';
import { invoke } from '../core/call/call.js';
import { bothStyles } from '../core/call/finish.js';
import type { Call, Family, Visit } from '../core/iterate/collection.js';
import { defaultLoops, type Loops } from '../core/iterate/general-loop.js';
import { inParallel, inSeries, TASKS } from '../core/iterate/loop.js';
import type { SomeFunction } from '../core/public-types.js';
import { markOrigin } from '../core/style/marks.js';
import type { Awaitable, Callable, Items } from '../core/types.js';
import type { ApplyEach, Compose, Seq } from './types.js';

/** What the functions of the list are called with. It travels as the call's `memo`. */
export interface Input {
  self: unknown;
  args: unknown[];
}

const chaining: Family = ({ policy, memo, done }) => {
  const { self } = memo as Input;
  let { args } = memo as Input;
  return {
    visit: (step, _index, callback) => invoke(policy, step as Callable, self, args, callback),
    keep(_error, result, _index, _step, outcome) {
      args = outcome ? outcome.slice(1) : [result];
    },
    report: (error) => done.call(self, error, ...args),
  };
};

export function withSameInput({ policy, memo }: Call): Visit {
  const { self, args } = memo as Input;
  return (fn, _index, callback) => invoke(policy, fn as Callable, self, args, callback);
}

export const applying: Family = (call) => mappingInGeneral(call, withSameInput(call));

/** Makes one function of several. */
type Chain = (...steps: SomeFunction[]) => Awaitable;

export function makeSeq(loops: Loops): Chain {
  return function (...steps) {
    for (const step of steps) loops.policy.isAsync(step, 0);
    const chained = bothStyles(
      loops.policy,
      (self, args, done) => inSeries(loops, 'seq', chaining, steps, TASKS, done, { self, args }),
      true,
    );
    return loops.policy.detectsStyle ? markOrigin(chained, steps[0]) : chained;
  };
}

export function reversed(chain: Chain): Compose {
  return function (...steps: SomeFunction[]) {
    return chain(...steps.reverse());
  };
}

/** Makes a function of `(functions, fixedArguments)`, which gives a wrapper that calls them all. */
export function applier(
  loops: Loops,
  mode: 'all' | 'series',
  family = applying,
): (functions: Items, fixed?: unknown[]) => Awaitable {
  const iterate = mode === 'all' ? inParallel : inSeries;
  return (functions, fixed) =>
    bothStyles(loops.policy, (self, args, done) =>
      iterate(loops, 'applyEach', family, functions, TASKS, done, { self, args: fixed ?? args }),
    );
}

export function makeApplyEach(loops: Loops, mode: 'all' | 'series'): ApplyEach {
  const applyAll = applier(loops, mode);
  return function (functions: Items, ...args: unknown[]) {
    return applyAll(functions, args);
  };
}

/**
 * Chains functions from left to right.
 * @param steps Functions. Each is called as `(...results, callback)`, with the results of the one that ran
 * before it.
 * @returns A function that takes the arguments of the first to run, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * const addThenDouble = async.seq(async (n) => n + 1, (n, callback) => callback(null, n * 2));
 * await addThenDouble(4); // => 10
 * @example
 * const parse = async.seq(async (text) => text.trim(), async (text) => JSON.parse(text));
 * parse(' { ', (error) => console.log(error.name)); // prints: SyntaxError
 */
export const seq: Seq = makeSeq(defaultLoops);

/**
 * Chains functions from right to left.
 * @param steps Functions. Each is called as `(...results, callback)`, with the results of the one that ran
 * before it.
 * @returns A function that takes the arguments of the first to run, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * await async.compose(async (n) => n * 2, async (n) => n + 1)(4); // => 10
 */
export const compose: Compose = reversed(makeSeq(defaultLoops));

/**
 * Calls several functions with the same arguments, in parallel.
 * @param functions A collection of functions. Each is called as `(...args, callback)`.
 * @param args The arguments for each.
 * @returns A task that makes the calls. Its result is an array of their results.
 * @example
 * await async.applyEach([async (n) => n + 1, async (n) => n * 2], 5)(); // => [6, 10]
 * @example
 * const fail = (id, callback) => callback(new Error('offline'));
 * async.applyEach([fail], 7)((error) => console.log(error.message)); // prints: offline
 */
export const applyEach: ApplyEach = makeApplyEach(defaultLoops, 'all');

/**
 * The same as `applyEach`, but calls one function at a time.
 * @example
 * await async.applyEachSeries([async (n) => n + 1, async (n) => n * 2], 5)(); // => [6, 10]
 */
export const applyEachSeries: ApplyEach = makeApplyEach(defaultLoops, 'series');
