// The bounded loop, and the three ways in which a family is offered on it: all at once, in series, up to a limit.
import { adopt, follow } from './call.js';
import { acceptRepeat, counts, refuseRepeat, Started, type Receiver } from './guard.js';
import { aLimit, check, isOptions } from './check.js';
import { collectionReader, type Call, type Collection, type Collector, type Family } from './collection.js';
import { handleThrow, typed } from './finish.js';
import { listOf } from './list.js';
import { withOptions } from './options.js';
import { modern, type Policy } from './policy.js';
import { openReader, type Reader } from './reader.js';
import type { Callable } from './types.js';

export type Loop<Limit = unknown> = (call: Call, family: Family, limit: Limit) => void;

/** How one entry point goes through collections. */
export interface Loops {
  policy: Policy;
  read(items: unknown): Collection;
  all: Loop;
  series: Loop;
  limited: Loop;
}

/** Starts items while fewer than `limit` run, and reports when all have answered or one has failed. */
class BoundedLoop implements Receiver<Started> {
  onRepeat = refuseRepeat;
  private started = 0;
  private running = 0;
  private isStarting = false;
  private hasStopped = false;
  private reader: Reader | undefined = undefined;
  private onStop: (() => void) | void = undefined;
  // What every item needs is kept at hand.
  private readonly iteratee = this.call.iteratee;
  private readonly length = this.call.collection.length;
  private readonly array = this.call.collection.isList ? this.call.collection.items : undefined;
  private readonly visit = this.collector.visit;
  private readonly keep = this.collector.keep;
  private readonly list = this.collector.list;
  private readonly isAsync = !this.visit && this.call.policy.isAsync(this.iteratee, 1);

  constructor(
    private readonly call: Call,
    private readonly collector: Collector,
    private readonly limit: number,
  ) {}

  run(): void {
    if (this.call.collection.protocol) this.reader = openReader(this.call, this);
    // async has no guard on the items of an async iterable.
    if (this.reader?.isAsync) this.onRepeat = acceptRepeat;
    this.onStop = this.collector.onStart?.((error) => this.stop(error));
    this.startMore();
  }

  /** Without a limit, async starts every item of an array, even after one has failed. */
  startAll(): void {
    const { length } = this;
    this.started = this.running = length;
    if (!length) this.stop(null);
    for (let index = 0; index < length; index++) this.start(this.itemAt(index), index);
  }

  private itemAt(index: number): unknown {
    return this.array ? this.array[index] : this.call.collection.itemAt(index);
  }

  hasRoom(): boolean {
    return this.running < this.limit && !this.hasStopped;
  }

  startMore(): void {
    const { reader, length } = this;
    this.isStarting = true;
    try {
      if (reader) reader.feed();
      else while (this.started < length && this.hasRoom()) this.startNext(this.itemAt(this.started));
    } catch (thrown) {
      reader?.close();
      handleThrow(this.call.done, thrown);
      this.halt();
    }
    this.isStarting = false;
    if (this.running <= 0 && (reader ? reader.isExhausted() : this.started === length)) this.stop(null);
  }

  startNext(item: unknown): void {
    this.running++;
    this.start(item, this.started++);
  }

  private start(item: unknown, index: number): void {
    const { visit, iteratee } = this;
    const { policy } = this.call;
    const callback = answerItem.bind(new Started(this, index, item));
    if (visit) visit(item, index, callback);
    else if (this.isAsync) follow(policy, iteratee(item), iteratee, 1, callback);
    else adopt(policy, iteratee(item, callback), iteratee, 1, callback);
  }

  receive(error: unknown, result: unknown, { index, item }: Started, outcome: unknown[] | undefined): void {
    const { keep, list } = this;
    let ends = error;
    this.running--;
    if (list && error === null && !outcome) list[index] = result;
    else if (keep) ends = keep(error, result, index, item, outcome) ?? error;

    if (this.hasStopped) return;
    if (error === false && this.call.policy.falseCancels) this.halt();
    else if (ends) this.stop(error);
    // After a synchronous answer, the `startMore` that is on the stack carries on.
    else if (!this.isStarting && (this.running <= 0 || this.reader || this.started < this.length))
      this.startMore();
  }

