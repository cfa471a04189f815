// The remaining names that `@types/async` exports, for programs that import them.
import type { AsyncResultCallback, AsyncResultRestCallback, ErrorCallback } from '../core/public-types.js';

type Calling<Args extends unknown[], Callback> = (...args: [...args: Args, callback: Callback]) => void;

export type AsyncFunction<Result, E = Error> = Calling<[], AsyncResultCallback<Result, E>>;
export type AsyncFunctionEx<Result, E = Error> = Calling<[], AsyncResultRestCallback<Result, E>>;
export type AsyncVoidFunction<E = Error> = Calling<[], ErrorCallback<E>>;
export type AsyncIterator<Item, E = Error> = Calling<[item: Item], ErrorCallback<E>>;
export type AsyncWorker<Item, E = Error> = AsyncIterator<Item, E>;
export type AsyncForEachOfIterator<Item, E = Error> = Calling<
  [item: Item, key: number | string],
  ErrorCallback<E>
>;
export type AsyncResultIterator<Item, Result, E = Error> = Calling<
  [item: Item],
  AsyncResultCallback<Result, E>
>;
export type AsyncBooleanIterator<Item, E = Error> = AsyncResultIterator<Item, boolean, E>;
export type AsyncResultIteratorPromise<Item, Result> = (item: Item) => Promise<Result>;
export type AsyncMemoIterator<Item, Memo, E = Error> = Calling<
  [memo: Memo | undefined, item: Item],
  AsyncResultCallback<Memo, E>
>;
