import type {
  Also,
  AnyFunction,
  ArgumentsOf,
  AsyncBooleanResultCallback,
  AsyncResultCallback,
  AsyncResultRestCallback,
  BothStyles,
  Dictionary,
  ErrorCallback,
  Given,
  IterableCollection,
  KeyedCallback,
  Limit,
  Loose,
  OnResult,
  OnResults,
  ResultOf,
  ResultsCallback,
  ResultsOf,
  SomeFunction,
  Task,
  Unchecked,
} from '../core/public-types.js';
import type { CallPromise } from '../core/types.js';

// Where a function has several signatures, the first ones infer. The rest take the explicit
// type arguments of `@types/async`.

/** A task whose callback, if not annotated, takes any results. */

type ContextualTask = {
  task(callback: (error?: Unchecked, ...results: Unchecked[]) => void): unknown;
}['task'];

type TaskSet = readonly [] | readonly ContextualTask[] | Dictionary<ContextualTask>;

export type ResultsFor<Tasks> = { -readonly [Key in keyof Tasks]: Loose<ResultOf<Tasks[Key]>> };
type ErrorFor<Tasks> = Tasks extends readonly unknown[] ? Error | null | undefined : Error | undefined;
type CallbackFor<Tasks> =
  | ((error: ErrorFor<Tasks>, results: ResultsFor<Tasks>) => void)
  | Also<[error: Error | null, results: ResultsFor<Tasks>], void>;

export interface RunTasks<Middle extends unknown[] = []> {
  <Tasks extends TaskSet>(tasks: Tasks, ...rest: Middle): Promise<ResultsFor<Tasks>>;
  <Tasks extends TaskSet>(tasks: Tasks, ...rest: [...middle: Middle, callback: CallbackFor<Tasks>]): void;
  <Result, E = Error>(
    tasks: readonly Task<Result, E>[],
    ...rest: [...middle: Middle, callback: OnResults<Result, E>]
  ): void;
  <Result, E = Error>(
    tasks: Dictionary<Task<Result, E>>,
    ...rest: [...middle: Middle, callback: KeyedCallback<Dictionary<Result | undefined>, E>]
  ): void;
}

export interface Series extends RunTasks {
  <Tasks extends TaskSet>(tasks: Tasks): Promise<ResultsFor<Tasks>>;
  <Result, E = Error>(tasks: readonly Task<Result, E>[]): Promise<Result[]>;
  <Result, E = Error>(tasks: Dictionary<Task<Result, E>>): Promise<Dictionary<Result>>;
}

export interface Parallel<Middle extends unknown[] = []> extends RunTasks<Middle> {
  <Tasks extends TaskSet>(tasks: Tasks, ...rest: Middle): Promise<ResultsFor<Tasks>>;
  <Result, Results, E = Error>(tasks: IterableCollection<Task<Result, E>>, ...rest: Middle): Promise<Results>;
}

/** For `race` and `tryEach`. */
export interface FirstResult {
  <Tasks extends readonly [] | readonly ContextualTask[]>(tasks: Tasks): Promise<ResultsFor<Tasks>[number]>;
  <Result, E = Error>(tasks: IterableCollection<Task<Result, E>>): Promise<Result>;
  <Result, E = Error>(tasks: IterableCollection<Task<Result, E>>, callback: OnResult<Result, E>): void;
}

export interface Race extends FirstResult {
  <Tasks extends readonly [] | readonly ContextualTask[]>(tasks: Tasks): Promise<ResultsFor<Tasks>[number]>;
  <Result>(tasks: readonly (PromiseLike<Result> | Task<Result>)[]): Promise<Result>;
  <Result>(tasks: readonly (PromiseLike<Result> | Task<Result>)[], callback: OnResult<Result>): void;
}

type Step = (...args: Unchecked[]) => unknown;
type LastOf<Steps> = Steps extends readonly [...unknown[], infer Last] ? Last : Step;
type FirstOf<Steps> = Steps extends readonly [infer First, ...unknown[]] ? First : Step;
type Reversed<List> = List extends readonly [infer First, ...infer Rest] ? [...Reversed<Rest>, First] : List;
type LooseResults<Fn> = unknown extends ResultOf<Fn> ? Unchecked[] : ResultsOf<Fn>;

