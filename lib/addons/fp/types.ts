import type {
  AsyncResultCallback,
  Dictionary,
  IterableCollection,
  Limit,
  OnResult,
  ResultsCallback,
  Unchecked,
} from '../../core/public-types.js';

export type Eventually<Value> = Value | PromiseLike<Value>;
export type Input<Item> = Eventually<IterableCollection<Eventually<Item>>>;

/** A function that waits only for its data. The form that gives a promise comes last, where inference looks. */
export interface Stage<Args extends unknown[], Result> {
  (...args: [...args: Args, callback: ResultsCallback<[Result]>]): void;
  (...args: Args): Promise<Result>;
  /** For the types alone: never set. */
  readonly '~types'?: [Args, [Result]];
}

/** The result of a function of any style: what its callback is annotated with, or else what it returns. */
type Either<Passed, Returned> = unknown extends Passed ? Awaited<Returned> : Passed;

export type AnyStyleResult<Fn> = Fn extends { '~types'?: [unknown[], [infer Result]] }
  ? '~types' extends keyof Fn
    ? Result
    : PlainResult<Fn>
  : PlainResult<Fn>;
type PlainResult<Fn> = Fn extends (...args: infer Args) => infer Returned
  ? [Returned] extends [void]
    ? Args extends [...unknown[], (error: never, result: infer Passed) => unknown]
      ? Exclude<Passed, undefined>
      : Returned
    : Awaited<Returned>
  : Awaited<Fn>;

/** What each function gives, by its items and the results of its iteratee. */
export interface Gives<Item, Result> {
  nothing: void;
  results: Result[];
  resultsByKey: Dictionary<Result>;
  joined: (Result extends readonly (infer Element)[] ? Element : Result)[];
  items: Item[];
  itemsByKey: Dictionary<Item>;
  groups: Dictionary<Item[]>;
  item: Item | undefined;
  boolean: boolean;
  number: number;
}
type Kind = keyof Gives<unknown, unknown>;

type Fn<Args extends unknown[], Passed, Returned> = (
  ...args: [...args: Args, callback: AsyncResultCallback<Passed>]
) => Returned;

/** `Before` is a limit or nothing; `Extra` is what the iteratee takes after the item. */
export interface Curried<K extends Kind, Before extends unknown[] = [], Extra extends unknown[] = []> {
  <Item, Returned, Passed = unknown>(
    ...args: [...before: Before, iteratee: Fn<[Item, ...Extra], Passed, Returned>]
  ): Stage<[items: Input<Item>], Gives<Item, Either<Passed, Returned>>[K]>;
  <Item, Returned, Passed = unknown>(
    ...args: [...before: Before, iteratee: Fn<[Item, ...Extra], Passed, Returned>, items: Input<Item>]
  ): Promise<Gives<Item, Either<Passed, Returned>>[K]>;
  <Item, Returned, Passed = unknown>(
    ...args: [
      ...before: Before,
      iteratee: Fn<[Item, ...Extra], Passed, Returned>,
      items: Input<Item>,
      callback: OnResult<Gives<Item, Either<Passed, Returned>>[K]>,
    ]
  ): void;
}

export interface CurriedLimit<K extends Kind, Extra extends unknown[] = []> extends Curried<
  K,
  [limit: Limit],
  Extra
> {
  (limit: Limit): Curried<K, [], Extra>;
}

export type WithKey = [key: string | number];

export interface Times<Before extends unknown[] = []> {
  <Returned, Passed = unknown>(
    ...args: [...before: Before, iteratee: Fn<[number], Passed, Returned>]
  ): Stage<[count: Eventually<number>], Either<Passed, Returned>[]>;
  <Returned, Passed = unknown>(
    ...args: [...before: Before, iteratee: Fn<[number], Passed, Returned>, count: Eventually<number>]
  ): Promise<Either<Passed, Returned>[]>;
}

export interface Fold<Extra extends unknown[] = []> {
  <Item, Memo>(
    iteratee: Fn<[Memo, Item, ...Extra], Memo, unknown>,
  ): {
    (memo: Eventually<Memo>): Stage<[items: Input<Item>], Memo>;
    (memo: Eventually<Memo>, items: Input<Item>): Promise<Memo>;
  };
  <Item, Memo>(
    iteratee: Fn<[Memo, Item, ...Extra], Memo, unknown>,
    memo: Eventually<Memo>,
  ): Stage<[items: Input<Item>], Memo>;
  <Item, Memo>(
    iteratee: Fn<[Memo, Item, ...Extra], Memo, unknown>,
    memo: Eventually<Memo>,
    items: Input<Item>,
  ): Promise<Memo>;
  <Item, Memo>(
    iteratee: Fn<[Memo, Item, ...Extra], Memo, unknown>,
    memo: Eventually<Memo>,
    items: Input<Item>,
    callback: OnResult<Memo>,
  ): void;
}

