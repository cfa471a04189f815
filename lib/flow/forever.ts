import { guarded, invoke } from '../core/call.js';
import { soon } from '../core/defer.js';
import { attempt, finish, typed } from '../core/finish.js';
import { mustYield, nextTurn } from '../core/pace.js';
import { modern, type Policy } from '../core/policy.js';
import type { Callable } from '../core/types.js';
import type { Forever } from './types.js';

export function makeForever(policy: Policy, defer: (task: () => void) => void): Forever {
  return typed((task: Callable, callback: unknown) =>
    finish(policy, callback, (done, rescue) => {
      const fail = guarded(done);
      let crashed = false;

      function next(error: unknown): void {
        if (error) fail(error);
        else if (crashed || (error === false && policy.falseCancels)) return;
        else if (mustYield()) nextTurn(round);
        else round();
      }

      function round(): void {
        let returned = false;
        crashed = !!rescue;
        attempt(rescue, () => {
          invoke(policy, task, undefined, [], (error) => (returned ? next(error) : defer(() => next(error))));
          crashed = false;
        });
        returned = true;
      }

      round();
    }),
  );
}

/**
 * Runs `task` again and again until it fails, and gives that error.
 * @example
 * let rounds = 0;
 * const poll = (next) => next(++rounds === 3 ? new Error('closed') : null);
 * await async.forever(poll).catch((error) => error.message); // => 'closed'
 */
export const forever: Forever = makeForever(modern, soon);
