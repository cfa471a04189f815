import { makeAsyncify, type Asyncify } from '../adapters/asyncify.js';
import { nextTurn } from '../core/pace.js';
import { oneOrMany } from '../core/policy.js';
import type { Keyed } from '../core/types.js';
import { makeConstant } from '../wrappers/apply.js';
import { makeMemoize, type MemoFormat } from '../wrappers/memoize.js';
import { makePrint } from '../wrappers/print.js';
import { makeReflect, makeReflectAll } from '../wrappers/reflect.js';
import { makeDefer, makeEnsureAsync } from '../wrappers/ticks.js';
import { makeTimeout } from '../wrappers/timeout.js';
import type {
  ClassicMemoize,
  Constant,
  Defer,
  Print,
  Reflect,
  ReflectAll,
  Timeout,
  Wrapping,
} from '../wrappers/types.js';
import { calls } from './policy.js';

const wholeOutcomes: MemoFormat = {
  create: () => Object.create(null) as Keyed,
  store: (outcome) => outcome,
  recall: (outcome) => outcome,
};

/**
 * Makes a function that remembers its outcomes, errors too, by its first argument or what a hasher gives.
 * @example
 * let calls = 0;
 * const load = async.memoize((id, callback) => callback(new Error(`failure ${++calls}`)));
 * await load(1).catch(() => load(1)).catch((error) => error.message); // => 'failure 1'
 */
export const memoize: ClassicMemoize = makeMemoize(calls, nextTurn, wholeOutcomes);

/**
 * Calls `callback` with the arguments after it in the next turn of the event loop.
 * @example
 * await new Promise((resolve) => async.setImmediate(resolve, 'later')); // => 'later'
 */
export const setImmediate: Defer = makeDefer(nextTurn);

export const asyncify: Asyncify = makeAsyncify(calls);
export const constant: Constant = makeConstant(calls);
export const ensureAsync: Wrapping = makeEnsureAsync(calls, nextTurn);
export const timeout: Timeout = makeTimeout(calls);
export const log: Print = makePrint(calls, 'log');
export const dir: Print = makePrint(calls, 'dir');
export const reflect: Reflect = makeReflect(calls, (error, ...results) =>
  error ? { error } : { value: oneOrMany(error, ...results) },
);
export const reflectAll: ReflectAll = makeReflectAll(reflect);