type Link<In, Out> = (value: In) => Eventually<Out>;
type Head<Args extends unknown[], Out> = (...args: Args) => Eventually<Out>;
type Step = (...args: Unchecked[]) => unknown;
/** Lets through only a chain that the typed forms cannot describe: a long one, or one with a callback step. */
type Untyped<Steps extends unknown[]> = Steps extends { length: 1 | 2 | 3 | 4 | 5 }
  ? true extends {
      [Index in keyof Steps]: [ReturnType<Extract<Steps[Index], Step>>] extends [void] ? true : false;
    }[number]
    ? Steps
    : never
  : Steps;

export interface Flow {
  <Args extends unknown[], A>(a: Head<Args, A>): Stage<Args, A>;
  <Args extends unknown[], A, B>(a: Head<Args, A>, b: Link<A, B>): Stage<Args, B>;
  <Args extends unknown[], A, B, C>(a: Head<Args, A>, b: Link<A, B>, c: Link<B, C>): Stage<Args, C>;
  <Args extends unknown[], A, B, C, D>(
    a: Head<Args, A>,
    b: Link<A, B>,
    c: Link<B, C>,
    d: Link<C, D>,
  ): Stage<Args, D>;
  <Args extends unknown[], A, B, C, D, E>(
    a: Head<Args, A>,
    b: Link<A, B>,
    c: Link<B, C>,
    d: Link<C, D>,
    e: Link<D, E>,
  ): Stage<Args, E>;
  <Steps extends Step[]>(
    ...steps: Steps & Untyped<Steps>
  ): Stage<unknown[], Steps extends [...unknown[], infer Last] ? AnyStyleResult<Last> : unknown>;
}

export interface Compose {
  <Args extends unknown[], A>(a: Head<Args, A>): Stage<Args, A>;
  <Args extends unknown[], A, B>(b: Link<A, B>, a: Head<Args, A>): Stage<Args, B>;
  <Args extends unknown[], A, B, C>(c: Link<B, C>, b: Link<A, B>, a: Head<Args, A>): Stage<Args, C>;
  <Args extends unknown[], A, B, C, D>(
    d: Link<C, D>,
    c: Link<B, C>,
    b: Link<A, B>,
    a: Head<Args, A>,
  ): Stage<Args, D>;
  <Args extends unknown[], A, B, C, D, E>(
    e: Link<D, E>,
    d: Link<C, D>,
    c: Link<B, C>,
    b: Link<A, B>,
    a: Head<Args, A>,
  ): Stage<Args, E>;
  <Steps extends Step[]>(
    ...steps: Steps & Untyped<Steps>
  ): Stage<unknown[], Steps extends [infer First, ...unknown[]] ? AnyStyleResult<First> : unknown>;
}

export type Outcomes<Entries> = { -readonly [Key in keyof Entries]: AnyStyleResult<Entries[Key]> };

export interface Gather {
  <Entries extends [] | object>(entries: Eventually<Entries>, callback: OnResult<Outcomes<Entries>>): void;
  <Entries extends [] | object>(entries: Eventually<Entries>): Promise<Outcomes<Entries>>;
}

export interface Race {
  <Entries extends readonly unknown[]>(
    entries: Eventually<Entries>,
    callback: OnResult<AnyStyleResult<Entries[number]>>,
  ): void;
  <Entries extends readonly unknown[]>(
    entries: Eventually<Entries>,
  ): Promise<AnyStyleResult<Entries[number]>>;
}

type Entry = Step | object | string | number | boolean | null;

export type Juxt = <Functions extends [] | readonly Entry[] | Dictionary<Entry>>(
  functions: Functions,
) => Stage<unknown[], Outcomes<Functions>>;

type Shallow<Source> = { [Key in keyof Source]: Awaited<Source[Key]> };
type Deep<Source> = Source extends Step | Date | RegExp | Map<unknown, unknown> | Set<unknown>
  ? Source
  : Source extends object
    ? { [Key in keyof Source]: Deep<Awaited<Source[Key]>> }
    : Source;
type Resolved<Source, IsDeep> = IsDeep extends true ? Deep<Source> : Shallow<Source>;

export interface Props {
  <Source extends object>(source: Eventually<Source>, callback: OnResult<Shallow<Source>>): void;
  <Source extends object, IsDeep extends boolean = false>(
    source: Eventually<Source>,
    options: { deep?: IsDeep },
    callback: OnResult<Resolved<Source, IsDeep>>,
  ): void;
  <Source extends object, IsDeep extends boolean = false>(
    source: Eventually<Source>,
    options?: { deep?: IsDeep },
  ): Promise<Resolved<Source, IsDeep>>;
  <Value>(source: Eventually<Value>, options: { deep: true }): Promise<Deep<Value>>;
  <Value>(source: Eventually<Value>, options: { deep: true }, callback: OnResult<Deep<Value>>): void;
}

export type Path = string | number | readonly PropertyKey[];

/** What a `yield` gives back cannot be typed, for it differs from one `yield` to the next. */
type Routine<Args extends unknown[], Result> = (...args: Args) => Generator<unknown, Result, Unchecked>;

export interface Coroutine {
  <Args extends unknown[], Result>(routine: Routine<Args, Result>, ...args: Args): Promise<Awaited<Result>>;
  <Args extends unknown[], Result>(
    routine: Routine<Args, Result>,
    ...args: [...Args, AsyncResultCallback<Awaited<Result>>]
  ): void;
}
