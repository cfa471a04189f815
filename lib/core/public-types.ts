/**
 * A value that the types cannot follow and leave unchecked.
 * It appears only where programs written against `@types/async` need it to compile.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Unchecked = any;

/** Any function at all, as `@types/async` accepts one. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type SomeFunction = Function;

export type AnyFunction = (...args: never[]) => unknown;

export type Dictionary<Value> = { [key: string]: Value };

/** What the collection functions go through. */
export type IterableCollection<Item> =
  | readonly Item[]
  | Iterable<Item>
  | AsyncIterable<Item>
  | ArrayLike<Item>
  | Dictionary<Item>
  | IfUnchecked<Item>;

/** Lets a collection of type `any` give items of that type, where inference would otherwise find nothing. */
export type IfUnchecked<Item> = 0 extends 1 & Item ? Item : never;

export type ErrorCallback<E = Error> = (error?: E | null) => void;
export type AsyncResultCallback<Result, E = Error> = (error?: E | null, result?: Result) => void;
export type AsyncBooleanResultCallback<E = Error> = AsyncResultCallback<boolean, E>;
export type AsyncResultArrayCallback<Result, E = Error> = AsyncResultCallback<(Result | undefined)[], E>;
export type AsyncResultRestCallback<Result, E = Error> = (error?: E | null, ...results: Result[]) => void;
export type AsyncResultObjectCallback<Result, E = Error> = (
  error: E | undefined,
  results: Dictionary<Result | undefined>,
) => void;

/**
 * A further kind of function for a union. TypeScript cannot merge its two signatures, so an inline function still
 * takes the types of its parameters from the other members.
 */
export interface Also<Args extends unknown[], Returned> {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  <Unused>(...args: Args): Returned;
  (...args: Args): Returned;
}

/** A promise function whose further parameters are optional. */
export type Promising<Args extends unknown[], Result = unknown> = Also<Args, PromiseLike<Result>>;

// The callbacks that we take. They may also declare their error as always present, as Node's do.
export type OnEnd<E = Error> = ErrorCallback<E> | Also<[error: E | null], void>;
export type OnResult<Result, E = Error> =
  AsyncResultCallback<Result, E> | Also<[error: E | null, result?: Result], void>;
export type OnResults<Result, E = Error> = OnResult<(Result | undefined)[], E>;

/** A final callback whose error `@types/async` declares without `null`. */
export type KeyedCallback<Results, E = Error> =
  ((error: E | undefined, results: Results) => void) | Also<[error: E | null, results: Results], void>;

/** A function that takes `Args` and gives `Result`, through a callback after them or through a promise. */
export type EitherStyle<Args extends unknown[], Result, E = Error> =
  | ((...args: [...args: Args, callback: AsyncResultCallback<Result, E>]) => PromiseLike<Result>)
  | ((...args: [...args: Args, callback: AsyncResultCallback<Result, E>]) => void)
  | Promising<Args, Result>;

/** A function of either style that takes one item. */
export type Iteratee<Item, Result, E = Error> =
  | ((item: Item, callback: AsyncResultCallback<Result, E>) => PromiseLike<Result>)
  | ((item: Item, callback: AsyncResultCallback<Result, E>) => void)
  | Promising<[item: Item], Result>;

/** A function of either style that takes nothing. */
export type Task<Result, E = Error> =
  | ((callback: AsyncResultCallback<Result, E>) => PromiseLike<Result>)
  | ((callback: AsyncResultCallback<Result, E>) => void)
  | Promising<[], Result>;

/** Written as a method, so that a callback may declare its parameters as always present. */
export type ResultsCallback<Results extends unknown[], E = Error> = {
  callback(error?: E | null, ...results: Partial<Results>): void;
}['callback'];

/** The lists that remain of `Args` when optional arguments are left out, each followed by `Callback`. */
type Shortened<Args extends unknown[], Callback, List = Required<Args>> = List extends [
  ...infer Head,
  unknown,
]
  ? Head extends Args
    ? [...args: Head, callback: Callback] | Shortened<Args, Callback, Head>
    : [...args: Args, callback: Callback]
  : [...args: Args, callback: Callback];

/** A function that takes a callback after `Args`. */
export interface TakingCallback<Args extends unknown[], Results extends unknown[]> {
  (...args: Shortened<Args, ResultsCallback<Results>>): void;
  (...args: [...args: Args, callback: ResultsCallback<Results>]): void;
}

