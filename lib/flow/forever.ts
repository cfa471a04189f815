import { invoke } from '../core/call/call.js';
import { attempt, finish } from '../core/call/finish.js';
import { guarded, refuseRepeat, type OnRepeat } from '../core/call/guard.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import { nextTurn, YieldCounter } from '../core/schedule/pace.js';
import type { Callable, Done, UserFunction } from '../core/types.js';
import type { Forever } from './types.js';

function runForever(policy: Policy, task: Callable, done: Done, onSecondEnd: OnRepeat): void {
  const fail = guarded(done, onSecondEnd);
  const yieldCounter = new YieldCounter(!policy.yields);
  let goesOn = true;

  function next(error: unknown): void {
    if (error) fail(error);
    else if (!goesOn || (error === false && policy.falseCancels)) return;
    else if (yieldCounter.mustYield()) nextTurn(round);
    else round();
  }

  function round(): void {
    let hasReturned = false;
    const callback = (error: unknown): void =>
      void (hasReturned ? next(error) : policy.defer(() => next(error)));
    goesOn = attempt(done, () => invoke(policy, task, undefined, [], callback));
    hasReturned = true;
  }

  round();
}

export function makeForever(policy: Policy, onSecondEnd = refuseRepeat): Forever {
  return function (task: UserFunction, callback?: UserFunction) {
    return finish(policy, callback, (done) => runForever(policy, task, done, onSecondEnd));
  };
}

/**
 * Runs `task` again and again until it fails.
 * @param task Called as `(callback)` in each round.
 * @returns None. The call only ever ends with an error.
 * @example
 * let rounds = 0;
 * const poll = (next) => next(++rounds === 3 ? new Error('closed') : null);
 * await async.forever(poll).catch((error) => error.message); // => 'closed'
 */
export const forever: Forever = makeForever(defaultPolicy);
