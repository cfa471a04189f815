import { callTask, callWith, invoke, NO_ARGUMENTS } from '../core/call/call.js';
import { NO_PROMISE } from '../core/call/finish.js';
import { refuseRepeat } from '../core/call/guard.js';
import { Trampoline } from '../core/call/trampoline.js';
import { stoppedWith } from '../core/iterate/stop.js';
import { listOf } from '../core/platform/list.js';
import { defaultPolicy, relayed, type Policy } from '../core/policy.js';
import type { SomeFunction } from '../core/public-types.js';
import type { Callable, CallPromise, Done, UserFunction } from '../core/types.js';
import type { Waterfall } from './types.js';

/** One call of `waterfall`. */
class WaterfallRun {
  private readonly trampoline = new Trampoline(this.done);
  private ended = 0;
  // What the next step is given. A single result, the usual case, travels without an array.
  private onlyResult: unknown = undefined;
  private results: unknown[] | undefined = NO_ARGUMENTS;

  constructor(
    private readonly policy: Policy,
    private readonly steps: Callable[],
    private readonly done: Done,
  ) {}

  proceed(): void {
    const { trampoline } = this;
    if (!trampoline.enter()) return trampoline.postpone((fall) => fall.startStep(), this);
    try {
      this.startStep();
    } catch (thrown) {
      trampoline.fail(thrown);
    } finally {
      trampoline.leave();
    }
  }

  private startStep(): void {
    const { policy, results, ended: index } = this;
    const step = this.steps[index];
    // V8 calls a bound function sooner than a closure that has never run.
    const callback = this.onCallback.bind(this, index);
    if (!results) callWith(policy, step, this.onlyResult, callback);
    else if (!results.length) callTask(policy, step, callback);
    else invoke(policy, step, undefined, results, callback);
  }

  private onCallback(index: number, error?: unknown, result?: unknown): void {
    const { policy, done } = this;
    if (index < this.ended) refuseRepeat(error);
    this.ended++;
    if (error === false && policy.falseCancels) return;
    const last = error ? stoppedWith(error) : undefined;
    if (last) return done(null, ...last);
    const outcome = arguments.length === 3 ? undefined : listOf.apply(null, arguments as never).slice(1);
    if (error || this.ended === this.steps.length)
      return outcome ? done(...relayed(policy, outcome)) : done(error, result);
    this.onlyResult = result;
    this.results = outcome && (outcome.length > 1 ? outcome.slice(1) : NO_ARGUMENTS);
    this.proceed();
  }
}

function runSteps(policy: Policy, steps: Callable[], done: Done): void {
  new WaterfallRun(policy, steps, done).proceed();
}

/** `run` is given a list that has at least one step. */
export function makeWaterfall(policy: Policy, run = runSteps): Waterfall {
  function start(steps: Callable[], done: Done): void {
    if (!Array.isArray(steps)) done(new Error('First argument to waterfall must be an array of functions'));
    else if (!steps.length) done();
    else run(policy, steps, done);
  }
  const withoutCallback = (steps: Callable[]): CallPromise =>
    policy.withoutCallback((done) => start(steps, done));
  /** The public overloads refuse steps that do not fit by a last parameter that nobody can give. */
  function waterfall(steps: readonly SomeFunction[], callback?: UserFunction, ...check: never[]): CallPromise;
  function waterfall(steps: readonly SomeFunction[], callback?: UserFunction): CallPromise {
    if (typeof callback !== 'function') return withoutCallback(steps as Callable[]);
    start(steps as Callable[], callback);
    return NO_PROMISE;
  }
  return waterfall;
}

/**
 * Runs one step after another, and passes each the results of the one before.
 * @param steps An array of functions. Each is called as `(...results, callback)`.
 * @returns The results of the last step.
 * @example
 * await async.waterfall([(callback) => callback(null, 2, 3), async (a, b) => a * b]); // => 6
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * async.waterfall([fail, async () => 'not reached'], (error) => console.log(error.message)); // prints: offline
 */
export const waterfall: Waterfall = makeWaterfall(defaultPolicy);
