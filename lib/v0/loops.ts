// async 0.x ends a loop when the successes reach the length that the array has by then. So it visits what is
// appended meanwhile, and where it has no guard, a second callback counts as another success.
import { acceptRepeat, guard, refuseRepeat, type Receive } from '../core/guard.js';
import { Collection, withItem, type Collector } from '../core/collection.js';
import type { Loop, Loops } from '../core/stepwise.js';
import { Nesting } from '../core/nesting.js';
import type { Policy } from '../core/policy.js';
import type { Deferral, Keyed } from '../core/types.js';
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

/** With `pause`, a series waits that way after an item that called back at once. */
export function makeLoops0(policy: Policy, release: Release, pause?: Deferral): Loops {
  /** Counts the answers. `proceed` is given the number of successes after each that is not the last. */
  function tally(
    collection: Collection,
    { keep, report }: Collector,
    success: Release['success'],
    proceed?: (successes: number) => void,
  ): Receive {
    let successes = 0;
    let hasFailed = false;
    return (error, result, index, item, outcome) => {
      if (keep?.(error, result, index, item, outcome) ?? error) {
        if (!hasFailed) report(error);
        hasFailed = true;
        return;
      }
      const missing = lengthNow(collection) - ++successes;
      if (missing > 0) proceed?.(successes);
      else if (!hasFailed && (release.guardsCallbacks || !missing)) report(...success);
    };
  }

  const all: Loop = (call, family) => {
    const { collection } = call;
    const collector = family(call);
    if (!collection.length) return collector.report();
    const receive = tally(collection, collector, release.success);
    const onRepeat = release.guardsCallbacks ? refuseRepeat : acceptRepeat;
    const { visit = withItem(call) } = collector;
    for (
      let index = 0;
      index < (release.visits === 'current' ? lengthNow(collection) : collection.length);
      index++
    ) {
      if (release.visits === 'filled' && Array.isArray(collection.items) && !(index in collection.items))
        continue;
      const item = collection.itemAt(index);
      visit(item, index, guard(receive, onRepeat, index, item));
    }
  };

  const series: Loop = (call, family) => {
    const { collection } = call;
    const collector = family(call);
    if (!collection.length) return collector.report();
    const nesting = new Nesting(call.done);
    const { visit = withItem(call) } = collector;
    let next = 0;
    let isCalling = false;

    const receive = tally(collection, collector, release.success, (successes) => {
      next = successes;
      if (pause && isCalling) pause(() => nesting.run(startNext));
      else nesting.run(startNext);
    });

    function startNext(): void {
      const item = collection.itemAt(next);
      isCalling = true;
      visit(item, next, guard(receive, acceptRepeat, next, item));
      isCalling = false;
    }

    nesting.run(startNext);
  };

  /** An item that fails keeps its place, and the others go on starting. */
  const upTo: Loop<number> = (call, family, limit) => {
    const { collection } = call;
    const collector = family(call);
    if (!collection.length) return collector.report();
    const nesting = new Nesting(call.done);
    const { visit = withItem(call) } = collector;
    let begun = 0;
    let running = 0;

    const receive = tally(collection, collector, [], () => {
      running--;
      nesting.run(startMore);
    });

    function startMore(): void {
      while (running < limit && begun < lengthNow(collection)) {
        const item = collection.itemAt(begun);
        running++;
        visit(item, begun, guard(receive, acceptRepeat, begun++, item));
      }
    }

    nesting.run(startMore);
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
