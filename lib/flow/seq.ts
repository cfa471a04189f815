import { mappingStepwise } from '../collections/map.js';
import { invoke } from '../core/call.js';
import type { Call, Family, Visit } from '../core/collection.js';
import { bothStyles, typed } from '../core/finish.js';
import { iterator } from '../core/loop.js';
import { modernLoops, type Loops } from '../core/stepwise.js';
import { markOrigin } from '../core/style.js';
import type { Callable } from '../core/types.js';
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

export const applying: Family = (call) => mappingStepwise(call, withSameInput(call));

export function makeSeq(loops: Loops): Seq {
  const iterate = iterator(loops, 'series', 'seq', chaining);
  return typed(function (...steps: unknown[]) {
    for (const step of steps) loops.policy.isAsync(step, 0);
    const chained = bothStyles(
      loops.policy,
      (self, args, done) => iterate(steps, 1, undefined, done, { self, args }),
      true,
    );
    return loops.policy.isExact ? chained : markOrigin(chained, steps[0]);
  });
}

export function reversed(chain: Seq): Compose {
  return typed(function (...steps: unknown[]) {
    return (chain as Callable)(...steps.reverse());
  });
}

/** Makes a function of `(functions, fixedArguments)`, which gives a wrapper that calls them all. */
export function applier(
  loops: Loops,
  way: 'all' | 'series',
  family = applying,
): (functions: unknown, fixed?: unknown[]) => Callable {
  const iterate = iterator(loops, way, 'applyEach', family);
  return (functions, fixed) =>
    bothStyles(loops.policy, (self, args, done) =>
      iterate(functions, undefined, undefined, done, { self, args: fixed ?? args }),
    );
}

export function makeApplyEach(loops: Loops, way: 'all' | 'series'): ApplyEach {
  const applyAll = applier(loops, way);
  return typed(function (functions: unknown, ...args: unknown[]) {
    return applyAll(functions, args);
  });
}

/**
 * Makes one function of several, each of which takes the results of the one before.
 * @example
 * const addThenDouble = async.seq(async (n) => n + 1, (n, callback) => callback(null, n * 2));
 * await addThenDouble(4); // => 10
 */
export const seq: Seq = makeSeq(modernLoops);

/**
 * `seq`, from the last function to the first.
 * @example
 * await async.compose(async (n) => n * 2, async (n) => n + 1)(4); // => 10
 */
export const compose: Compose = reversed(seq);

/**
 * Makes a task that calls all the functions at once with the same arguments, and gives their results.
 * @example
 * await async.applyEach([async (n) => n + 1, async (n) => n * 2], 5)(); // => [6, 10]
 */
export const applyEach: ApplyEach = makeApplyEach(modernLoops, 'all');

/**
 * `applyEach`, one function after another.
 * @example
 * await async.applyEachSeries([async (n) => n + 1, async (n) => n * 2], 5)(); // => [6, 10]
 */
export const applyEachSeries: ApplyEach = makeApplyEach(modernLoops, 'series');
