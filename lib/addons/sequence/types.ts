import type {
  AnyFunction,
  AsyncResultCallback,
  Dictionary,
  IterableCollection,
  OnResult,
  Unchecked,
} from '../../core/public-types.js';

/** What a step can read about the run, and the methods that steer it. */
export interface StepContext<State = Dictionary<unknown>> {
  /** Shared by all steps of this run. */
  readonly state: State;
  /** Under `each`, an object for this item alone, which all of its steps share. Elsewhere it is `state`. */
  readonly own: Dictionary<unknown>;
  /** How many steps of this run have ended, nested ones too. */
  readonly stepsRun: number;
  /** The same, with each repetition of a step under `times` counted. */
  readonly repetitionsRun: number;
  /** What the run was started with. */
  readonly input: unknown;
  /** Counted from 0. */
  readonly round: number;
  /** The position of the item or the repetition, under `each` or `times`. */
  readonly index: number | undefined;
  /** Aborts when the run is aborted. */
  readonly signal: AbortSignal | undefined;
  /** An earlier result of this round, by name or by position in the series. -1 is the step before. */
  result<Result = unknown>(step: string | number): Result;
  /** Ends the run after this step, with `value` or else this step's result. */
  end(value?: unknown): void;
  /** Ends the run when this step and so many more have ended. */
  endAfter(steps: number): void;
  /** Goes on at the named step, or so many steps on: 2 skips one, 0 repeats this one, and -1 goes back. */
  goto(target: string | number): void;
  /** Takes out a step that is still to come, in this round only. It is named as for `Sequence.remove`. */
  remove(step: string | number | AnyFunction): void;
  /** Adds a step to come after this one, in this round only. A number first lets so many steps go before it. */
  add(step: StepFunction<Unchecked, unknown, State>, options?: StepOptions<Unchecked, State>): void;
  add(
    later: number,
    ...args: [
      ...named: Named,
      step: StepFunction<Unchecked, unknown, State>,
      options?: StepOptions<Unchecked, State>,
    ]
  ): void;
  add(
    name: string,
    step: StepFunction<Unchecked, unknown, State>,
    options?: StepOptions<Unchecked, State>,
  ): void;
}

export type StepFunction<Value, Returned, State, Passed = unknown, Self = unknown> = (
  this: Self,
  value: Value,
  run: StepContext<State>,
  callback: AsyncResultCallback<Passed>,
) => Returned;

export interface StepOptions<Value = unknown, State = Dictionary<unknown>> {
  /** A step whose test fails is skipped, and passes its value on. */
  when?: StepFunction<Value, unknown, State>;
  /** Milliseconds to wait before the step. */
  delay?: number;
  /** Runs the step this many times, each with the result of the last. */
  times?: number;
  /** Runs the step for each item, and returns the results as an array. `true` means the items of the value. */
  each?: true | IterableCollection<unknown> | StepFunction<Value, unknown, State>;
  /** How many items, or members of a group, run at once. Items go one by one unless this is set; members all at once. */
  concurrency?: number;
  /** In a group: the members that must have ended first, by name or position. -1 is the member before. */
  after?: string | number | readonly (string | number)[];
}

export interface HookEvent<State = Dictionary<unknown>> {
  /** The state that all steps of the run share. */
  state: State;
  /** The round, counted from 0. */
  round: number;
  /** How many steps of this run have ended, nested ones too. */
  stepsRun: number;
  /** The same, with each repetition of a step under `times` counted. */
  repetitionsRun: number;
  /** For `afterRepetition`: how often the step has now run. */
  repetitions?: number;
  /** The step's name, or its position if it has none. */
  step?: string | number;
  /** What goes in, for a hook before, and what came out, for a hook after. */
  value: unknown;
  /** Set for `afterStep` and `afterRun` when they follow a failure. */
  error?: unknown;
}

export type HookName = `${'before' | 'after'}${'Run' | 'Round' | 'Step'}` | 'afterRepetition';

export interface SequenceOptions<Self = unknown> {
  /** What `this` is in steps and hooks. */
  context?: Self;
}

export interface RunOptions<State = Dictionary<unknown>, Self = unknown> extends SequenceOptions<Self> {
  /** Aborting it fails the run with the signal's reason. */
  signal?: AbortSignal;
  /** The state to start from. An empty object if left out. */
  state?: State;
}

interface Completing {
  (): Promise<void>;
  (callback: (error: null) => void): void;
}

