import type {
  AsyncResultCallback,
  Dictionary,
  ErrorCallback,
  Given,
  Iteratee,
  OnResult,
  SomeFunction,
  Task,
  Unchecked,
} from '../../core/public-types.js';
import type { Add, MakeQueue, QueueControls } from '../../queues/types.js';
import type { Defer } from '../../wrappers/types.js';
import type { AssignedEvents } from '../v2/types.js';

type Items<Item> = ArrayLike<Item> | Dictionary<Item>;

export interface MapItems<Middle extends unknown[] = []> {
  <Item, Result>(
    items: ArrayLike<Item>,
    ...rest: [...middle: Middle, iteratee: Iteratee<Item, Result>]
  ): Promise<Result[]>;
  <Item, Result>(
    items: Dictionary<Item>,
    ...rest: [...middle: Middle, iteratee: Iteratee<Item, Result>]
  ): Promise<Dictionary<Result>>;
  <Item, Result>(
    items: ArrayLike<Item>,
    ...rest: [...middle: Middle, iteratee: Iteratee<Item, Result>, callback: OnResult<Result[]>]
  ): void;
  <Item, Result>(
    items: Dictionary<Item>,
    ...rest: [...middle: Middle, iteratee: Iteratee<Item, Result>, callback: OnResult<Dictionary<Result>>]
  ): void;
}

interface TestResults<Item> {
  items: Item[];
  item: Item | undefined;
  boolean: boolean;
}

type TruthTest<Item> = (item: Item, callback: (truth: boolean) => void) => void;

export interface Testing<Result extends keyof TestResults<unknown>, Middle extends unknown[] = []> {
  <Item>(
    items: Items<Item>,
    ...rest: [...middle: Middle, test: TruthTest<Item>]
  ): Promise<TestResults<Item>[Result]>;
  <Item>(
    items: Items<Item>,
    ...rest: [...middle: Middle, test: TruthTest<Item>, callback: (result: TestResults<Item>[Result]) => void]
  ): void;
}

type Results = Dictionary<Unchecked>;
/** The first parameter is the callback, or for an async function that takes none, the results. */
type AutoTask = (first: AsyncResultCallback<unknown> & Results, results: Results) => unknown;
export type Graph<Name extends string> = { [Key in Name]: AutoTask | readonly [...Given<Name>[], AutoTask] };

export interface Auto {
  <Name extends string>(tasks: Graph<Name>, concurrency?: number): Promise<Record<Name, unknown>>;
  <Name extends string>(tasks: Graph<Name>, callback: OnResult<Record<Name, unknown>>): void;
  <Name extends string>(
    tasks: Graph<Name>,
    concurrency: number,
    callback: OnResult<Record<Name, unknown>>,
  ): void;
}

type RetryOptions = number | { times?: number; interval?: number };

/** What `retry` gives without a callback: a task, which can also be awaited. */
export interface RetryTask<Result> extends PromiseLike<Result> {
  (): Promise<Result>;
  (callback: OnResult<Result>, results?: unknown): void;
}

export interface Retry {
  <Result>(task: Task<Result>): RetryTask<Result>;
  <Result>(options: RetryOptions, task: Task<Result>): RetryTask<Result>;
  <Result>(task: Task<Result>, callback: OnResult<Result>): void;
  <Result>(options: RetryOptions, task: Task<Result>, callback: OnResult<Result>): void;
}

export interface ApplyEach {
  (functions: Items<SomeFunction>): {
    (...argsAndCallback: [...unknown[], ErrorCallback]): void;
    (...args: unknown[]): Promise<void>;
  };
  (functions: Items<SomeFunction>, ...argsAndCallback: [...unknown[], ErrorCallback]): void;
  (functions: Items<SomeFunction>, ...args: unknown[]): Promise<void>;
}

/** Calls its task and gives the step after it. */
export interface IteratorStep {
  (...args: unknown[]): IteratorStep | null;
  next(): IteratorStep | null;
}

interface QueueBase<Item> extends QueueControls<Item>, AssignedEvents {
  /** The waiting tasks, each as `{ data }`. */
  tasks: { data: Item; priority?: number }[];
}

export interface AsyncQueue<Item, Result = unknown> extends QueueBase<Item> {
  /** `push(task, callback?)` adds a task, or an array of tasks, at the back. Without a callback it returns a promise. */
  push: Add<Item, Result>;
  /** `unshift(task, callback?)` is the same as `push`, but adds at the front. */
  unshift: Add<Item, Result>;
}

export interface AsyncPriorityQueue<Item, Result = unknown> extends QueueBase<Item> {
  /** `push(task, priority, callback?)` adds a task, or an array of tasks. Lower priorities run first. */
  push: Add<Item, Result, [priority: number]>;
}

export type AsyncCargo<Item = Unchecked, Result = unknown> = AsyncQueue<Item, Result>;

export interface Queues {
  queue: MakeQueue<'v1 plain', [concurrency?: number]>;
  priorityQueue: MakeQueue<'v1 priority', [concurrency?: number]>;
  cargo: MakeQueue<'v1 plain', [payload?: number], true>;
}

export interface Globals {
  setImmediate: { (): Promise<void>; (callback: () => unknown): void };
  nextTick: Defer;
  noConflict(): this;
}

// Inside the block below, the two names above would mean the queues of async 3.
type Plain<Item, Result> = AsyncQueue<Item, Result>;
type Priority<Item, Result> = AsyncPriorityQueue<Item, Result>;

declare module '../../queues/types.js' {
  interface QueueKinds<Item, Result> {
    'v1 plain': Plain<Item, Result>;
    'v1 priority': Priority<Item, Result>;
  }
}
