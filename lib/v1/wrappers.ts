import { makeAsyncify, type Asyncify } from '../adapters/asyncify.js';
import { typed } from '../core/finish.js';
import type { Callable } from '../core/types.js';
import { makeConstant } from '../wrappers/apply.js';
import { makeMemoize } from '../wrappers/memoize.js';
import { makePrint } from '../wrappers/print.js';
import { makeEnsureAsync } from '../wrappers/ticks.js';
import type { ClassicMemoize, Constant, Print, Wrapping } from '../wrappers/types.js';
import { defer } from './exported.js';
import { calls } from './policy.js';

export const asyncify: Asyncify = makeAsyncify(calls);
/** Its task finds the callback in first place too, where `auto` and `retry` put it. */
export const constant: Constant = typed((...values: unknown[]) => {
  const task = makeConstant(calls)(...values) as Callable;
  return function (this: unknown, ...args: unknown[]) {
    return task.apply(this, typeof args[0] === 'function' ? [args[0]] : args);
  };
});
export const ensureAsync: Wrapping = makeEnsureAsync(calls, defer);
export const log: Print = makePrint(calls, 'log');
export const dir: Print = makePrint(calls, 'dir');
export const memoize: ClassicMemoize = makeMemoize(calls, defer, {
  create: () => ({}),
  store: (outcome) => outcome,
  recall: (outcome) => outcome,
});
