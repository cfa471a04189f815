import { callAnyStyle } from '../../core/call/any-style.js';
import { deliver, isThenable } from '../../core/call/call.js';
import { bothStyles } from '../../core/call/finish.js';
import { toPromise } from '../../core/call/promise.js';
import { ignore } from '../../core/errors.js';
import { isPlainObject } from '../../core/platform/keys.js';
import { defaultPolicy } from '../../core/policy.js';
import { nextTurn, YieldCounter } from '../../core/schedule/pace.js';
import { markOrigin } from '../../core/style/marks.js';
import { isCoroutine } from '../../core/style/style.js';
import type { Callable } from '../../core/types.js';
import { resolveEntries } from './objects.js';
import type { Coroutine } from './types.js';

function isGenerator(value: unknown): value is Generator {
  const { next, throw: raise } = Object(value) as Partial<Generator>;
  return typeof next === 'function' && typeof raise === 'function';
}

async function outcomeOf(yielded: unknown, self: unknown, yieldCounter: YieldCounter): Promise<unknown> {
  if (isThenable(yielded)) return yielded;
  if (typeof yielded === 'function') {
    const result = await toPromise((done) => callAnyStyle(yielded as Callable, self, [], done));
    return isGenerator(result) ? drive(result, self, yieldCounter) : result;
  }
  if (isGenerator(yielded)) return drive(yielded, self, yieldCounter);
  const isContainer = Array.isArray(yielded) || isPlainObject(yielded);
  return isContainer ? resolveEntries(yielded, (value) => outcomeOf(value, self, yieldCounter)) : yielded;
}

async function drive(generator: Generator, self: unknown, yieldCounter: YieldCounter): Promise<unknown> {
  let step = await generator.next();
  while (!step.done) {
    step = await outcomeOf(step.value, self, yieldCounter).then(
      (value) => generator.next(value),
      (error) => generator.throw(error),
    );
    if (yieldCounter.mustYield()) {
      // What was just yielded may fail during the pause, and must not look unhandled then.
      if (step.value instanceof Promise) step.value.catch(ignore);
      await new Promise<void>((resolve) => nextTurn(resolve));
    }
  }
  return step.value;
}

async function run(routine: unknown, self: unknown, args: unknown[]): Promise<unknown> {
  const generator = typeof routine === 'function' ? (routine as Callable).apply(self, args) : routine;
  if (!isGenerator(generator))
    throw new TypeError('coroutine: routine must be a generator function or a generator');
  return drive(generator, self, new YieldCounter());
}

/**
 * Makes a promise function of a generator function that returns a result, or uses what a `yield` gives back. Any
 * other generator is a source of items for the next step.
 */
export function runningCoroutines(fn: Callable): Callable {
  if (!isCoroutine(fn)) return fn;
  const running: Callable = function (...args) {
    return run(fn, this, args);
  };
  return markOrigin(running, fn, { isForwarded: true, returnsResult: true });
}

/**
 * Runs a generator function. A `yield` waits for a promise, a task, another generator, or an array or object
 * of those. It throws what fails.
 * @param routine A generator function.
 * @param args Its arguments. A callback may follow them.
 * @returns Without a callback, a promise of the generator's return value.
 * @example
 * await fp.coroutine(function* (n) {
 *   const [a, b] = yield [Promise.resolve(n), (callback) => callback(null, 2)];
 *   return a * b;
 * }, 21); // => 42
 */
export const coroutine: Coroutine = function (this: unknown, routine: unknown, ...rest: unknown[]) {
  return bothStyles(defaultPolicy, (self, args, done) => deliver(run(routine, self, args), done)).apply(
    this,
    rest,
  );
};
