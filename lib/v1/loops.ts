// The three orders in which async 1 goes through a collection. A family's "true" from `keep` ends a search.
import { guard, type Receive } from '../core/call.js';
import { collectionReader } from '../core/collection.js';
import { attempt } from '../core/finish.js';
import type { Loop, Loops } from '../core/loop.js';
import { Nesting } from '../core/nesting.js';
import type { Policy } from '../core/policy.js';
import { unlessBelowOne } from '../v2/policy.js';
import { firstOnly, onRepeatOf } from './policy.js';

/** Success is reported only after the last item's call has returned. */
const runAll: Loop = (call, family) => {
  const { policy, collection } = call;
  const { visit, keep, report, startsNothingAfterError } = family(call);
  const end = firstOnly(policy, report);
  const onRepeat = onRepeatOf(policy);
  let running = 0;
  let hasStartedAll = false;
  let stopped = false;

  const receive: Receive = (error, result, index, item, outcome) => {
    const isFound = keep?.(error, result, index, item, outcome);
    if (!isFound) running--;
    if (isFound || error) {
      end(error || null);
      stopped = !!startsNothingAfterError;
    } else if (hasStartedAll && running <= 0) end(null);
  };

  for (let index = 0; index < collection.length && !stopped; index++) {
    const item = collection.itemAt(index);
    running++;
    visit(item, index, guard(receive, index, item, onRepeat));
  }
  hasStartedAll = true;
  if (!running) end(null);
};

/** After an item that called back at once, the next one starts in a later turn. */
export const runSeries: Loop = (call, family) => {
  const { policy, collection, done } = call;
  const { visit, keep, report } = family(call);
  const end = firstOnly(policy, report);
  const onRepeat = onRepeatOf(policy);
  let next = 0;
  let goesOn = true;

  function callNext(): void {
    const item = collection.itemAt(next);
    let hasReturned = false;
    const receive: Receive = (error, result, index, _item, outcome) => {
      if (keep?.(error, result, index, item, outcome) ?? error) end(error || null);
      else if (++next >= collection.length) end(null);
      else if (hasReturned) startNext();
      else policy.defer(startNext);
    };
    visit(item, next, guard(receive, next, item, onRepeat));
    hasReturned = true;
  }

  function startNext(): void {
    if (next >= collection.length) end(null);
    else if (goesOn) goesOn = attempt(done, callNext);
  }

  startNext();
};

/** The next item starts inside the callback of the last. */
const runUpTo: Loop<number> = (call, family, limit) => {
  const { policy, collection } = call;
  const { visit, keep, report } = family(call);
  const end = firstOnly(policy, report);
  const onRepeat = onRepeatOf(policy);
  const nesting = new Nesting(call.done);
  let started = 0;
  let running = 0;
  let stopped = false;

  const receive: Receive = (error, result, index, item, outcome) => {
    const isFound = keep?.(error, result, index, item, outcome);
    if (!isFound) running--;
    if (!isFound && !error) return nesting.run(startMore);
    end(error || null);
    stopped = true;
  };

  function startMore(): void {
    while (running < limit && started < collection.length && !stopped) {
      const item = collection.itemAt(started);
      running++;
      visit(item, started, guard(receive, started++, item, onRepeat));
    }
    if (running <= 0 && started === collection.length) end(null);
  }

  nesting.run(startMore);
};

const read = collectionReader();

export function makeLoops1(policy: Policy): Loops {
  return {
    policy,
    read: (items) => read(items || []),
    all: runAll,
    series: runSeries,
    limited: unlessBelowOne(runUpTo),
  };
}
