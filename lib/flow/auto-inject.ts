import { invoke } from '../core/call/call.js';
import { withOptions } from '../core/iterate/options.js';
import { hasKey, mapObject } from '../core/platform/keys.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import { isPromisified, originOf } from '../core/style/marks.js';
import { sourceOf } from '../core/style/source-text.js';
import { isUsualCallbackName } from '../core/style/style.js';
import type { Callable, Callback, CallPromise, Keyed, UserFunction } from '../core/types.js';
import { makeAuto } from './auto.js';
import type { AutoInject } from './types.js';

const unreadable = (source: string): string => `could not parse args in autoInject\nSource:\n${source}`;

/** Words the error for a task that has no parameter, and so no way to end. */
type ErrorMessage = (source: string) => string;

/** Whether the source of a function without parameters shows that it returns something, which may be a promise. */
const mayReturn = (source: string): boolean => /^\(\s*\)\s*=>|\breturn\b/.test(source);

const unescapedName = ({ name }: { name: string }): string =>
  name.replace(/\\u([\da-f]{4})/gi, (_escape, code: string) => String.fromCharCode(parseInt(code, 16)));

function dependenciesOf(policy: Policy, errorMessage: ErrorMessage, tasks: Keyed, name: string): string[] {
  const given = tasks[name] as Callable;
  policy.isAsync(given, 0);
  const { fn: task, supplied, returnsResult } = originOf(given);
  const isAsync = returnsResult || policy.isAsync(task, Infinity);
  const { text: source, parameters } = sourceOf(task);
  // Its source is that of `util.promisify`, and names no dependency.
  if (isAsync && isPromisified(task)) return [];
  const names = parameters.slice(supplied).map(unescapedName);
  const declared = Math.max(task.length - supplied, 0);
  if (/\{\s*\[(native|ecmascript) code\]\s*\}$/.test(source) || !/\(|=>/.test(source)) {
    if (declared === (isAsync ? 0 : 1) || task !== given) return [];
    throw new Error(unreadable(source));
  }
  // A last parameter that names another task belongs to a function that returns a promise.
  const last = names[names.length - 1];
  const endsInDependency =
    isAsync || (policy.detectsStyle && last !== name && hasKey(tasks, last) && !isUsualCallbackName(last));
  if (!endsInDependency && declared === 1) return [];
  const dependencies = endsInDependency ? names : names.slice(0, -1);
  if (
    !isAsync &&
    task === given &&
    !declared &&
    !names.length &&
    !(policy.detectsStyle && mayReturn(source))
  ) {
    throw new Error(errorMessage(source));
  }
  // Inside a wrapper, a parameter that names no task is one that the function can do without.
  if ((!declared || task !== given) && !dependencies.every((dependency) => hasKey(tasks, dependency)))
    return [];
  if (dependencies.some((dependency) => /^[{[.]/.test(dependency))) {
    throw new TypeError(
      `autoInject: task ${name} must name each dependency in a plain parameter, or list them in an array`,
    );
  }
  return dependencies;
}

export function makeAutoInject(
  policy: Policy,
  runGraph: (tasks: Keyed, callback?: UserFunction) => CallPromise,
  errorMessage = unreadable,
): AutoInject {
  return function (given: object, callback?: UserFunction) {
    const tasks = given as Keyed;
    const graph = mapObject(tasks, (definition, name) => {
      const listed = Array.isArray(definition);
      const task = (listed ? definition[definition.length - 1] : definition) as Callable;
      const dependencies = listed
        ? (definition.slice(0, -1) as string[])
        : dependenciesOf(policy, errorMessage, tasks, name);
      if (!dependencies.length) return task;
      const inject = (results: Keyed, done: Callback): void =>
        void invoke(
          policy,
          task,
          undefined,
          dependencies.map((dependency) => results[dependency]),
          done,
        );
      return [...dependencies, inject];
    });
    return runGraph(graph, callback);
  };
}

/**
 * The same as `auto`, but reads each task's dependencies from the names of its parameters.
 * @param tasks An object of functions `(...dependencies, callback)`. Code that is minified must list the names
 * first: `['user', (user, callback) => …]`.
 * @returns An object with the result of each task under its name.
 * @example
 * const results = await async.autoInject({ price: async () => 10, tax: async (price) => price / 5 });
 * results; // => { price: 10, tax: 2 }
 */
export const autoInject: AutoInject = makeAutoInject(defaultPolicy, makeAuto(defaultPolicy, withOptions));
