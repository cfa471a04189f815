import type {
  AnyFunction,
  ArgumentsOf,
  BothStyles,
  Dictionary,
  Iteratee,
  Loose,
  ResultOf,
  SomeFunction,
  Task,
  Unchecked,
  Wrapper,
} from '../core/public-types.js';

export interface Apply {
  <Fixed extends unknown[], Rest extends unknown[], Returned extends PromiseLike<unknown>>(
    fn: (...args: [...Fixed, ...Rest]) => Returned,
    ...fixed: Fixed
  ): (...rest: Rest) => Returned;
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- `@types/async` takes an error type here
  <E = Error>(fn: SomeFunction, ...fixed: unknown[]): (...rest: Unchecked[]) => void;
}

export interface Constant {
  // Naming `string` keeps a literal such as 'utf8' narrow enough for the next step.
  <Values extends (string | NonNullable<unknown> | null | undefined)[]>(
    ...values: Values
  ): BothStyles<unknown[], Values> & ((callback: Unchecked) => void);
  <Values extends unknown[]>(
    ...values: Values
  ): BothStyles<unknown[], Values> & ((callback: Unchecked) => void);
}

export interface Wrapping {
  <Fn extends AnyFunction>(fn: Fn): Wrapper<Fn>;
  (fn: SomeFunction): SomeFunction;
}

export interface Reflection<Result, E = Error> {
  error?: E | undefined;
  value?: Result | undefined;
}

/** Its callback is never given an error, and always a reflection. */
export interface Reflected<Args extends unknown[], Result, E = Error> {
  (...args: Args): Promise<Reflection<Result, E>>;
  (...args: [...args: Args, callback: (error: null, reflection: Reflection<Result, E>) => void]): void;
  /** For the types alone: never set. */
  readonly '~types'?: [Args, [Reflection<Result, E>]];
}

/** Gives an unannotated callback its type, and lets any function through. */
export type Wrappable = { fn(...args: Unchecked[]): unknown }['fn'];

export interface Reflect {
  <Fn extends Wrappable>(fn: Fn): Reflected<ArgumentsOf<Fn>, Loose<ResultOf<Fn>>>;
  <Result, E = Error>(fn: Task<Result, E>): Reflected<[], Result, E>;
}

export type AllReflected<Tasks> = {
  -readonly [Key in keyof Tasks]: Reflected<ArgumentsOf<Tasks[Key]>, Loose<ResultOf<Tasks[Key]>>>;
};

export interface ReflectAll {
  <Tasks extends readonly [] | readonly Wrappable[] | Dictionary<Wrappable>>(
    tasks: Tasks,
  ): AllReflected<Tasks>;
  <Result, E = Error>(tasks: readonly Task<Result, E>[]): Reflected<[], Result, E>[];
}

export interface Timeout {
  <Fn extends Wrappable>(fn: Fn, ms: number, info?: unknown): Wrapper<Fn>;
  <Result, E = Error>(fn: Task<Result, E>, ms: number, info?: unknown): BothStyles<[], [Result], E>;
  <Item, Result, E = Error>(
    fn: Iteratee<Item, Result, E>,
    ms: number,
    info?: unknown,
  ): BothStyles<[Item], [Result], E>;
}

export interface MemoizeOptions<Args extends unknown[] = unknown[], Result = unknown> {
  /** Computes the key, which is compared by structure. All the arguments, if left out. */
  key?: (...args: Args) => unknown;
  /** How many milliseconds a result is kept, or a function of the result that says so. */
  ttl?: number | ((result: Result) => number);
  /** How many results are kept. The least recently used goes first. */
  maxSize?: number;
  /** An object to be `this`. `true` and `false` have no effect: each caller keeps its AsyncLocalStorage context. */
  context?: boolean | object;
}

export type Memoized<Fn> = Wrapper<Fn> & { unmemoized: Fn };

export interface ClassicMemoize {
  <Fn extends AnyFunction>(
    fn: Fn,
    hasher?: (...args: ArgumentsOf<Fn>) => unknown,
  ): Memoized<Fn> & { memo: Dictionary<unknown[]> };
  (fn: SomeFunction, hasher?: SomeFunction): SomeFunction;
}

export interface Unmemoize {
  <Fn>(fn: { unmemoized: Fn }): Fn;
  <Fn extends SomeFunction>(fn: Fn): Fn;
}

export type Print = (fn: SomeFunction, ...args: unknown[]) => Promise<void>;

export interface Defer {
  (): Promise<void>;
  <Args extends unknown[]>(callback: (...args: Args) => unknown, ...args: Args): void;
  (callback: SomeFunction, ...args: unknown[]): void;
}
