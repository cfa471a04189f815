import { aFunction, aNumber, check } from '../core/check.js';
import { ignore } from '../core/errors.js';
import { type LoopPolicy } from '../core/forms.js';
import { Loop } from '../core/loop.js';
import { nextTurn } from '../core/pace.js';
import { isNativeAsync, oneOrMany, type Policy } from '../core/policy.js';
import type { Start } from '../core/types.js';

type Watched = Promise<unknown> & { observed?: boolean };
let watchedPrototype: object | undefined;

/** Makes a promise note whether anyone waits for it. Without a constructor of its own, `await` calls its `then`. */
function watch(promise: Promise<unknown>): Watched {
  watchedPrototype ??= Object.create(Promise.prototype, {
    constructor: { value: undefined },
    then: {
      value(this: Watched, ...handlers: []) {
        Object.defineProperty(this, 'observed', { value: true });
        return Promise.prototype.then.apply(this, handlers);
      },
    },
  }) as object;
  return Object.setPrototypeOf(promise, watchedPrototype) as Watched;
}

/**
 * A call without a callback used to mean "ignore the outcome", so its promise never raises an unhandled rejection.
 * An exception was never ignored, though: if nobody waits for the promise that carries one, it is thrown again.
 */
function quietPromise(start: Start): Promise<unknown> {
  let resolve!: (value: unknown) => void;
  let reject!: (error: unknown) => void;
  let settled = false;
  const promise = watch(new Promise((...settlers) => ([resolve, reject] = settlers)));

  function fail(error: unknown): void {
    settled = true;
    void Promise.prototype.then.call(promise, undefined, ignore);
    reject(error);
  }

  function rescue(thrown: unknown): void {
    const carried = !settled;
    fail(thrown);
    nextTurn(() => {
      if (!carried || !promise.observed) throw thrown;
    });
  }

  try {
    start((error, ...results) => {
      if (error) return fail(error);
      settled = true;
      resolve(oneOrMany(error, ...results));
    }, rescue);
  } catch (thrown) {
    rescue(thrown);
  }
  return promise;
}

export const calls: Policy = {
  falseCancels: false,
  emptyOutcome: [],
  isAsync(fn) {
    if (typeof fn !== 'function') check('async', 'each task and iteratee', fn, aFunction);
    return isNativeAsync(fn);
  },
  promise: quietPromise,
};

/** Before async 3, a limit of 0 or less succeeds without running anything. */
export function runLimited<Results>(loop: Loop<Results>, limit: unknown): void {
  check(loop.form.name, 'limit', limit, aNumber);
  loop.room = Number(limit);
  if (loop.room > 0) return loop.fill();
  loop.itemCount = 0;
  loop.form.begin?.(loop);
  loop.finish(null);
}

export const loops: LoopPolicy = {
  policy: calls,
  Loop,
  iterates: (source) => source[Symbol.iterator] && Symbol.iterator,
  runner: runLimited,
};