/** What each step must be, given the results of the one before. */
type Fitting<Steps, Before> = Steps extends readonly [infer First, ...infer Rest]
  ? [
      unknown extends ResultOf<Before>
        ? unknown
        : (...args: [...args: ResultsOf<Before>, callback: never]) => unknown,
      ...Fitting<Rest, First>,
    ]
  : unknown[];

/** Accepts a list only when a type argument was written, so that a chain which does not fit stays an error. */
type IfExplicit<Argument> = [Argument] extends [never] ? never : readonly SomeFunction[];

/** A list of unknown length, about whose steps nothing can be said. */
type Untupled<List extends readonly unknown[]> = number extends List['length'] ? List : never;

/** Says which step is the first that does not fit, counting from 1. */
type Misfit<Steps, Before = Step, Counted extends unknown[] = [unknown]> = Steps extends readonly [
  infer First,
  ...infer Rest,
]
  ? [First] extends Fitting<[First], Before>
    ? Misfit<Rest, First, [...Counted, unknown]>
    : `step ${Counted['length']} of waterfall does not take the results of the step before it`
  : 'the steps of waterfall do not fit together';

/** No further argument if each step fits the one before, and otherwise one that cannot be given. */
type Fits<Steps> = Steps extends Fitting<Steps, Step> ? [] : [stepsDoNotFit: never];
type IsOpaque<List extends unknown[]> = List extends Steps<List> ? [] : [stepsDoNotFit: never];

export interface Waterfall {
  <Steps extends Step[]>(
    steps: readonly [...Steps],
    ...check: Fits<Steps>
  ): Promise<Loose<ResultOf<LastOf<Steps>>>>;
  <Steps extends Step[]>(
    steps: readonly [...Steps],
    callback: ResultsCallback<LooseResults<LastOf<Steps>>>,
    ...check: Fits<Steps>
  ): void;
  <Result = never>(steps: IfExplicit<Result>): Promise<Given<Result>>;
  <Result = never, E = Error>(steps: IfExplicit<Result>, callback: OnResult<Given<Result>, E>): void;
  <Steps extends SomeFunction[]>(steps: readonly [...Steps], ...check: IsOpaque<Steps>): Promise<Unchecked>;
  <Steps extends SomeFunction[]>(
    steps: readonly [...Steps],
    callback: ResultsCallback<Unchecked[]>,
    ...check: IsOpaque<Steps>
  ): void;
  /** Takes nothing. The compiler reports the last signature, and this one explains. */
  <Steps extends SomeFunction[]>(
    this: Misfit<Steps>,
    steps: readonly [...Steps],
    callback?: ResultsCallback<Unchecked[]>,
  ): CallPromise;
}

/** A list with a bare `Function` in it, or of unknown length. */
type Opaque<List extends readonly unknown[]> = Steps<List> & List;
type Steps<List extends readonly unknown[]> = SomeFunction extends List[number] ? unknown : Untupled<List>;

type Chained<Steps> = BothStyles<ArgumentsOf<FirstOf<Steps>>, LooseResults<LastOf<Steps>>>;

export interface Seq {
  <Chain extends Step[]>(...steps: Chain & Fitting<Chain, Step>): Chained<Chain>;
  <Chain extends SomeFunction[]>(...steps: Opaque<Chain>): SomeFunction;
}

export interface Compose {
  <Chain extends Step[]>(
    ...steps: Chain & Unreversed<Fitting<Reversed<Chain>, Step>>
  ): Chained<Reversed<Chain>>;
  <Chain extends SomeFunction[]>(...steps: Opaque<Chain>): SomeFunction;
}

type Unreversed<List> = List extends [infer First, ...infer Rest] ? [...Prefix<Rest>, First] : unknown[];
type Prefix<List> = List extends [infer First, ...infer Rest] ? [...Prefix<Rest>, First] : [];

