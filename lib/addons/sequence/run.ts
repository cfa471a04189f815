import { mapLimit } from '../../collections/map.js';
import { callAnyStyle } from '../../core/call/any-style.js';
import { oneOrMany } from '../../core/call/outcome.js';
import { toPromise } from '../../core/call/promise.js';
import { check } from '../../core/check.js';
import { asError, withCause } from '../../core/errors.js';
import { setKey } from '../../core/platform/keys.js';
import { declaredBy, upToCallback } from '../../core/style/style.js';
import type { Callable, Keyed } from '../../core/types.js';
import { auto } from '../../flow/auto.js';
import { runningCoroutines } from '../fp/coroutine.js';
import { HALT, type Control } from './control.js';
import {
  addStep,
  isJumping,
  jumpTo,
  nextPosition,
  removeStep,
  resultOf,
  resultsInside,
  type Frame,
  type Series,
} from './frame.js';
import {
  aRoundCount,
  graphOf,
  plan,
  planStep,
  type Definition,
  type Step,
  type StepReference,
} from './plan.js';
import { drained } from './streams.js';
import type { HookEvent, HookName, RunOptions, StepContext } from './types.js';

function stepError(path: Frame['path'], cause: unknown): Error {
  const { message, code } = asError(cause) as Error & { code?: unknown };
  const error = new Error(
    `sequence: step ${path.map((step) => JSON.stringify(step)).join(' > ')} failed: ${message}`,
  );
  return Object.assign(
    withCause(error, cause),
    { step: path[path.length - 1], path },
    code === undefined ? {} : { code },
  );
}

/** One run of a sequence. */
export class Run {
  private readonly names = new Set<string>();
  private readonly state: Keyed;
  private latest: unknown;
  private stepsRun = 0;
  private repetitionsRun = 0;
  /** How many steps will have run when the run is to end. */
  private lastStep = Infinity;
  /** The steps that were added from outside, and wait for the end of the outermost round. */
  private readonly appended: Step[] = [];

  constructor(
    private readonly control: Control,
    private readonly input: unknown,
    private readonly options: RunOptions,
  ) {
    this.state = options.state ?? {};
    this.latest = input;
  }

  async toEnd(definition: Definition): Promise<unknown> {
    const { control } = this;
    const frame: Frame = {
      series: undefined,
      results: resultsInside(undefined),
      path: [],
      round: 0,
      index: undefined,
      own: this.state,
      hooks: [],
    };
    let planned: Definition | undefined;
    const rounds = async (): Promise<void> => {
      planned = plan(definition, this.names);
      await control.proceed();
      await this.tell([planned.hooks], 'beforeRun', frame, { value: this.input });
      let value = await this.runRounds(planned, this.input, frame);
      // Steps may have been added while the last hooks ran.
      while (this.appended.length)
        value = await this.runSeries([], value, { ...frame, hooks: [planned.hooks] });
      control.conclude({ value });
    };
    try {
      await Promise.race([rounds(), control.aborted]);
    } catch (error) {
      if (error !== HALT) control.conclude({ error: error || asError(error) });
    }
    control.close();
    const { error, value } = { value: this.latest, ...control.outcome };
    try {
      if (planned)
        await this.tell([planned.hooks], 'afterRun', frame, error ? { value: undefined, error } : { value });
    } catch (hookError) {
      if (!error) throw hookError;
      throw withCause(
        new Error(`sequence: afterRun failed (${String(hookError)}) after the run had failed`),
        error,
      );
    }
    if (error) throw error;
    return value;
  }

  /** Adds a step from outside, to come after the last of this round. */
  append(step: Step): void {
    if (this.control.outcome) throw new Error('sequence: add() came after the end of the run');
    this.appended.push(planStep(step, this.names));
  }

  private async runRounds(definition: Definition, value: unknown, around: Frame): Promise<unknown> {
    const hooks = [...around.hooks, definition.hooks];
    const isOutermost = !around.path.length;
    for (let round = 0; round < definition.rounds && !isJumping(around.series); round++) {
      await this.control.proceed();
      const frame = { ...around, hooks };
      if (isOutermost || definition.rounds > 1) frame.round = round;
      if (isOutermost) frame.results = resultsInside(undefined);
      await this.tell([definition.hooks], 'beforeRound', frame, { value });
      value = await this.runSeries(definition.steps, value, frame);
      await this.tell([definition.hooks], 'afterRound', frame, { value });
    }
    return value;
  }

  private async runSeries(steps: Step[], value: unknown, frame: Frame): Promise<unknown> {
    const series: Series = {
      steps: steps.slice(),
      results: [],
      position: 0,
      added: 0,
      jump: undefined,
      outer: frame.series,
    };
    const hasMore = (): boolean => {
      if (!frame.path.length) series.steps.push(...this.appended.splice(0));
      return series.position < series.steps.length && !isJumping(series.outer);
    };
    while (hasMore()) {
      const { position } = series;
      value = series.results[position] = await this.runStep(series.steps[position], position, value, {
        ...frame,
        series,
        group: undefined,
      });
      series.position = nextPosition(series);
      series.jump = undefined;
      series.added = 0;
    }
    return value;
  }

