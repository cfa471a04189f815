import { invoke } from '../core/call/call.js';
import { wrapperOf } from '../core/call/finish.js';
import { oneOrMany } from '../core/call/outcome.js';
import { mapObject } from '../core/platform/keys.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import type { Dictionary, Task } from '../core/public-types.js';
import type { Callable, UserFunction } from '../core/types.js';
import type { AllReflected, Reflect, ReflectAll, Reflected, Reflection, Wrappable } from './types.js';

type Describe = (error?: unknown, ...results: unknown[]) => Reflection<unknown, unknown>;

export const describeBoth: Describe = (error, ...results) => ({
  ...(error ? { error } : {}),
  ...(results.length ? { value: oneOrMany(results) } : {}),
});

export function makeReflect(policy: Policy, describe: Describe): Reflect {
  return function (fn: UserFunction) {
    policy.isAsync(fn, 0);
    return wrapperOf(policy, fn, (self, args, done) =>
      invoke(policy, fn, self, args, (...outcome) => done(null, describe(...outcome))),
    );
  };
}

export function makeReflectAll(reflectOne: Reflect): ReflectAll {
  const convert = (task: unknown): Callable => reflectOne(task as Wrappable) as Callable;
  function reflectAll<Tasks extends readonly [] | readonly Wrappable[] | Dictionary<Wrappable>>(
    tasks: Tasks,
  ): AllReflected<Tasks>;
  function reflectAll<Result, E = Error>(tasks: readonly Task<Result, E>[]): Reflected<[], Result, E>[];
  function reflectAll(tasks: object): object {
    return Array.isArray(tasks) ? tasks.map(convert) : mapObject(tasks, convert);
  }
  return reflectAll;
}

/**
 * Wraps `fn` so that it always succeeds, with `{ value }` or `{ error }`.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * await async.reflect((callback) => callback('refused'))(); // => { error: 'refused' }
 */
export const reflect: Reflect = makeReflect(defaultPolicy, describeBoth);

/**
 * Applies `reflect` to several tasks.
 * @param tasks An array or an object of tasks.
 * @returns The wrapped tasks, in the same shape.
 * @example
 * const tasks = async.reflectAll([async () => 1, (callback) => callback('refused')]);
 * await async.parallel(tasks); // => [{ value: 1 }, { error: 'refused' }]
 */
export const reflectAll: ReflectAll = makeReflectAll(reflect);
