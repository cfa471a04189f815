import { invoke } from '../core/call/call.js';
import { typed, wrapperOf } from '../core/call/finish.js';
import { mapObject } from '../core/platform/keys.js';
import { oneOrMany } from '../core/call/outcome.js';
import { modern, type Policy } from '../core/policy.js';
import type { Callable } from '../core/types.js';
import type { Reflect, ReflectAll, Reflection } from './types.js';

type Describe = (error?: unknown, ...results: unknown[]) => Reflection<unknown, unknown>;

export const describeBoth: Describe = (error, ...results) => ({
  ...(error ? { error } : {}),
  ...(results.length ? { value: oneOrMany(results) } : {}),
});

export function makeReflect(policy: Policy, describe: Describe): Reflect {
  return typed(function (fn: Callable) {
    policy.isAsync(fn, 0);
    return wrapperOf(policy, fn, (self, args, done) =>
      invoke(policy, fn, self, args, (...outcome) => done(null, describe(...outcome))),
    );
  });
}

export function makeReflectAll(reflectOne: Reflect): ReflectAll {
  const convert = (task: unknown): unknown => (reflectOne as Callable)(task);
  return typed(function (tasks: object) {
    return Array.isArray(tasks) ? tasks.map(convert) : mapObject(tasks, convert);
  });
}

/**
 * Wraps `fn` so that it always succeeds, with `{ value }` or `{ error }`.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * await async.reflect((callback) => callback('refused'))(); // => { error: 'refused' }
 */
export const reflect: Reflect = makeReflect(modern, describeBoth);

/**
 * Applies `reflect` to several tasks.
 * @param tasks An array or an object of tasks.
 * @returns The wrapped tasks, in the same shape.
 * @example
 * const tasks = async.reflectAll([async () => 1, (callback) => callback('refused')]);
 * await async.parallel(tasks); // => [{ value: 1 }, { error: 'refused' }]
 */
export const reflectAll: ReflectAll = makeReflectAll(reflect);
