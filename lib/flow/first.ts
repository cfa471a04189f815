import { deliver, invoke, isThenable } from '../core/call/call.js';
import { finish } from '../core/call/finish.js';
import { guarded, ignoreRepeat } from '../core/call/guard.js';
import { resultOf } from '../core/call/outcome.js';
import type { Family } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { inSeries, TASKS } from '../core/iterate/loop.js';
import { adopt } from '../core/platform/built-ins.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import type { Callback, Items, UserFunction } from '../core/types.js';
import { asTask } from './parallel.js';
import type { FirstResult, Race } from './types.js';

export const trying: Family = (call) => {
  const { done } = call;
  let lastError: unknown = null;
  let lastResult: unknown;
  return {
    visit: asTask(call),
    keep(error, result, _index, _task, outcome) {
      lastError = error;
      lastResult = resultOf(result, outcome);
      return !error;
    },
    report: (sourceError) => done(sourceError || lastError, lastResult),
  };
};

export function makeRace(policy: Policy): Race {
  return function (tasks: Items, callback?: UserFunction) {
    return finish(policy, callback, (done) => {
      if (!Array.isArray(tasks))
        return done(new TypeError('First argument to race must be an array of functions'));
      const { length } = tasks;
      if (!length) return done();
      const once = guarded((self, ...outcome) => done.apply(self, outcome), ignoreRepeat);
      const win: Callback = function (...outcome) {
        once(this, ...outcome);
      };
      for (let index = 0; index < length; index++) {
        const task = tasks[index];
        const isPromise = policy.detectsStyle && typeof task !== 'function' && isThenable(task);
        if (isPromise) deliver(adopt(task), win, policy);
        else invoke(policy, task, undefined, [], win);
      }
    });
  };
}

/**
 * Runs all tasks in parallel, and ends as soon as one of them does.
 * @param tasks An array of functions or promises. Each function is called as `(callback)`.
 * @returns The result or the error of the first to end.
 * @example
 * await async.race([(callback) => setTimeout(callback, 20, null, 'slow'), async () => 'fast']); // => 'fast'
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * await async.race([fail, async () => 'late']).catch((error) => error.message); // => 'offline'
 */
export const race: Race = makeRace(defaultPolicy);

/**
 * Runs one task after another until one succeeds.
 * @returns The result of that task. If all fail, the call fails with the last error.
 * @example
 * await async.tryEach([(callback) => callback(new Error('no cache')), async () => 'fetched']); // => 'fetched'
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * await async.tryEach([fail, fail]).catch((error) => error.message); // => 'offline'
 */
export const tryEach: FirstResult = function tryEach(tasks: Items, callback?: UserFunction) {
  return inSeries(defaultLoops, 'tryEach', trying, tasks, TASKS, callback);
};
