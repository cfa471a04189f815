import { firstOnly, invoke } from '../core/call.js';
import { finish, typed } from '../core/finish.js';
import type { Family } from '../core/forms.js';
import { seriesForm } from '../core/makers.js';
import { modern, type Policy } from '../core/policy.js';
import type { Callable } from '../core/types.js';
import { overTasks, running } from './parallel.js';
import type { FirstResult } from './types.js';

export const trying: Family<{ error: unknown; value?: unknown }> = {
  takes: 0,
  invoke: running.invoke as Family['invoke'],
  pack: running.pack,
  begin(loop) {
    loop.kept = { error: null };
  },
  keep(loop, value, _index, _task, error) {
    loop.kept = { error, value };
    return !error;
  },
  report: (done, sourceError, { kept: results }) => done(sourceError || results.error, results.value),
};

export function makeRace(policy: Policy): FirstResult {
  return typed((tasks: Callable[], callback: unknown) =>
    finish(policy, callback, (done) => {
      if (!Array.isArray(tasks))
        return done(new TypeError('First argument to race must be an array of functions'));
      if (!tasks.length) return done();
      const win = firstOnly(done);
      for (const task of tasks.slice()) invoke(policy, task, undefined, [], win);
    }),
  );
}

/**
 * Runs all tasks at once, and gives the outcome of the first to end.
 * @example
 * await async.race([(callback) => setTimeout(callback, 20, null, 'slow'), async () => 'fast']); // => 'fast'
 */
export const race: FirstResult = makeRace(modern);

/**
 * Runs one task after another until one succeeds, and gives its result, or else the last error.
 * @example
 * await async.tryEach([(callback) => callback(new Error('no cache')), async () => 'fetched']); // => 'fetched'
 */
export const tryEach: FirstResult = overTasks(seriesForm('tryEach', trying));
