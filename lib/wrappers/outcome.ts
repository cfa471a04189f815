import { callAnyStyle } from '../core/call/any-style.js';
import { isThenable } from '../core/call/call.js';
import { finish } from '../core/call/finish.js';
import { whenSettled } from '../core/call/hook.js';
import { oneOrMany } from '../core/call/outcome.js';
import { check } from '../core/check.js';
import { defaultPolicy } from '../core/policy.js';
import type { AsyncResultCallback, OnResult } from '../core/public-types.js';
import { now } from '../core/schedule/clock.js';
import { takesCallback } from '../core/style/style.js';
import type { Callable, Callback } from '../core/types.js';
import { aTaskOrPromise } from './with-timeout.js';

export type Settled<Result> = { ok: true; value: Result } | { ok: false; error: unknown };

export interface Timed<Result> {
  value: Result;
  ms: number;
}

type Work<Result> =
  | PromiseLike<Result>
  | (() => Result | PromiseLike<Result>)
  | ((callback: AsyncResultCallback<Result>) => void);

function run(work: unknown, done: Callback): void {
  callAnyStyle(isThenable(work) ? () => work : (work as Callable), undefined, [], done);
}

/**
 * Turns the outcome of a task or a promise into a value, and so never fails.
 * @param work A task, which is called as `(callback)`, or a promise.
 * @returns `{ ok: true, value }` or `{ ok: false, error }`.
 * @example
 * await async.settle((callback) => callback('refused')); // => { ok: false, error: 'refused' }
 */
export function settle<Result>(work: Work<Result>): Promise<Settled<Result>>;
export function settle<Result>(
  work: Work<Result>,
  callback: (error: null, outcome: Settled<Result>) => void,
): void;
export function settle(work: unknown, callback?: unknown): unknown {
  return finish(defaultPolicy, callback, (done) => {
    check('settle', 'task', work, aTaskOrPromise);
    let ended = false;
    const end = (outcome: Settled<unknown>): void => {
      if (ended) return;
      ended = true;
      done(null, outcome);
    };
    const task = isThenable(work) ? () => work : (work as Callable);
    try {
      if (takesCallback(task, 0)) {
        run(task, (error, ...results) =>
          end(error ? { ok: false, error } : { ok: true, value: oneOrMany(results) }),
        );
      } else {
        // A rejection is reported as it is, where `run` would put an Error around it.
        whenSettled(
          task(),
          (value) => end({ ok: true, value }),
          (error) => end({ ok: false, error }),
        );
      }
    } catch (error) {
      if (ended) throw error;
      end({ ok: false, error });
    }
  });
}

/**
 * Measures how long a task takes.
 * @param work A task, which is called as `(callback)`, or a promise.
 * @returns `{ value, ms }`.
 * @example
 * const { value, ms } = await async.timed(async () => 'done');
 * [value, ms >= 0]; // => ['done', true]
 */
export function timed<Result>(work: Work<Result>): Promise<Timed<Result>>;
export function timed<Result>(work: Work<Result>, callback: OnResult<Timed<Result>>): void;
export function timed(work: unknown, callback?: unknown): unknown {
  return finish(defaultPolicy, callback, (done) => {
    check('timed', 'task', work, aTaskOrPromise);
    const began = now();
    run(work, (error, ...results) =>
      error ? done(error) : done(null, { value: oneOrMany(results), ms: now() - began }),
    );
  });
}
