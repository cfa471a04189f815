import { mapLimit } from '../../collections/map.js';
import { callAnyStyle } from '../../core/call/any-style.js';
import { declaredBy, upToCallback } from '../../core/style/style.js';
import { asError, withCause } from '../../core/errors.js';
import { check } from '../../core/check.js';
import { setKey } from '../../core/platform/keys.js';
import { oneOrMany } from '../../core/call/outcome.js';
import { toPromise } from '../../core/call/promise.js';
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
  type Place,
  type Series,
} from './place.js';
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

function stepError(path: Place['path'], cause: unknown): Error {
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
    const place: Place = {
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
      await this.tell([planned.hooks], 'beforeRun', place, { value: this.input });
      let value = await this.runRounds(planned, this.input, place);
      // Steps may have been added while the last hooks ran.
      while (this.appended.length)
        value = await this.runSeries([], value, { ...place, hooks: [planned.hooks] });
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
        await this.tell([planned.hooks], 'afterRun', place, error ? { value: undefined, error } : { value });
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

  private async runRounds(definition: Definition, value: unknown, around: Place): Promise<unknown> {
    const hooks = [...around.hooks, definition.hooks];
    const isOutermost = !around.path.length;
    for (let round = 0; round < definition.rounds && !isJumping(around.series); round++) {
      await this.control.proceed();
      const place = { ...around, hooks };
      if (isOutermost || definition.rounds > 1) place.round = round;
      if (isOutermost) place.results = resultsInside(undefined);
      await this.tell([definition.hooks], 'beforeRound', place, { value });
      value = await this.runSeries(definition.steps, value, place);
      await this.tell([definition.hooks], 'afterRound', place, { value });
    }
    return value;
  }

  private async runSeries(steps: Step[], value: unknown, place: Place): Promise<unknown> {
    const series: Series = {
      steps: steps.slice(),
      results: [],
      position: 0,
      added: 0,
      jump: undefined,
      outer: place.series,
    };
    const hasMore = (): boolean => {
      if (!place.path.length) series.steps.push(...this.appended.splice(0));
      return series.position < series.steps.length && !isJumping(series.outer);
    };
    while (hasMore()) {
      const { position } = series;
      value = series.results[position] = await this.runStep(series.steps[position], position, value, {
        ...place,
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
    around: Place,
  ): Promise<unknown> {
    const place = { ...around, hooks: [...around.hooks, hooks] };
    const results: unknown[] = [];
    const graph = graphOf(steps, (position) => async () => {
      if (isJumping(place.series)) return;
      const group = { steps, results, position };
      results[position] = await this.runStep(steps[position], position, value, { ...place, group });
    });
    const concurrency = step.options.concurrency ?? Infinity;
    await (auto as Callable)(graph, { concurrency, errors: 'wait' });
    const shaped = (steps.some((member) => member.name !== undefined) ? {} : []) as Keyed;
    steps.forEach((member, position) => setKey(shaped, member.name ?? position, results[position]));
    return shaped;
  }

  private async runStep(step: Step, position: number, value: unknown, around: Place): Promise<unknown> {
    const label = step.name ?? position;
    const place = { ...around, path: [...around.path, label] };
    const { when, delay, times = 1 } = step.options;
    await this.control.proceed();
    if (when && !(await this.call(when as Callable, value, place))) return value;
    await this.tell(place.hooks, 'beforeStep', place, { step: label, value });
    try {
      for (let index = 0; index < times && !isJumping(place.series); index++) {
        if (delay) await this.control.wait(delay);
        value = await this.runItems(
          step,
          value,
          step.options.times === undefined ? place : { ...place, index },
        );
        this.repetitionsRun++;
        await this.tell(place.hooks, 'afterRepetition', place, {
          step: label,
          value,
          repetitions: index + 1,
        });
      }
    } catch (error) {
      if (error !== HALT)
        await this.tell(place.hooks, 'afterStep', place, { step: label, value: undefined, error });
      throw error;
    }
    if (step.name !== undefined) place.results.byName.set(step.name, value);
    if (++this.stepsRun >= this.lastStep) this.control.conclude({ value });
    await this.tell(place.hooks, 'afterStep', place, { step: label, value });
    return value;
  }

  private async runItems(step: Step, value: unknown, place: Place): Promise<unknown> {
    const { each, concurrency = 1 } = step.options;
    if (!each) return this.runBody(step, value, place);
    const items =
      each === true
        ? value
        : typeof each === 'function'
          ? await this.call(each as Callable, value, place)
          : each;
    let index = 0;
    const runItem = async (item: unknown): Promise<unknown> =>
      this.runBody(step, item, { ...place, index: index++, own: {}, results: resultsInside(place.results) });
    try {
      if (typeof items !== 'object' || !items) throw new TypeError('option each needs a collection');
      return await mapLimit(
        items as unknown[],
        { concurrency: step.isGroup ? 1 : concurrency, errors: 'wait' },
        runItem,
      );
    } catch (error) {
      // An item's failure has concluded the run already. Anything else comes from the collection.
      throw this.control.outcome ? error : this.failure(place, error);
    }
  }

  private async runBody(step: Step, value: unknown, place: Place): Promise<unknown> {
    const { body } = step;
    if (typeof body === 'function')
      return (this.latest = await this.call(runningCoroutines(body), value, place, drained));
    return step.isGroup ? this.runGroup(body, step, value, place) : this.runRounds(body, value, place);
  }

  /** Calls a user's function with as many of `(value, context)` as it declares. */
  private call(
    fn: Callable,
    value: unknown,
    place: Place,
    finish = (result: unknown): unknown => result,
  ): Promise<unknown> {
    return this.control.occupy(async () => {
      const args = upToCallback(fn, declaredBy(fn) > 1 ? [value, this.contextAt(place)] : [value]);
      try {
        return await new Promise((resolve, reject) => {
          // A stream must be listened to in the tick in which it is made, or its first error would be uncaught.
          callAnyStyle(fn, this.options.context, args, (error, ...results) =>
            error ? reject(error) : resolve(finish(oneOrMany(results))),
          );
        });
      } catch (error) {
        throw this.failure(place, error);
      }
    });
  }

  private failure(place: Place, cause: unknown): Error {
    const error = stepError(place.path, cause);
    this.control.conclude({ error });
    return error;
  }

  private contextAt(place: Place): StepContext {
    return {
      state: this.state,
      own: place.own,
      stepsRun: this.stepsRun,
      repetitionsRun: this.repetitionsRun,
      input: this.input,
      round: place.round,
      index: place.index,
      signal: this.options.signal,
      result: (step) => resultOf(place, step, this.names) as never,
      end: (...given) => this.control.conclude(given.length ? { value: given[0] } : {}),
      endAfter: (steps) => {
        check('sequence: endAfter()', 'steps', steps, aRoundCount);
        this.lastStep = this.stepsRun + 1 + steps;
      },
      goto: (target) => jumpTo(place, target),
      remove: (step) => removeStep(place, step as StepReference),
      add: (...args: unknown[]) => addStep(place, args, this.names),
    };
  }

  private async tell(
    levels: Place['hooks'],
    name: HookName,
    { round }: Place,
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
