import { callWith } from '../core/call/call.js';
import { guarded, refuseRepeat } from '../core/call/guard.js';
import { aBoolean, aFunction, aLimit, check, checkOptions, isOptions } from '../core/check.js';
import { asError, ignore } from '../core/errors.js';
import type { Family } from '../core/iterate/collection.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { withLimit } from '../core/iterate/loop.js';
import { limitRules } from '../core/iterate/options.js';
import { stop, stoppedWith } from '../core/iterate/stop.js';
import { ASYNC_ITERATOR, newPromise, requireBuiltIns, Table } from '../core/platform/built-ins.js';
import { defaultPolicy } from '../core/policy.js';
import type { IterableCollection, Iteratee, LimitOptions } from '../core/public-types.js';
import type { Callable, Callback, Items } from '../core/types.js';

export interface MapStreamOptions extends LimitOptions {
  /** How many items may be running or waiting to be read. */
  concurrency: number;
  /** False yields each result as soon as it is ready. */
  ordered?: boolean;
}

/** A finished item. It holds its place in the loop until it is read, which is what bounds the read-ahead. */
interface Arrival {
  failed: boolean;
  /** Its result, or nothing if it stopped the loop without one. */
  results: unknown[];
  release: Callback;
}

interface Request {
  resolve(step: IteratorResult<unknown>): void;
  reject(error: unknown): void;
}

class ResultStream implements AsyncIterableIterator<unknown> {
  private readonly arrivals = new Table<number, Arrival>();
  private readonly requests: Request[] = [];
  /** Set once the source has been opened. */
  private stopLoop: ((error: unknown) => void) | undefined;
  private started = 0;
  private arrived = 0;
  private read = 0;
  /** Set once nothing more will be given to the reader but the ending. */
  private discarding = false;
  private ending: { error: unknown } | undefined;
  private serving = false;

  constructor(
    private readonly source: Items,
    private readonly options: LimitOptions,
    private readonly ordered: boolean,
    private readonly iteratee: Callable,
  ) {}

  [ASYNC_ITERATOR](): this {
    return this;
  }

  next(): Promise<IteratorResult<unknown>> {
    return newPromise((resolve, reject) => {
      this.open(false);
      this.requests.push({ resolve, reject });
      this.serve();
    });
  }

  return(value?: unknown): Promise<IteratorResult<unknown>> {
    this.open(true);
    this.stopLoop!(null);
    this.discarding = true;
    this.ending = { error: null };
    this.serve();
    return newPromise((resolve) => resolve({ done: true, value }));
  }

  /** A source that was never read is opened all the same, so that it can be closed. */
  private open(onlyToClose: boolean): void {
    if (this.stopLoop) return;
    const streaming: Family = ({ iteratee, done }) => ({
      visit: (item, index, release) => this.process(iteratee, item, index, release),
      report: done,
      onStart: (stop) => {
        this.stopLoop = stop;
        if (onlyToClose) stop(null);
      },
    });
    const limit = onlyToClose ? 1 : this.options;
    withLimit(defaultLoops, 'mapStream', streaming, this.source, limit, this.iteratee, (error: unknown) => {
      this.ending ??= { error };
      this.serve();
    });
  }

  private process(iteratee: Callable, item: unknown, index: number, release: Callback): void {
    this.started++;
    const arrive: Callback = (error, value) => {
      const last = stoppedWith(error);
      const arrival = {
        failed: !!error && !last,
        results: last ?? [value],
        release: last ? ignore : release,
      };
      this.arrivals.set(this.ordered ? index : this.arrived++, arrival);
      if (error) release(last ? stop() : error);
      this.serve();
    };
    // A result waits until the iteratee has returned, for one that goes on to throw has failed.
    let early: unknown[] | undefined;
    let hasReturned = false;
    let hasThrown = false;
    const callback = guarded(
      (...outcome) => (hasReturned ? hasThrown || arrive(...outcome) : (early = outcome)),
      (error) => !hasThrown && refuseRepeat(error),
    );
    try {
      callWith(defaultPolicy, iteratee, item, callback);
    } catch (thrown) {
      hasThrown = true;
      early = [early?.[0] || thrown || asError(thrown)];
    }
    hasReturned = true;
    if (early) arrive(...early);
  }

  private serve(): void {
    if (this.serving) return;
    this.serving = true;
    while (this.serveOne());
    this.serving = false;
  }

  private serveOne(): boolean {
    if (this.options.signal?.aborted) this.discarding = true;
    const arrival = this.arrivals.get(this.read);
    if (arrival && (this.discarding || this.requests.length)) {
      this.arrivals.delete(this.read++);
      if (arrival.failed) this.discarding ||= this.options.errors !== 'all';
      else {
        for (const value of this.discarding ? [] : arrival.results)
          this.requests.shift()!.resolve({ done: false, value });
        arrival.release(null);
      }
      return true;
    }
    const { ending } = this;
    if (!ending || !this.requests.length || !(this.discarding || this.read === this.started)) return false;
    const request = this.requests.shift()!;
    this.ending = { error: null };
    if (ending.error) request.reject(ending.error);
    else request.resolve({ done: true, value: undefined });
    return true;
  }
}

/**
 * Maps a collection of any size, and yields each result. It reads at most `limit` items ahead of its reader,
 * and closes the source when the reader stops.
 * @param source An array, an iterable, an async iterable or a stream.
 * @param limit How many items may be running or unread, or an object of {@link MapStreamOptions}.
 * @param iteratee Called as `(item, callback)`. Its result is yielded.
 * @returns An async iterable of the results, in order unless `ordered` is false.
 * @example
 * const doubled = [];
 * for await (const n of async.mapStream([1, 2, 3], 2, async (n) => n * 2)) doubled.push(n);
 * doubled; // => [2, 4, 6]
 * @example
 * try {
 *   for await (const value of async.mapStream(['{'], 2, async (text) => JSON.parse(text))) console.log(value);
 * } catch (error) {
 *   console.log(error.name); // prints: SyntaxError
 * }
 */
export function mapStream<Item, Result, E = Error>(
  source: IterableCollection<Item>,
  limit: number | MapStreamOptions,
  iteratee: Iteratee<Item, Result, E>,
): AsyncIterableIterator<Result> {
  requireBuiltIns('mapStream', ['Promise', 'Symbol.asyncIterator']);
  const given = isOptions(limit) ? (limit as MapStreamOptions) : { concurrency: limit as number };
  check('mapStream', isOptions(limit) ? 'option concurrency' : 'limit', given.concurrency, aLimit);
  const { ordered = true, ...options } = checkOptions<MapStreamOptions>('mapStream', given, {
    ...limitRules,
    ordered: aBoolean,
  });
  check('mapStream', 'iteratee', iteratee, aFunction);
  return new ResultStream(
    source as Items,
    options,
    ordered,
    iteratee as Callable,
  ) as AsyncIterableIterator<Result>;
}
