import { invoke } from '../core/call.js';
import { bothStyles, typed } from '../core/finish.js';
import { runLoop, type Family, type Form, type LoopPolicy } from '../core/forms.js';
import { parallelForm, seriesForm } from '../core/makers.js';
import type { Callable } from '../core/types.js';
import { mapping } from '../collections/map.js';
import type { ApplyEach, Compose, Seq } from './types.js';

/** What a function of the list is called with. */
interface Call {
  self: unknown;
  args: unknown[];
}

const chaining: Family<Call> = {
  takes: 0,
  invoke({ form, kept: { self, args } }, step, _index, callback) {
    invoke(form.policy, step as Callable, self, args, (error, ...results) => callback(error, results));
  },
  keep(loop, results) {
    loop.kept.args = (results ?? []) as unknown[];
  },
  report: (done, error, { kept: results }) => done.call(results.self, error, ...results.args),
};

export const applying: Family<Call> = {
  ...(mapping as Family<Call>),
  takes: 0,
  invoke({ form, kept: { self, args } }, fn, _index, callback) {
    invoke(form.policy, fn as Callable, self, args, callback);
  },
};

export function makeSeq(loops?: LoopPolicy): Seq {
  const form = seriesForm('seq', chaining, loops);
  return typed((...steps: unknown[]) => {
    for (const step of steps) form.policy.isAsync(step, 0);
    return bothStyles(form.policy, (self, args, done, rescue) => {
      runLoop(form, steps, 1, undefined, { self, args }, done, rescue);
    });
  });
}

export function reversed(chain: Seq): Compose {
  return typed((...steps: unknown[]) => (chain as Callable)(...steps.reverse()));
}

/** Makes a function of `(functions, firstArguments)`, which gives one of both styles that calls them all. */
export function applier(form: Form<Call>): (functions: unknown, fixed?: unknown[]) => Callable {
  return (functions, fixed) =>
    bothStyles(form.policy, (self, args, done, rescue) => {
      runLoop(form, functions, 0, undefined, { self, args: fixed ?? args }, done, rescue);
    });
}

function makeApplyEach(form: Form<Call>): ApplyEach {
  const applyAll = applier(form);
  return typed((functions: unknown, ...args: unknown[]) => applyAll(functions, args));
}

/**
 * Makes one function of several, each of which takes the results of the one before.
 * @example
 * const addThenDouble = async.seq(async (n) => n + 1, (n, callback) => callback(null, n * 2));
 * await addThenDouble(4); // => 10
 */
export const seq: Seq = makeSeq();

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
export const applyEach: ApplyEach = makeApplyEach(parallelForm('applyEach', applying));

/**
 * `applyEach`, one function after another.
 * @example
 * await async.applyEachSeries([async (n) => n + 1, async (n) => n * 2], 5)(); // => [6, 10]
 */
export const applyEachSeries: ApplyEach = makeApplyEach(seriesForm('applyEachSeries', applying));
