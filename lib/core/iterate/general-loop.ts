// The loop for iterators, objects and options, and for the families that stop early or need each result at once.
import { inCallbackStyle } from '../call/call.js';
import { handleThrow } from '../call/finish.js';
import { acceptRepeat, refuseRepeat } from '../call/guard.js';
import type { Trampoline } from '../call/trampoline.js';
import { aLimit, check, isOptions } from '../check.js';
import { ASYNC_ITERATOR, ITERATOR } from '../platform/built-ins.js';
import { listOf } from '../platform/list.js';
import { defaultPolicy, type Policy } from '../policy.js';
import { collectionReader, type Call, type Collection, type Family } from './collection.js';
import { withOptions } from './options.js';
import { openReader } from './reader.js';
import { stoppedWith } from './stop.js';

export type Loop<Limit = unknown> = (call: Call, family: Family, limit: Limit) => void;

/** How one entry point goes through collections. */
export interface Loops {
  policy: Policy;
  /** Whether it starts items in the order of the loops in loop.ts, as async 2 and 3 do. */
  hasArrayLoops?: true;
  read(items: unknown): Collection;
  all: Loop<undefined>;
  series: Loop<1>;
  limited: Loop;
}

/**
 * Starts items while fewer than `limit` run, and reports when all have called back or one has failed. Given `trampoline`,
 * it goes on inside a synchronous callback too.
 */
export function stepUpTo(call: Call, family: Family, limit?: number, trampoline?: Trampoline): void {
  const { policy, collection, done } = call;
  const { length } = collection;
  const { visit, keep, skip, report, onStart, startsNothingAfterError } = family(call);
  const iteratee = visit ? undefined : inCallbackStyle(policy, call.iteratee, 1);
  let started = 0;
  let running = 0;
  let isStarting = false;
  let hasStopped = false;
  /** Set once an item has called back with `stop`. The loop then ends when nothing runs. */
  let isBreaking = false;
  let onStop: (() => void) | void = undefined;
  const reader = collection.protocol && openReader(call, { hasRoom, startNext, startMore, stop });
  // async has no guard on the items of an async iterable.
  const onRepeat = reader?.isAsync ? acceptRepeat : refuseRepeat;

  function hasRoom(): boolean {
    return !hasStopped && !isBreaking && (limit === undefined || running < limit);
  }

  function startAt(item: unknown, index: number): void {
    let hasCalledBack = false;
    function callback(error?: unknown, result?: unknown): void {
      if (hasCalledBack) onRepeat(error);
      hasCalledBack = true;
      running--;
      const last = error ? stoppedWith(error) : undefined;
      if (last) return leave(last, index, item);
      const outcome = arguments.length === 2 ? undefined : listOf.apply(null, arguments as never);
      const ends = keep?.(error, result, index, item, outcome) ?? error;
      if (hasStopped) return;
      if (error === false && policy.falseCancels) halt();
      else if (ends) stop(error);
      else if (trampoline) trampoline.run(startMore);
      // After a synchronous callback, the `startMore` that is on the stack carries on.
      else if (!isStarting && (running <= 0 || reader || started < length)) startMore();
    }
    if (iteratee !== undefined) iteratee(item, callback);
    else visit!(item, index, callback);
  }

  function leave(last: unknown[], index: number, item: unknown): void {
    isBreaking = true;
    const closingError = reader?.close();
    const ends = last.length ? keep?.(null, last[0], index, item, undefined) : skip?.(index);
    if (ends || closingError || running <= 0) stop(closingError);
  }

  function startNext(item: unknown): void {
    running++;
    startAt(item, started++);
  }

  function startMore(): void {
    isStarting = true;
    try {
      if (reader) reader.feed();
      else while (started < length && hasRoom()) startNext(collection.itemAt(started));
    } catch (thrown) {
      // Only a loop that goes on inside callbacks outlives a throw.
      if (!trampoline) reader?.close();
      handleThrow(done, thrown);
      halt();
    }
    isStarting = false;
    if (running <= 0 && (isBreaking || (reader ? reader.isExhausted() : started === length))) stop(null);
  }

  /** Gives what closing the source threw. */
  function halt(): unknown {
    hasStopped = true;
    onStop?.();
    return reader?.close();
  }

  function stop(error: unknown): void {
    if (hasStopped) return;
    const closingError = halt();
    report(error || closingError || null);
  }

  onStop = onStart?.(stop);
  if (limit !== undefined || !length || collection.keys || startsNothingAfterError) return startMore();
  // Without a limit, async starts every item of an array, even after one has failed.
  let index = 0;
  started = running = length;
  for (; index < length && !isBreaking; index++) startAt(collection.itemAt(index), index);
  if (index < length && !(running -= length - index)) stop(null);
}

export const stepLimited: Loop = (call, family, limit) => {
  if ((limit as number) <= 0) throw new RangeError('concurrency limit cannot be less than 1');
  if (call.policy.checksInput) check(call.name, 'concurrency limit', limit, aLimit);
  stepUpTo(call, family, Number(limit));
};

/** The loops of the main entry, where options may stand in place of a limit. */
export const defaultLoops: Loops = {
  policy: defaultPolicy,
  hasArrayLoops: true,
  read: collectionReader(ASYNC_ITERATOR, ITERATOR),
  all: stepUpTo,
  series: stepUpTo,
  limited(call, family, limit) {
    // An empty object is more likely a mistake than a wish for no limit.
    if (!isOptions(limit) || !Object.keys(limit).length) return stepLimited(call, family, limit);
    stepLimited(call, withOptions(family, limit), 'concurrency' in limit ? limit.concurrency : Infinity);
  },
};
