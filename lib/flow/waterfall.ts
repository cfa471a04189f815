import { adopt, deliver } from '../core/call.js';
import { calledTwice } from '../core/errors.js';
import { typed } from '../core/finish.js';
import { MAX_NESTING } from '../core/nesting.js';
import { listOf, modern, relayed, type Policy } from '../core/policy.js';
import type { Callable, Callback, Rescue } from '../core/types.js';
import type { Waterfall } from './types.js';

export const NOT_AN_ARRAY = 'First argument to waterfall must be an array of functions';
const NOTHING: unknown[] = [];

/** One call of `waterfall`. A single result, the usual case, travels without an array. */
class Fall {
  /** How many steps have answered, which is the position of the one that runs. */
  private position = 0;
  private depth = 0;
  private ended = false;
  /** The arguments of a step that waits for the stack to unwind. */
  private postponed: unknown[] | undefined = undefined;
  /** The steps that returned a thenable and so may answer twice. */
  private contested: boolean[] | undefined = undefined;
  private readonly answer = answerFor(this);

  constructor(
    private readonly policy: Policy,
    private readonly steps: Callable[],
    private readonly done: Callback,
    private readonly rescue: Rescue | undefined,
  ) {}

  /** Takes the answer of a step. Its whole `outcome` is given when that is not just an error and a value. */
  accept(position: number, error: unknown, value: unknown, outcome: unknown[] | undefined): void {
    if (position !== this.position) {
      if (this.contested?.[position]) return;
      throw calledTwice(error);
    }
    this.position++;
    if (this.ended || (error === false && this.policy.falseCancels)) return;
    if (error || this.position === this.steps.length) {
      const { done } = this;
      this.ended = true;
      return outcome ? done(...relayed(this.policy, outcome)) : done(error, value);
    }
    this.proceed(value, outcome && (outcome.length > 1 ? outcome.slice(1) : NOTHING));
  }

  /** Runs the next step with `value`, or else with the list `values`. */
  proceed(value: unknown, values: unknown[] | undefined): void {
    if (this.depth >= MAX_NESTING) return void (this.postponed = values ?? [value]);
    this.runStep(value, values);
    while (this.postponed && !this.depth) {
      const args = this.postponed;
      this.postponed = undefined;
      this.runStep(undefined, args);
    }
  }

  private runStep(value: unknown, values: unknown[] | undefined): void {
    const { position } = this;
    const step = this.steps[position];
    const count = values ? values.length : 1;
    const callback = this.answer.bind(position);
    this.depth++;
    try {
      if (this.policy.isAsync(step, count)) deliver(values ? step(...values) : step(value), callback);
      else {
        const returned = !values ? step(value, callback) : count ? step(...values, callback) : step(callback);
        if (adopt(returned, step, count, callback)) (this.contested ??= [])[position] = true;
      }
    } catch (thrown) {
      if (!this.rescue || this.ended) throw thrown;
      this.ended = true;
      this.rescue(thrown);
    } finally {
      this.depth--;
    }
  }
}

function answerFor(fall: Fall): (this: number, error?: unknown, value?: unknown) => void {
  return function (error, value) {
    // A rest parameter would cost an array for every step.
    fall.accept(
      this,
      error,
      value,
      arguments.length === 2 ? undefined : listOf.apply(fall, arguments as never),
    );
  };
}

export function makeWaterfall(policy: Policy): Waterfall {
  function run(steps: Callable[], done: Callback, rescue?: Rescue): void {
    if (!Array.isArray(steps)) done(new Error(NOT_AN_ARRAY));
    else if (!steps.length) done();
    else new Fall(policy, steps, done, rescue).proceed(undefined, NOTHING);
  }
  const promiseOf = (steps: Callable[]): Promise<unknown> =>
    policy.promise((done, rescue) => run(steps, done, rescue));
  return typed((steps: Callable[], callback: unknown) =>
    typeof callback === 'function' ? run(steps, callback as Callback) : promiseOf(steps),
  );
}

/**
 * Runs one step after another, each with the results of the one before, and gives those of the last.
 * @example
 * await async.waterfall([(callback) => callback(null, 2, 3), async (a, b) => a * b]); // => 6
 */
export const waterfall: Waterfall = makeWaterfall(modern);