export interface RunControls {
  /** Starts no further step, and completes when those that run have ended. */
  pause: Completing;
  /** Ends a pause. */
  resume(): void;
  /** False while it is paused between steps, and once it has ended. */
  isRunning(): boolean;
  /** Adds a step after the last of the current round. */
  add(
    ...args: [
      ...named: Named,
      step: StepFunction<Unchecked, unknown, Unchecked>,
      options?: StepOptions<Unchecked>,
    ]
  ): void;
  /** Ends the run with the latest result once the steps that run have ended, and completes then. */
  stop: Completing;
}

/** The error of a run in which a step failed. */
export interface StepError extends Error {
  /** The step's name, or its position if it has none. */
  step: string | number;
  /** The steps that lead down to it, outermost first. */
  path: (string | number)[];
  /** The error of the step. */
  cause: unknown;
}

type Produced<Passed, Returned> = unknown extends Passed
  ? Returned extends { pipe: unknown }
    ? undefined
    : Returned extends Generator<unknown, infer Result>
      ? [Result] extends [void]
        ? Returned
        : Awaited<Result>
      : Awaited<Returned>
  : Passed;

type Named = [] | [name: string];
type Members<Value, State> =
  | Sequence<Value, unknown, State>
  | readonly StepFunction<Value, unknown, State>[]
  | Dictionary<StepFunction<Value, unknown, State>>;
type Plain<Value, State> = StepOptions<Value, State> & { each?: never; when?: never };
type PerItem<Value, State> = StepOptions<Value, State> & { each: unknown };

export interface Sequence<Input = unknown, Value = Input, State = Dictionary<unknown>, Self = unknown> {
  /** Adds a step: a function, or another sequence. A name may come first. */
  step<Returned, Passed = unknown>(
    step: StepFunction<Value, Returned, State, Passed, Self>,
    options?: Plain<Value, State>,
  ): Sequence<Input, Produced<Passed, Returned>, State, Self>;
  step<Returned, Passed = unknown>(
    name: string,
    step: StepFunction<Value, Returned, State, Passed, Self>,
    options?: Plain<Value, State>,
  ): Sequence<Input, Produced<Passed, Returned>, State, Self>;
  step<Out>(
    ...args: [...named: Named, steps: Nested<Value, Out>, options?: Plain<Value, State>]
  ): Sequence<Input, Out, State, Self>;
  step<Out>(
    ...args: [...named: Named, step: Flexible<Out, State>, options: PerItem<Value, State>]
  ): Sequence<Input, Out[], State, Self>;
  step<Out>(
    ...args: [...named: Named, step: Flexible<Out, State, Value>, options?: StepOptions<Value, State>]
  ): Sequence<Input, Out | Value, State, Self>;
  /** Adds steps that run in parallel, each with the same value. Its result is an object if they have names, or else an array. */
  group<Out = unknown>(
    ...args: [...named: Named, members: Members<Value, State>, options?: StepOptions<Value, State>]
  ): Sequence<Input, Out, State, Self>;
  /** Takes out a step, by its name, its position or its function. Runs that have begun keep it. */
  remove(step: string | number | AnyFunction): Sequence<Input, unknown, State, Self>;
  /** Runs all steps this many times, each round with the result of the last. For ever, if no number is given. */
  loop(rounds?: number): this;
  /** Adds a hook. It may be of any style, and its failure fails the run. */
  on(
    hook: HookName,
    handler: (this: Self, event: HookEvent<State>, callback: AsyncResultCallback<void>) => unknown,
  ): this;
  /** `run(input, options?, callback?)` starts a run, and returns its {@link RunControls}. Without a callback, that object is also the promise of the result. */
  run(input: Input, callback: OnResult<Value>): RunControls;
  run(input: Input, options: RunOptions<State, Self>, callback: OnResult<Value>): RunControls;
  run(input?: Input, options?: RunOptions<State, Self>): Promise<Value> & RunControls;
}

interface Nested<Value, Out> {
  run(input?: Value): Promise<Out>;
}

/** A step whose value the types cannot follow: an item of some collection, or one that takes a callback second. */
type Flexible<Out, State, Value = Unchecked> =
  | Nested<Value, Out>
  | ((
      value: Value,
      run: StepContext<State> & AsyncResultCallback<Out>,
      callback: AsyncResultCallback<Out>,
    ) => Out | PromiseLike<Out> | void);
