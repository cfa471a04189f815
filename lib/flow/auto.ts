import { callTask, callWith } from '../core/call.js';
import { aLimit, check, isOptions } from '../core/check.js';
import { finish, typed } from '../core/finish.js';
import { formOf, modernLoops, type Family, type LoopPolicy } from '../core/forms.js';
import { mapObject, setKey } from '../core/keys.js';
import { Loop } from '../core/loop.js';
import { MAX_NESTING } from '../core/nesting.js';
import { oneOrMany } from '../core/policy.js';
import type { Keyed } from '../core/types.js';
import { readGraph, type Complaints, type Node } from './graph.js';
import type { Auto } from './types.js';

const complaints: Complaints = {
  missing: (task, dependency, dependencies) =>
    `async.auto task \`${task}\` has a non-existent dependency \`${String(dependency)}\` in ${dependencies.join(', ')}`,
  cycle: 'async.auto cannot execute tasks due to a recursive dependency',
};

/** The loop goes through `ready`, which grows as tasks succeed. */
interface Progress {
  ready: Node[];
  values: Keyed;
  failure: { name: string; value: unknown } | undefined;
}

/** The results beside an error are a copy, which tasks that end later leave alone. */
export function withFailure(values: Keyed, name: string, value: unknown): Keyed {
  const copy = mapObject(values, (result) => result);
  setKey(copy, name, value);
  return copy;
}

const resolving: Family<Progress> = {
  takes: 0,
  invoke({ form, kept: results }, _task, index, callback) {
    const { run, takesResults } = results.ready[index];
    return takesResults
      ? callWith(form.policy, run, results.values, callback)
      : callTask(form.policy, run, callback);
  },
  pack: oneOrMany,
  keep(loop, value, index, _task, error) {
    const { ready, values } = loop.kept;
    const { name, dependents } = ready[index];
    if (error === false && loop.form.policy.falseCancels) return;
    if (error) return void (loop.kept.failure ??= { name, value });
    setKey(values, name, value);
    for (const dependent of dependents) if (!--dependent.blockers) makeReady(loop, dependent);
  },
  report(done, error, { kept: { values, failure } }) {
    done(error, error && failure ? withFailure(values, failure.name, failure.value) : values);
  },
};

function makeReady(loop: Loop<Progress>, node: Node): void {
  loop.kept.ready.push(node);
  loop.itemCount = loop.names!.push(node.name);
}

/** No concurrency, or 0, means all at once. */
export function readConcurrency(concurrency: unknown): unknown {
  if (concurrency) check('auto', 'concurrency', concurrency, aLimit);
  return concurrency || Infinity;
}

export function makeAuto<L>(loops: LoopPolicy, limitOf = readConcurrency): Auto<L> {
  const form = formOf('auto', resolving, loops);
  return typed((tasks: Keyed, concurrency: unknown, callback: unknown) => {
    if (typeof concurrency === 'function') [concurrency, callback] = [undefined, concurrency];
    const limit = limitOf(concurrency);
    const nodes = readGraph(tasks, complaints);
    return finish(form.policy, callback, (done, rescue) => {
      if (!nodes.length && !isOptions(limit)) return done(null);
      const progress: Progress = { ready: [], values: {}, failure: undefined };
      const loop = new Loop(form, tasks, undefined as never, progress, done, rescue);
      loop.names = [];
      loop.depthLimit = MAX_NESTING;
      for (const node of nodes) if (!node.blockers) makeReady(loop, node);
      form.runner(loop, limit, nodes.length);
    });
  });
}

/**
 * Runs each task as soon as those that it names have succeeded, and gives all results by name.
 * A limit or options may come before the callback.
 * @example
 * const results = await async.auto({
 *   user: async () => 'Ada',
 *   greeting: ['user', async ({ user }) => `Hello, ${user}`],
 * });
 * results.greeting; // => 'Hello, Ada'
 */
export const auto: Auto = makeAuto(modernLoops, (concurrency) =>
  isOptions(concurrency) ? { concurrency: Infinity, ...concurrency } : readConcurrency(concurrency),
);
