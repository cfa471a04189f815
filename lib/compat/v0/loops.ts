// async 0.x ends a loop when the successes reach the length that the array has by then. So it visits what is
// appended meanwhile, and where it has no guard, a second callback counts as another success.
import { inCallbackStyle, NO_ARGUMENTS } from '../../core/call/call.js';
import { acceptRepeat, guard, refuseRepeat, type Receive } from '../../core/call/guard.js';
import { Trampoline } from '../../core/call/trampoline.js';
import { Collection, withItem, type Call, type Collector } from '../../core/iterate/collection.js';
import type { Loop, Loops } from '../../core/iterate/general-loop.js';
import type { Policy } from '../../core/policy.js';
import type { Callable, Deferral, Keyed } from '../../core/types.js';
import { unlessBelowOne } from '../v2/policy.js';
import type { Release } from './releases.js';

function lengthNow({ items, keys, length }: Collection): number {
  return items && !keys ? (items.length as number) : length;
}

/** Reads an array as it changes. Anything without a length is empty. */
export function readLive(items: unknown): Collection {
  if (items instanceof Collection) return items;
  const list = (items || []) as Keyed;
  return new Collection(list, Number(list.length) || 0);
}

/** Reads a copy, made by the collection's own `map` if it has one. */
export function readCopy(items: unknown): Collection {
  const list = (items ?? []) as unknown[];
  if (list instanceof Collection) return list;
  const isForeign = !Array.isArray(list) && typeof (list as unknown[]).map === 'function';
  return readLive(isForeign ? (list as unknown[]).map((item) => item) : Array.prototype.slice.call(list));
}

/** Counts the callbacks of one call, and reports its end. */
class Tally {
  successes = 0;
  private hasFailed = false;

  constructor(
    private readonly collection: Collection,
    private readonly collector: Collector,
    private readonly success: Release['success'],
    private readonly endsBeyondCount: boolean,
  ) {}

  /** Tells whether this was a success after which more are missing. */
  add(
    error: unknown,
    result: unknown,
    index: number,
    item: unknown,
    outcome: unknown[] | undefined,
  ): boolean {
    const { keep, report } = this.collector;
    if (keep?.(error, result, index, item, outcome) ?? error) {
      if (!this.hasFailed) report(error);
      this.hasFailed = true;
      return false;
    }
    const missing = lengthNow(this.collection) - ++this.successes;
    if (missing <= 0 && !this.hasFailed && (this.endsBeyondCount || !missing)) report(...this.success);
    return missing > 0;
  }
}

/** Where no result is kept and none is guarded, all items can share one callback, as they do in async. */
const plainIteratee = ({ policy, iteratee }: Call, { visit, keep }: Collector): Callable | undefined =>
  visit || keep ? undefined : inCallbackStyle(policy, iteratee, 1);

/** With `pause`, a series waits that way after an item that called back at once. */
export function makeLoops0(policy: Policy, release: Release, pause?: Deferral): Loops {
  const all: Loop = (call, family) => {
    const { collection } = call;
    const collector = family(call);
    if (!collection.length) return collector.report();
    const tally = new Tally(collection, collector, release.success, release.guardsCallbacks);
    const receive: Receive = (error, result, index, item, outcome) =>
      tally.add(error, result, index, item, outcome);
    const onRepeat = release.guardsCallbacks ? refuseRepeat : acceptRepeat;
    const { visit = withItem(call) } = collector;
    const start = (item: unknown, index: number): void =>
      visit(item, index, guard(receive, onRepeat, index, item));
    const { items, keys } = collection;
    if (release.visits === 'filled' && !keys && items?.forEach)
      return (items as unknown as unknown[]).forEach(start);
    const end = (): number => (release.visits === 'current' ? lengthNow(collection) : collection.length);
    for (let index = 0; index < end(); index++) start(collection.itemAt(index), index);
  };

  const series: Loop = (call, family) => {
    const { collection } = call;
    const collector = family(call);
    if (!collection.length) return collector.report();
    const trampoline = new Trampoline(call.done);
    const tally = new Tally(collection, collector, release.success, release.guardsCallbacks);
    const iteratee = plainIteratee(call, collector);
    const visit = iteratee ? undefined : (collector.visit ?? withItem(call));
    let isCalling = false;

    const receive: Receive = (error, result, index, item, outcome) => {
      if (!tally.add(error, result, index, item, outcome)) return;
      if (pause && isCalling) pause(startNext);
      else startNext();
    };

    function startNext(): void {
      if (!trampoline.enter()) return trampoline.postpone(startNext, undefined);
      try {
        const index = tally.successes;
        const item = collection.itemAt(index);
        isCalling = true;
        if (iteratee) iteratee(item, receive);
        else visit!(item, index, guard(receive, acceptRepeat, index, item));
        isCalling = false;
      } catch (thrown) {
        trampoline.fail(thrown);
      } finally {
        trampoline.leave();
      }
    }

    startNext();
  };

  /** An item that fails keeps its place, and the others go on starting. */
  const upTo: Loop<number> = (call, family, limit) => {
    const { collection } = call;
    const collector = family(call);
    if (!collection.length) return collector.report();
    const trampoline = new Trampoline(call.done);
    const tally = new Tally(collection, collector, NO_ARGUMENTS as [], release.guardsCallbacks);
    const iteratee = plainIteratee(call, collector);
    const visit = iteratee ? undefined : (collector.visit ?? withItem(call));
    let begun = 0;

    const receive: Receive = (error, result, index, item, outcome) => {
      if (tally.add(error, result, index, item, outcome)) startMore();
    };

    function startMore(): void {
      if (!trampoline.enter()) return trampoline.postpone(startMore, undefined);
      try {
        while (begun - tally.successes < limit && begun < lengthNow(collection)) {
          const index = begun++;
          const item = collection.itemAt(index);
          if (iteratee) iteratee(item, receive);
          else visit!(item, index, guard(receive, acceptRepeat, index, item));
        }
      } catch (thrown) {
        trampoline.fail(thrown);
      } finally {
        trampoline.leave();
      }
    }

    startMore();
  };

  const limited = unlessBelowOne(upTo, []);
  return {
    policy,
    read: readLive,
    all,
    series,
    // With nothing to do, the limit is never looked at.
    limited: (call, family, limit) => limited(call, family, call.collection.length ? limit : 0),
  };
}
