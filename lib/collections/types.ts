import type {
  AsyncResultCallback,
  Dictionary,
  EitherStyle,
  ErrorCallback,
  IfUnchecked,
  IterableCollection,
  Iteratee,
  KeyedCallback,
  Limit,
  OnEnd,
  OnResult,
  OnResults,
  Promising,
} from '../core/public-types.js';

// `Middle` is what stands between the collection and the iteratee: nothing, or a limit.
export type Limited<L = Limit> = [limit: L];
type Key = number | string;

export interface Each<Middle extends unknown[] = []> {
  <Item, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, iteratee: Visit<[Item], E>]
  ): Promise<void>;
  <Item, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, iteratee: Visit<[Item], E>, callback: OnEnd<E>]
  ): void;
}

type Visit<Args extends unknown[], E> =
  ((...args: [...args: Args, callback: ErrorCallback<E>]) => void) | Promising<Args>;

export interface EachOf<Middle extends unknown[] = []> {
  <Item, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, iteratee: Visit<[Item, Key], E>]
  ): Promise<void>;
  <Item, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, iteratee: Visit<[Item, Key], E>, callback: OnEnd<E>]
  ): void;
}

export interface MapItems<Middle extends unknown[] = []> {
  <Item, Result, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, iteratee: Iteratee<Item, Result, E>]
  ): Promise<Result[]>;
  <Item, Result, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, iteratee: Iteratee<Item, Result, E>, callback: OnResults<Result, E>]
  ): void;
}

type KeyedIteratee<Item, Result, E, Key = string> =
  | ((value: Item, key: Key, callback: AsyncResultCallback<Result, E>) => PromiseLike<Result>)
  | ((value: Item, key: Key, callback: AsyncResultCallback<Result, E>) => void)
  | Promising<[value: Item, key: Key], Result>;

export interface MapValues<Middle extends unknown[] = []> {
  <Item, Result, E = Error, Name extends string = string>(
    object: { [K in Name]: Item } | IfUnchecked<Item>,
    ...rest: [...middle: Middle, iteratee: KeyedIteratee<Item, Result, E>]
  ): Promise<{ [K in Name]: Result }>;
  <Item, Result, E = Error>(
    object: Dictionary<Item> | IfUnchecked<Item>,
    ...rest: [
      ...middle: Middle,
      iteratee: KeyedIteratee<Item, Result, E>,
      callback: KeyedCallback<Dictionary<Result | undefined>, E>,
    ]
  ): void;
}

/** What each kind of truth test gives. */
interface TestResults<Item> {
  items: Item[];
  item: Item;
  boolean: boolean;
}

/** Typed `boolean` for a callback, where it is passed; a promise may give anything, which is taken as truthy or not. */
type TruthTest<Item, E> =
  ((item: Item, callback: AsyncResultCallback<boolean, E>) => void) | Promising<[item: Item]>;

export interface Testing<Result extends keyof TestResults<unknown>, Middle extends unknown[] = []> {
  <Item, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, test: TruthTest<Item, E>]
  ): Promise<TestResults<Item>[Result]>;
  <Item, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, test: TruthTest<Item, E>, callback: OnResult<TestResults<Item>[Result], E>]
  ): void;
}

export interface Concat<Middle extends unknown[] = []> {
  <Item, Result, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, iteratee: Iteratee<Item, Result[], E>]
  ): Promise<Result[]>;
  <Item, Result, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, iteratee: Iteratee<Item, Result[], E>, callback: OnResults<Result, E>]
  ): void;
}

interface Arrangements<Item> {
  sorted: Item[];
  grouped: Record<string, Item[]>;
}

export interface Arranging<Into extends keyof Arrangements<unknown>, Middle extends unknown[] = []> {
  <Item, Criterion, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [...middle: Middle, iteratee: Iteratee<Item, Criterion, E>]
  ): Promise<Arrangements<Item>[Into]>;
  <Item, Criterion, E = Error>(
    items: IterableCollection<Item>,
    ...rest: [
      ...middle: Middle,
      iteratee: Iteratee<Item, Criterion, E>,
      callback: OnResult<Arrangements<Item>[Into], E>,
    ]
  ): void;
}