  private async runGroup(
    { steps, hooks }: Definition,
    step: Step,
    value: unknown,
    around: Frame,
  ): Promise<unknown> {
    const frame = { ...around, hooks: [...around.hooks, hooks] };
    const results: unknown[] = [];
    const graph = graphOf(steps, (position) => async () => {
      if (isJumping(frame.series)) return;
      const group = { steps, results, position };
      results[position] = await this.runStep(steps[position], position, value, { ...frame, group });
    });
    const concurrency = step.options.concurrency ?? Infinity;
    await (auto as Callable)(graph, { concurrency, errors: 'wait' });
    const shaped = (steps.some((member) => member.name !== undefined) ? {} : []) as Keyed;
    steps.forEach((member, position) => setKey(shaped, member.name ?? position, results[position]));
    return shaped;
  }

  private async runStep(step: Step, position: number, value: unknown, around: Frame): Promise<unknown> {
    const label = step.name ?? position;
    const frame = { ...around, path: [...around.path, label] };
    const { when, delay, times = 1 } = step.options;
    await this.control.proceed();
    if (when && !(await this.call(when as Callable, value, frame))) return value;
    await this.tell(frame.hooks, 'beforeStep', frame, { step: label, value });
    try {
      for (let index = 0; index < times && !isJumping(frame.series); index++) {
        if (delay) await this.control.wait(delay);
        value = await this.runItems(
          step,
          value,
          step.options.times === undefined ? frame : { ...frame, index },
        );
        this.repetitionsRun++;
        await this.tell(frame.hooks, 'afterRepetition', frame, {
          step: label,
          value,
          repetitions: index + 1,
        });
      }
    } catch (error) {
      if (error !== HALT)
        await this.tell(frame.hooks, 'afterStep', frame, { step: label, value: undefined, error });
      throw error;
    }
    if (step.name !== undefined) frame.results.byName.set(step.name, value);
    if (++this.stepsRun >= this.lastStep) this.control.conclude({ value });
    await this.tell(frame.hooks, 'afterStep', frame, { step: label, value });
    return value;
  }

  private async runItems(step: Step, value: unknown, frame: Frame): Promise<unknown> {
    const { each, concurrency = 1 } = step.options;
    if (!each) return this.runBody(step, value, frame);
    const items =
      each === true
        ? value
        : typeof each === 'function'
          ? await this.call(each as Callable, value, frame)
          : each;
    let index = 0;
    const runItem = async (item: unknown): Promise<unknown> =>
      this.runBody(step, item, { ...frame, index: index++, own: {}, results: resultsInside(frame.results) });
    try {
      if (typeof items !== 'object' || !items) throw new TypeError('option each needs a collection');
      return await mapLimit(
        items as unknown[],
        { concurrency: step.isGroup ? 1 : concurrency, errors: 'wait' },
        runItem,
      );
    } catch (error) {
      // An item's failure has concluded the run already. Anything else comes from the collection.
      throw this.control.outcome ? error : this.failure(frame, error);
    }
  }

  private async runBody(step: Step, value: unknown, frame: Frame): Promise<unknown> {
    const { body } = step;
    if (typeof body === 'function')
      return (this.latest = await this.call(runningCoroutines(body), value, frame, drained));
    return step.isGroup ? this.runGroup(body, step, value, frame) : this.runRounds(body, value, frame);
  }

  /** Calls a user's function with as many of `(value, context)` as it declares. */
  private call(
    fn: Callable,
    value: unknown,
    frame: Frame,
    finish = (result: unknown): unknown => result,
  ): Promise<unknown> {
    return this.control.occupy(async () => {
      const args = upToCallback(fn, declaredBy(fn) > 1 ? [value, this.contextAt(frame)] : [value]);
      try {
        return await new Promise((resolve, reject) => {
          // A stream must be listened to in the tick in which it is made, or its first error would be uncaught.
          callAnyStyle(fn, this.options.context, args, (error, ...results) =>
            error ? reject(error) : resolve(finish(oneOrMany(results))),
          );
        });
      } catch (error) {
        throw this.failure(frame, error);
      }
    });
  }

  private failure(frame: Frame, cause: unknown): Error {
    const error = stepError(frame.path, cause);
    this.control.conclude({ error });
    return error;
  }

  private contextAt(frame: Frame): StepContext {
    return {
      state: this.state,
      own: frame.own,
      stepsRun: this.stepsRun,
      repetitionsRun: this.repetitionsRun,
      input: this.input,
      round: frame.round,
      index: frame.index,
      signal: this.options.signal,
      result: (step) => resultOf(frame, step, this.names) as never,
      end: (...given) => this.control.conclude(given.length ? { value: given[0] } : {}),
      endAfter: (steps) => {
        check('sequence: endAfter()', 'steps', steps, aRoundCount);
        this.lastStep = this.stepsRun + 1 + steps;
      },
      goto: (target) => jumpTo(frame, target),
      remove: (step) => removeStep(frame, step as StepReference),
      add: (...args: unknown[]) => addStep(frame, args, this.names),
    };
  }

  private async tell(
    levels: Frame['hooks'],
    name: HookName,
    { round }: Frame,
    event: Omit<HookEvent, 'state' | 'round' | 'stepsRun' | 'repetitionsRun'>,
  ): Promise<void> {
    for (const hooks of levels) {
      for (const hook of hooks[name] ?? []) {
        const { state, stepsRun, repetitionsRun } = this;
        const args = upToCallback(hook, [{ state, round, stepsRun, repetitionsRun, ...event }]);
        await toPromise((done) => callAnyStyle(hook, this.options.context, args, done));
      }
    }
  }
}