/** The same, with the mark by which a wrapper knows its arguments and results. */
export interface CallingBack<Args extends unknown[], Results extends unknown[]> extends TakingCallback<
  Args,
  Results
> {
  readonly '~types'?: [Args, Results];
}

/** A function that takes a callback after `Args`, and returns a promise when given none. */
export interface BothStyles<Args extends unknown[], Results extends unknown[], E = Error> {
  (...args: Args): Promise<OneOrMany<Results>>;
  (...args: Shortened<Args, ResultsCallback<Results, E>>): void;
  (...args: [...args: Args, callback: ResultsCallback<Results, E>]): void;
  /** For the types alone: never set. */
  readonly '~types'?: [Args, Results];
}

/** Keeps a position from taking part in inference. */
export type Given<Value> = [Value][Value extends unknown ? 0 : never];

/** `unknown` here means that nothing was annotated, so nothing is checked. */
export type Loose<Value> = unknown extends Value ? Unchecked : Value;

type WithoutLast<List extends unknown[]> =
  Required<List> extends [...infer Head, unknown]
    ? List extends [...infer Exact, unknown]
      ? Exact
      : Head
    : List;
type Last<List extends unknown[]> = Required<List> extends [...unknown[], infer Tail] ? Tail : never;
type IsBothStyles<Fn> = '~types' extends keyof Fn ? true : false;
type TypesOf<Fn> = Extract<Fn['~types' & keyof Fn], [unknown[], unknown[]]>;

/** What a callback is given after its error, as a list. */
type Delivered<Callback> = Callback extends (error: never, ...results: infer Results) => unknown
  ? Required<Results>
  : [unknown];

/** Several results as an array, one as itself. */
export type OneOrMany<Results extends unknown[]> = Results extends []
  ? void
  : Results extends [infer Only]
    ? Only
    : number extends Results['length']
      ? unknown
      : Results;

/** The arguments of a function of either style, without its callback. */
export type ArgumentsOf<Fn> =
  IsBothStyles<Fn> extends true
    ? TypesOf<Fn>[0]
    : Fn extends (...args: infer Args) => infer Returned
      ? [Returned] extends [PromiseLike<unknown>]
        ? Args
        : WithoutLast<Args>
      : unknown[];

/** The results of a function of either style, as a list. */
export type ResultsOf<Fn> =
  IsBothStyles<Fn> extends true
    ? TypesOf<Fn>[1]
    : Fn extends (...args: infer Args) => infer Returned
      ? [Returned] extends [PromiseLike<infer Result>]
        ? [Result]
        : [Last<Args>] extends [never]
          ? [unknown]
          : Delivered<Last<Args>>
      : [unknown];

/** What awaiting a function of either style gives. */
export type ResultOf<Fn> = OneOrMany<ResultsOf<Fn>>;

/** `Fn`, as a wrapper gives it back. */
export type Wrapper<Fn> = BothStyles<ArgumentsOf<Fn>, ResultsOf<Fn>>;

export interface Progress {
  /** How many tasks have ended. */
  done: number;
  /** How many there are. It is `undefined` for a generator or a stream. */
  total: number | undefined;
}

/** What may stand in place of a limit. */
export interface LimitOptions {
  /** How many tasks run at once. All of them, if left out. */
  concurrency?: number;
  /** Starts nothing new, closes the source, and fails the call with the signal's reason. */
  signal?: AbortSignal;
  /**
   * `'first'` fails at the first error. `'wait'` does so once the running tasks have ended.
   * `'all'` runs everything and fails with a {@link FailedItems}.
   */
  errors?: 'first' | 'wait' | 'all';
  /** Called each time a task ends. */
  onProgress?: (progress: Progress) => void;
}

export type Limit = number | LimitOptions;

export interface Failure<Item = unknown> {
  /** The item's position, or its key in an object. */
  key: number | string;
  /** The item that failed. */
  item: Item;
  /** Its error. */
  error: unknown;
}

/** The AggregateError of a call made with `errors: 'all'`. */
export interface FailedItems<Item = unknown, Results = unknown> extends Error {
  /** The errors, in the order of their items. */
  errors: unknown[];
  /** For each error, `{ key, item, error }`. */
  failures: Failure<Item>[];
  /** The results of the items that did not fail. */
  results: Results;
}