  /** Gives what closing the source threw. */
  private halt(): unknown {
    this.hasStopped = true;
    this.onStop?.();
    return this.reader?.close();
  }

  stop(error: unknown): void {
    if (this.hasStopped) return;
    const { report } = this.collector;
    const closingError = this.halt();
    report(error || closingError || null);
  }
}

/** An item's callback. The loop has its own, for V8 inlines `receive` only where it always is the same one. */
function answerItem(this: Started, error?: unknown, result?: unknown): void {
  if (!counts(this, error)) return;
  const outcome = arguments.length === 2 ? undefined : listOf.apply(this, arguments as never);
  this.receiver.receive(error, result, this, outcome);
}

export const runUpTo: Loop<number> = (call, family, limit) =>
  new BoundedLoop(call, family(call), limit).run();

/** As good as Infinity, and a small integer, which V8 handles faster. */
const NO_LIMIT = 1e9;

export const runAll: Loop = (call, family) => {
  const collector = family(call);
  const loop = new BoundedLoop(call, collector, NO_LIMIT);
  if (call.collection.isList && !collector.startsNothingAfterError) loop.startAll();
  else loop.run();
};

export const runSeries: Loop = (call, family) => runUpTo(call, family, 1);

export const runLimited: Loop = (call, family, limit) => {
  if ((limit as number) <= 0) throw new RangeError('concurrency limit cannot be less than 1');
  if (call.policy.refusesStalls) check(call.name, 'concurrency limit', limit, aLimit);
  runUpTo(call, family, Number(limit));
};

/** The loops of the main entry, where options may stand in place of a limit. */
export const modernLoops: Loops = {
  policy: modern,
  read: collectionReader(Symbol.asyncIterator, Symbol.iterator),
  all: runAll,
  series: runSeries,
  limited(call, family, limit) {
    // An empty object is more likely a mistake than a wish for no limit.
    if (!isOptions(limit) || !Object.keys(limit).length) return runLimited(call, family, limit);
    runLimited(call, withOptions(family, limit), 'concurrency' in limit ? limit.concurrency : Infinity);
  },
};

export type Way = 'all' | 'series' | 'limited';

/** Goes through `items`, and ends by the callback or, given none, as the policy says. */
export type Iterate = (
  items: unknown,
  limit: unknown,
  iteratee: unknown,
  callback: unknown,
  memo?: unknown,
) => Promise<unknown> | undefined;

export function iterator(loops: Loops, way: Way, name: string, family: Family): Iterate {
  const { policy, read, [way]: loop } = loops;

  const iterate: Iterate = (items, limit, iteratee, callback, memo) => {
    if (typeof callback !== 'function') return withoutCallback(items, limit, iteratee, memo);
    const call = { name, policy, collection: read(items), iteratee, memo, done: callback };
    loop(call as Call, family, limit);
  };

  // Apart from `iterate`, which would otherwise pay for this closure in every call.
  function withoutCallback(
    items: unknown,
    limit: unknown,
    iteratee: unknown,
    memo: unknown,
  ): ReturnType<Iterate> {
    return policy.withoutCallback((done) => iterate(items, limit, iteratee, done, memo));
  }

  return iterate;
}

function withoutLimit<Signature>(iterate: Iterate): Signature {
  return typed(function (items: unknown, iteratee: unknown, callback: unknown) {
    return iterate(items, undefined, iteratee, callback);
  });
}

export function inParallel<Signature = Callable>(loops: Loops, name: string, family: Family): Signature {
  return withoutLimit(iterator(loops, 'all', name, family));
}

export function inSeries<Signature = Callable>(loops: Loops, name: string, family: Family): Signature {
  return withoutLimit(iterator(loops, 'series', name, family));
}

export function withLimit<Signature = Callable>(loops: Loops, name: string, family: Family): Signature {
  const iterate = iterator(loops, 'limited', name, family);
  return typed(function (items: unknown, limit: unknown, iteratee: unknown, callback: unknown) {
    return iterate(items, limit, iteratee, callback);
  });
}