export interface ApplyEach {
  <Functions extends readonly [] | readonly AnyFunction[]>(
    functions: Functions,
    ...args: unknown[]
  ): BothStyles<[], [ResultsFor<Functions>]>;
  (functions: IterableCollection<SomeFunction>, ...args: unknown[]): BothStyles<[], [unknown[]]>;
}

export type AsyncAutoTaskFunctionWithoutDependencies<Result, E = Error> = (
  callback: AsyncResultCallback<Result, E>,
) => void;
export type AsyncAutoTaskFunction<Result, Results, E = Error> = (
  results: Results,
  callback: AsyncResultCallback<Result, E>,
) => void;
export type AsyncAutoTask<Result, Results, E> =
  | AsyncAutoTaskFunctionWithoutDependencies<Result, E>
  | (keyof Results | AsyncAutoTaskFunction<Result, Results, E>)[];
export type AsyncAutoTasks<Results, E> = {
  [Name in keyof Results]: AsyncAutoTask<Results[Name], Results, E>;
};

type Dependent<Name extends string> = {
  task(
    results: Record<Name, Unchecked>,
    callback: (error?: Unchecked, ...results: Unchecked[]) => void,
  ): unknown;
}['task'];
type Fixed = PromiseLike<unknown> | string | number | boolean;
type Graph<Name extends string> = Record<
  Name,
  ContextualTask | Fixed | readonly [...Name[], Dependent<Name>]
>;
export type GraphResults<Tasks> = {
  -readonly [Name in keyof Tasks]: Loose<
    Tasks[Name] extends Fixed
      ? Awaited<Tasks[Name]>
      : ResultOf<Tasks[Name] extends readonly unknown[] ? LastOf<Tasks[Name]> : Tasks[Name]>
  >;
};

export interface Auto<L = Limit> {
  <Tasks extends Graph<Given<Name>>, Name extends string>(
    tasks: Tasks & Record<Name, unknown>,
    concurrency?: L,
  ): Promise<GraphResults<Tasks>>;
  <Tasks extends Graph<Given<Name>>, Name extends string>(
    tasks: Tasks & Record<Name, unknown>,
    callback: OnResult<GraphResults<Tasks>>,
  ): void;
  <Tasks extends Graph<Given<Name>>, Name extends string>(
    tasks: Tasks & Record<Name, unknown>,
    concurrency: L,
    callback: OnResult<GraphResults<Tasks>>,
  ): void;
  <Results extends object, E = Error>(tasks: AsyncAutoTasks<Results, E>, concurrency?: L): Promise<Results>;
  <Results extends object, E = Error>(
    tasks: AsyncAutoTasks<Results, E>,
    callback: OnResult<Results, E>,
  ): void;
  <Results extends object, E = Error>(
    tasks: AsyncAutoTasks<Results, E>,
    concurrency: L,
    callback: OnResult<Results, E>,
  ): void;
}

type Injected = Dictionary<Step | readonly [...string[], Step]>;

export interface AutoInject {
  <Tasks extends Injected>(tasks: Tasks): Promise<GraphResults<Tasks>>;
  <Tasks extends Injected>(tasks: Tasks, callback: OnResult<GraphResults<Tasks>>): void;
  (tasks: object): Promise<Unchecked>;
  <E = Error>(tasks: object, callback: OnResult<Unchecked, E>): void;
}

type OnRounds<Result, E> =
  AsyncResultRestCallback<Result, E> | Also<[error: E | null, ...results: Result[]], void>;
type Body<Result, E> =
  | ((callback: AsyncResultRestCallback<Result, E>) => PromiseLike<Result>)
  | ((callback: AsyncResultRestCallback<Result, E>) => void);

export type LoopTest = (callback: AsyncBooleanResultCallback) => void;
/** A test that is given the results of the last round before its callback. */
export type LoopTestOfResults = (...resultsAndCallback: Unchecked[]) => void;

