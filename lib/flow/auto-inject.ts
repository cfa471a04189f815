import { invoke } from '../core/call.js';
import { typed } from '../core/finish.js';
import { hasKey, mapObject } from '../core/keys.js';
import { modern, type Policy } from '../core/policy.js';
import type { Callable, Callback, Keyed } from '../core/types.js';
import { auto } from './auto.js';
import { isUsualCallbackName, readParameters } from '../core/parameters.js';
import type { AutoInject } from './types.js';

function dependenciesOf(policy: Policy, tasks: Keyed, name: string, task: Callable): string[] {
  const isAsync = policy.isAsync(task, task?.length);
  const source = String(task);
  const names = /\{\s*\[native code\]\s*\}$/.test(source) ? undefined : readParameters(source);
  if (!names) {
    if (task.length === (isAsync ? 0 : 1)) return [];
    throw new Error(`could not parse args in autoInject\nSource:\n${source}`);
  }
  // A last parameter that names another task belongs to a function that returns a promise.
  const last = names[names.length - 1];
  const endsInDependency = isAsync || (last !== name && hasKey(tasks, last) && !isUsualCallbackName(last));
  if (!endsInDependency && task.length === 1) return [];
  const dependencies = endsInDependency ? names : names.slice(0, -1);
  if (!isAsync && !names.length && /^function/.test(source) && !/\breturn\b/.test(source)) {
    throw new Error('autoInject task functions require explicit parameters.');
  }
  if (!task.length && !dependencies.every((dependency) => hasKey(tasks, dependency))) return [];
  if (dependencies.some((dependency) => /^[{[.]/.test(dependency))) {
    throw new TypeError(
      `autoInject: task ${name} must name each dependency in a plain parameter, or list them in an array`,
    );
  }
  return dependencies;
}

export function makeAutoInject(policy: Policy, runGraph: unknown): AutoInject {
  return typed((tasks: Keyed, callback: unknown) => {
    const graph = mapObject(tasks, (definition, name) => {
      const listed = Array.isArray(definition);
      const task = (listed ? definition[definition.length - 1] : definition) as Callable;
      const dependencies = listed
        ? (definition.slice(0, -1) as string[])
        : dependenciesOf(policy, tasks, name, task);
      if (!dependencies.length) return task;
      const inject = (results: Keyed, done: Callback): void =>
        invoke(
          policy,
          task,
          undefined,
          dependencies.map((dependency) => results[dependency]),
          done,
        );
      return [...dependencies, inject];
    });
    return (runGraph as Callable)(graph, callback);
  });
}

/**
 * `auto`, with each task's dependencies read from the names of its parameters.
 * Code that is minified lists them before the function instead: `['user', (user) => …]`.
 * @example
 * const results = await async.autoInject({ price: async () => 10, tax: async (price) => price / 5 });
 * results; // => { price: 10, tax: 2 }
 */
export const autoInject: AutoInject = makeAutoInject(modern, auto);
