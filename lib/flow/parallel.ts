import { callTask } from '../core/call.js';
import { typed } from '../core/finish.js';
import { formOf, iterate, type Family, type Form, type LoopPolicy } from '../core/forms.js';
import { parallelForm, seriesForm } from '../core/makers.js';
import { setKey } from '../core/keys.js';
import { oneOrMany } from '../core/policy.js';
import type { Limit } from '../core/public-types.js';
import type { Callable, Keyed } from '../core/types.js';
import { mapping } from '../collections/map.js';
import type { Parallel, Series } from './types.js';

export const running: Family<Keyed> = {
  takes: 0,
  begin(loop) {
    if (loop.names || loop.reader) loop.kept = {};
    else loop.list = new Array(loop.itemCount);
  },
  invoke: (loop, task, _index, callback) => callTask(loop.form.policy, task as Callable, callback),
  pack: oneOrMany,
  keep(loop, value, index) {
    setKey(loop.kept, loop.keyOf(index), value);
  },
  report: (done, error, loop) => (loop.list ? mapping.report(done, error, loop) : done(error, loop.kept)),
};

/** Makes a function of `(tasks, callback)`. */
export function overTasks<Signature, Results>(form: Form<Results>): Signature {
  return typed((tasks: unknown, callback: unknown) => iterate(form, tasks, 0, undefined, callback));
}

export function makeParallelLimit<L>(loops?: LoopPolicy): Parallel<[limit: L]> {
  const form = formOf('parallelLimit', running, loops);
  return typed((tasks: unknown, limit: unknown, callback: unknown) =>
    iterate(form, tasks, limit, undefined, callback),
  );
}

/**
 * Runs all tasks at once, and gives their results as an array for an array and an object for an object.
 * @example
 * await async.parallel({ a: async () => 1, b: (callback) => callback(null, 2) }); // => { a: 1, b: 2 }
 */
export const parallel: Parallel = overTasks(parallelForm('parallel', running));

/**
 * `parallel`, at most `limit` tasks at a time.
 * @example
 * await async.parallelLimit([async () => 1, async () => 2, async () => 3], 2); // => [1, 2, 3]
 */
export const parallelLimit: Parallel<[limit: Limit]> = makeParallelLimit();

/**
 * Runs one task after another, and gives their results as `parallel` does.
 * @example
 * await async.series([async () => 'first', (callback) => callback(null, 'second')]); // => ['first', 'second']
 */
export const series: Series = overTasks(seriesForm('series', running));