export interface TestFirst<Test = LoopTest> {
  <Result>(test: Test, body: Body<Result, Error>): Promise<Result>;
  <Result, E = Error>(test: Test, body: Body<Result, E>, callback: OnRounds<Result, E>): void;
  <Result, Outcome, E = Error>(test: Test, body: Body<Result, E>): Promise<Outcome>;
}

export interface BodyFirst<Test = LoopTestOfResults> {
  <Result>(body: Body<Result, Error>, test: Test): Promise<Result>;
  <Result, E = Error>(body: Body<Result, E>, test: Test, callback: OnRounds<Result, E>): void;
  <Result, Outcome, E = Error>(body: Body<Result, E>, test: Test): Promise<Outcome>;
}

export interface Forever {
  <E = Error>(task: (next: ErrorCallback<E>) => void): Promise<never>;
  <E = Error>(task: (next: ErrorCallback<E>) => void, callback: ErrorCallback<E>): void;
}

export interface ClassicRetryOptions<E = Error> {
  /** How many attempts to make in all. 5 if left out. */
  times?: number | undefined;
  /** The wait before the next attempt in milliseconds, or a function that computes it from the number of attempts. */
  interval?: number | ((attempts: number) => number) | undefined;
  /** Whether an error is worth another attempt. */
  errorFilter?: ((error: E) => boolean) | undefined;
}

type EitherStyleOption<Args extends unknown[], Result> = {
  ask(...args: [...args: Args, callback: AsyncResultCallback<Result>]): Result | PromiseLike<Result> | void;
}['ask'];

export interface RetryOptions<E = Error> extends Omit<ClassicRetryOptions<E>, 'errorFilter'> {
  /** Whether an error is worth another attempt. It may return the result or a promise, or take a callback. */
  errorFilter?: EitherStyleOption<[error: E], boolean> | undefined;
  /** The wait in milliseconds for this error, in either style. `undefined` or `NaN` leaves it to `interval`. */
  retryAfter?: EitherStyleOption<[error: E, attempt: number], number | undefined>;
  /** Each wait is this many times the one before. */
  factor?: number;
  /** The longest wait that `interval` and `factor` may lead to. */
  maxInterval?: number;
  /** The share of each wait, 0 to 1, that may be taken off at random. `true` is 1. */
  jitter?: number | boolean;
  /** Stops retrying, and fails the call with the signal's reason. */
  signal?: AbortSignal;
  /** Called after a failed attempt that will be followed by another. The wait begins when its promise has resolved. */
  onRetry?: (error: E, attempt: number, waitMs: number) => unknown;
}

type OptionsOf<E, HasAdditions> =
  number | (HasAdditions extends true ? RetryOptions<E> : ClassicRetryOptions<E>);

export interface Retry<HasAdditions = true> {
  <Result, E = Error>(task: Task<Result, E>): Promise<Result>;
  <Result, E = Error>(options: OptionsOf<E, HasAdditions>, task: Task<Result, E>): Promise<Result>;
  <Result, E = Error>(task: Task<Result, E>, callback: OnResult<Result, E>): void;
  <Result, E = Error>(
    options: OptionsOf<E, HasAdditions>,
    task: Task<Result, E>,
    callback: OnResult<Result, E>,
  ): void;
}

type RetryableOptions<E, HasAdditions> =
  number | (Exclude<OptionsOf<E, HasAdditions>, number> & { arity?: number | undefined });

export interface Retryable<HasAdditions = true> {
  <Fn extends Step>(task: Fn): BothStyles<ArgumentsOf<Fn>, ResultsOf<Fn>>;
  <Result, E = Error>(task: Task<Result, E>): BothStyles<[], [Result], E>;
  <Fn extends Step>(
    options: RetryableOptions<Error, HasAdditions>,
    task: Fn,
  ): BothStyles<ArgumentsOf<Fn>, ResultsOf<Fn>>;
  <Result, E = Error>(
    options: RetryableOptions<E, HasAdditions>,
    task: Task<Result, E>,
  ): BothStyles<[], [Result], E>;
}
