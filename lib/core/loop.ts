// The bounded loop, and the three ways in which a family is offered on it: all at once, in series, up to a limit.
import { acceptRepeat, guard, refuseRepeat, type Receive } from './call.js';
import { aLimit, check, isOptions } from './check.js';
import { collectionReader, type Call, type Collection, type Family } from './collection.js';
import { finish, handleThrow, typed } from './finish.js';
import { withOptions } from './options.js';
import { modern, type Policy } from './policy.js';
import { openReader } from './reader.js';
import type { Callable, Done } from './types.js';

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
export function runUpTo(call: Call, family: Family, limit: number): void {
  const { policy, collection, done } = call;
  const { visit, keep, report, onStart } = family(call);
  const reader = collection.protocol && openReader(call, start, startMore, stop);
  // async has no guard on the items of an async iterable.
  const onRepeat = reader?.isAsync ? acceptRepeat : refuseRepeat;
  let started = 0;
  let running = 0;
  let starting = false;
  let stopped = false;

  function start(item: unknown): void {
    const index = started++;
    running++;
    visit(item, index, guard(receive, index, item, onRepeat));
  }

  const receive: Receive = (error, result, index, item, outcome) => {
    running--;
    const ends = keep?.(error, result, index, item, outcome) ?? error;
    if (stopped) return;
    if (error === false && policy.falseCancels) halt();
    else if (ends) stop(error);
    // After a synchronous answer, the `startMore` that is on the stack carries on.
    else if (!starting) startMore();
  };

  function startMore(): void {
    starting = true;
    try {
      if (reader) reader.startWhile(() => running < limit && !stopped);
      else
        while (running < limit && started < collection.length && !stopped) start(collection.itemAt(started));
    } catch (thrown) {
      reader?.close();
      handleThrow(done, thrown);
      halt();
    }
    starting = false;
    if (running <= 0 && (reader ? reader.isExhausted() : started === collection.length)) stop(null);
  }

  /** Gives what closing the source threw. */
  function halt(): unknown {
    stopped = true;
    onStop?.();
    return reader?.close();
  }

  function stop(error: unknown): void {
    if (stopped) return;
    const closingError = halt();
    report(error || closingError || null);
  }

  let onStop: (() => void) | void = undefined;
  onStop = onStart?.(stop);
  startMore();
}

/** Without a limit, async starts every item of an array, even after one has failed. */
export function runAll(call: Call, family: Family): void {
  const { policy, collection } = call;
  const collector = family(call);
  const { visit, keep, report } = collector;
  if (!collection.isList || collector.startsNothingAfterError)
    return runUpTo(call, () => collector, Infinity);
  let unanswered = collection.length;
  let stopped = false;

  const receive: Receive = (error, result, index, item, outcome) => {
    const ends = keep?.(error, result, index, item, outcome) ?? error;
    if (stopped) return;
    if (error === false && policy.falseCancels) stopped = true;
    else if (ends || !--unanswered) {
      stopped = true;
      report(error || null);
    }
  };

  if (!unanswered) return report(null);
  for (let index = 0; index < collection.length; index++) {
    const item = collection.itemAt(index);
    visit(item, index, guard(receive, index, item, refuseRepeat));
  }
}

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

/** Goes through `items`, and ends by calling `done`. */
export type Iterate = (items: unknown, limit: unknown, iteratee: unknown, done: Done, memo?: unknown) => void;

export function iterator(loops: Loops, way: Way, name: string, family: Family): Iterate {
  const { policy, read, [way]: loop } = loops;
  return (items, limit, iteratee, done, memo) =>
    loop(
      { name, policy, collection: read(items), iteratee: iteratee as Callable, memo, done },
      family,
      limit,
    );
}

function withoutLimit<Signature>(policy: Policy, iterate: Iterate): Signature {
  return typed(function (items: unknown, iteratee: unknown, callback: unknown) {
    return finish(policy, callback, (done) => iterate(items, undefined, iteratee, done));
  });
}

export function inParallel<Signature = Callable>(loops: Loops, name: string, family: Family): Signature {
  return withoutLimit(loops.policy, iterator(loops, 'all', name, family));
}

export function inSeries<Signature = Callable>(loops: Loops, name: string, family: Family): Signature {
  return withoutLimit(loops.policy, iterator(loops, 'series', name, family));
}

export function withLimit<Signature = Callable>(loops: Loops, name: string, family: Family): Signature {
  const iterate = iterator(loops, 'limited', name, family);
  return typed(function (items: unknown, limit: unknown, iteratee: unknown, callback: unknown) {
    return finish(loops.policy, callback, (done) => iterate(items, limit, iteratee, done));
  });
}