export interface Reduce {
  <Item, Memo, E = Error>(
    items: IterableCollection<Item>,
    memo: Memo,
    iteratee: EitherStyle<[memo: Memo, item: Item], Memo, E>,
  ): Promise<Memo>;
  <Item, Memo, E = Error>(
    items: IterableCollection<Item>,
    memo: Memo,
    iteratee: EitherStyle<[memo: Memo, item: Item], Memo, E>,
    callback: OnResult<Memo, E>,
  ): void;
}

/** The `NoInfer` of TypeScript 5.4. Without it, `each` would lend its iteratee an error that can only be null. */
type NotInferred<T> = [T][T extends unknown ? 0 : never];

/** `Key` is `string` for the items of an object, which the iteratee must then declare. */
export interface Indexed {
  <Item, Result, Key extends string | number = number, E = Error>(
    iteratee: KeyedIteratee<Item, Result, E, Key>,
  ): (item: Item, callback: AsyncResultCallback<Result, NotInferred<E>>) => void;
  <Item, Memo, Key extends string | number = number, E = Error>(
    iteratee: EitherStyle<[memo: Memo, item: Item, index: Key], Memo, E>,
  ): (memo: Memo, item: Item, callback: AsyncResultCallback<Memo, E>) => void;
}

export interface Times<Middle extends unknown[] = []> {
  <Result, E = Error>(
    count: number,
    ...rest: [...middle: Middle, iteratee: Iteratee<number, Result, E>]
  ): Promise<Result[]>;
  <Result, E = Error>(
    count: number,
    ...rest: [...middle: Middle, iteratee: Iteratee<number, Result, E>, callback: OnResults<Result, E>]
  ): void;
}

type IntoArray<Item, Result, E> = Visit<[accumulator: Result[], item: Item, index: number], E>;
type IntoObject<Item, Result, E> = Visit<[accumulator: Dictionary<Result>, item: Item, key: string], E>;

export interface Transform {
  <Item, Result = Item, E = Error>(
    items: readonly Item[],
    iteratee: IntoArray<Item, Result, E>,
  ): Promise<Result[]>;
  <Item, Result = Item, E = Error>(
    items: readonly Item[],
    iteratee: IntoArray<Item, Result, E>,
    callback: OnResults<Result, E>,
  ): void;
  <Item, Result, E = Error>(
    items: readonly Item[],
    into: Result[],
    iteratee: IntoArray<Item, Result, E>,
  ): Promise<Result[]>;
  <Item, Result, E = Error>(
    items: readonly Item[],
    into: Result[],
    iteratee: IntoArray<Item, Result, E>,
    callback: OnResults<Result, E>,
  ): void;
  <Item, Result = Item, E = Error>(
    items: Dictionary<Item>,
    iteratee: IntoObject<Item, Result, E>,
  ): Promise<Dictionary<Result>>;
  <Item, Result = Item, E = Error>(
    items: Dictionary<Item>,
    iteratee: IntoObject<Item, Result, E>,
    callback: KeyedCallback<Dictionary<Result | undefined>, E>,
  ): void;
  <Item, Result, E = Error>(
    items: Dictionary<Item>,
    into: Dictionary<Result>,
    iteratee: IntoObject<Item, Result, E>,
  ): Promise<Dictionary<Result>>;
  <Item, Result, E = Error>(
    items: Dictionary<Item>,
    into: Dictionary<Result>,
    iteratee: IntoObject<Item, Result, E>,
    callback: KeyedCallback<Dictionary<Result | undefined>, E>,
  ): void;
  <Item, Into, E = Error>(
    items: IterableCollection<Item>,
    into: Into,
    iteratee: Visit<[Into, Item, Key], E>,
  ): Promise<Into>;
  <Item, Into, E = Error>(
    items: IterableCollection<Item>,
    into: Into,
    iteratee: Visit<[Into, Item, Key], E>,
    callback: OnResult<Into, E>,
  ): void;
}
