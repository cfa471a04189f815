import { adopt, callTask, callWith, follow } from '../core/call.js';
import { guard, refuseRepeat, type Receiver } from '../core/guard.js';
import { typed } from '../core/finish.js';
import { Nesting } from '../core/nesting.js';
import { modern, relayed, type Policy } from '../core/policy.js';
import type { Callable, Done } from '../core/types.js';
import type { Waterfall } from './types.js';

const NO_RESULTS: unknown[] = [];

/** One call of `waterfall`. */
class Fall implements Receiver<unknown> {
  readonly onRepeat = refuseRepeat;
  private readonly nesting = new Nesting(this.done);
  private started = 0;
  // What the next step is given. A single result, the usual case, travels without an array.
  private result: unknown = undefined;
  private results: unknown[] | undefined = NO_RESULTS;

  constructor(
    private readonly policy: Policy,
    private readonly steps: Callable[],
    private readonly done: Done,
  ) {}

  proceed(): void {
    const { nesting } = this;
    if (!nesting.enter()) return nesting.postpone((fall) => fall.startStep(), this);
    try {
      this.startStep();
    } catch (thrown) {
      nesting.fail(thrown);
    } finally {
      nesting.leave();
    }
  }

  private startStep(): void {
    const { policy, results } = this;
    const step = this.steps[this.started];
    const callback = guard(this, this.started++, step);
    if (!results) callWith(policy, step, this.result, callback);
    else if (!results.length) callTask(policy, step, callback);
    else if (policy.isAsync(step, results.length))
      follow(policy, step(...results), step, results.length, callback);
    else adopt(policy, step(...results, callback), step, results.length, callback);
  }

  receive(error: unknown, result: unknown, _step: unknown, outcome: unknown[] | undefined): void {
    const { policy, done } = this;
    if (error === false && policy.falseCancels) return;
    if (error || this.started === this.steps.length) {
      return outcome ? done(...relayed(policy, outcome)) : done(error, result);
    }
    this.result = result;
    this.results = outcome && (outcome.length > 1 ? outcome.slice(1) : NO_RESULTS);
    this.proceed();
  }
}

function runSteps(policy: Policy, steps: Callable[], done: Done): void {
  new Fall(policy, steps, done).proceed();
}

/** `run` is given a list that has at least one step. */
export function makeWaterfall(policy: Policy, run = runSteps): Waterfall {
  function start(steps: Callable[], done: Done): void {
    if (!Array.isArray(steps)) done(new Error('First argument to waterfall must be an array of functions'));
    else if (!steps.length) done();
    else run(policy, steps, done);
  }
  const withoutCallback = (steps: Callable[]): unknown =>
    policy.withoutCallback((done) => start(steps, done));
  return typed(function (steps: Callable[], callback: unknown) {
    return typeof callback === 'function' ? start(steps, callback as Done) : withoutCallback(steps);
  });
}

/**
 * Runs one step after another, each with the results of the one before, and gives those of the last.
 * @example
 * await async.waterfall([(callback) => callback(null, 2, 3), async (a, b) => a * b]); // => 6
 */
export const waterfall: Waterfall = makeWaterfall(modern);
