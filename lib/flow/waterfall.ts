import { adopt, callTask, callWith, deliver, guard, refuseRepeat, type Receive } from '../core/call.js';
import { finish, typed } from '../core/finish.js';
import { Nesting } from '../core/nesting.js';
import { modern, relayed, type Policy } from '../core/policy.js';
import type { Callable, Done } from '../core/types.js';
import type { Waterfall } from './types.js';

const NO_RESULTS: unknown[] = [];

function runSteps(policy: Policy, steps: Callable[], done: Done): void {
  const nesting = new Nesting(done);
  let started = 0;
  // What the next step is given. A single result, the usual case, travels without an array.
  let result: unknown;
  let results: unknown[] | undefined = NO_RESULTS;

  const receive: Receive = (error, value, _index, _step, outcome) => {
    if (error === false && policy.falseCancels) return;
    if (error || started === steps.length)
      return outcome ? done(...relayed(policy, outcome)) : done(error, value);
    result = value;
    results = outcome && (outcome.length > 1 ? outcome.slice(1) : NO_RESULTS);
    nesting.run(startStep);
  };

  function startStep(): void {
    const step = steps[started];
    const callback = guard(receive, started++, step, refuseRepeat);
    const args = results;
    if (!args) callWith(policy, step, result, callback);
    else if (!args.length) callTask(policy, step, callback);
    else if (policy.isAsync(step, args.length)) deliver(step(...args), callback, policy);
    else adopt(policy, step(...args, callback), step, args.length, callback);
  }

  nesting.run(startStep);
}

/** `run` is given a list that has at least one step. */
export function makeWaterfall(policy: Policy, run = runSteps): Waterfall {
  return typed(function (steps: Callable[], callback: unknown) {
    return finish(policy, callback, (done) => {
      if (!Array.isArray(steps)) done(new Error('First argument to waterfall must be an array of functions'));
      else if (!steps.length) done();
      else run(policy, steps, done);
    });
  });
}

/**
 * Runs one step after another, each with the results of the one before, and gives those of the last.
 * @example
 * await async.waterfall([(callback) => callback(null, 2, 3), async (a, b) => a * b]); // => 6
 */
export const waterfall: Waterfall = makeWaterfall(modern);
