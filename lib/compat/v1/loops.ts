// The three orders in which async 1 goes through a collection. A family's "true" from `keep` ends a search.
import { handleThrow } from '../../core/call/finish.js';
import { guard, type Receive } from '../../core/call/guard.js';
import { Trampoline } from '../../core/call/trampoline.js';
import { collectionReader, withItem } from '../../core/iterate/collection.js';
import type { Loop, Loops } from '../../core/iterate/general-loop.js';
import type { Policy } from '../../core/policy.js';
import { unlessBelowOne } from '../v2/policy.js';
import { firstOnly, onRepeatOf } from './policy.js';

/** Success is reported only after the last item's call has returned. */
const runAll: Loop = (call, family) => {
  const { policy, collection } = call;
  const { visit = withItem(call), keep, report, startsNothingAfterError } = family(call);
  const end = firstOnly(policy, report);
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
  const onRepeat = onRepeatOf(policy);

  for (let index = 0; index < collection.length && !stopped; index++) {
    const item = collection.itemAt(index);
    running++;
    visit(item, index, guard(receive, onRepeat, index, item));
  }
  hasStartedAll = true;
  if (!running) end(null);
};

/** After an item that called back at once, the next one starts in a later turn. */
const runSeries: Loop = (call, family) => {
  const { policy, collection, done } = call;
  const { visit = withItem(call), keep, report } = family(call);
  const end = firstOnly(policy, report);
  let next = 0;
  /** The item whose call has not returned. */
  let calling = -1;
  let goesOn = true;

  const receive: Receive = (error, result, index, item, outcome) => {
    if (keep?.(error, result, index, item, outcome) ?? error) end(error || null);
    else if (++next >= collection.length) end(null);
    else if (index === calling) policy.defer(startNext);
    else startNext();
  };
  const onRepeat = onRepeatOf(policy);

  function startNext(): void {
    if (next >= collection.length) return end(null);
    if (!goesOn) return;
    const item = collection.itemAt(next);
    calling = next;
    try {
      visit(item, next, guard(receive, onRepeat, next, item));
      calling = -1;
    } catch (thrown) {
      handleThrow(done, thrown);
      goesOn = false;
    }
  }

  startNext();
};

/** The next item starts inside the callback of the last. */
const runUpTo: Loop<number> = (call, family, limit) => {
  const { policy, collection } = call;
  const { visit = withItem(call), keep, report } = family(call);
  const end = firstOnly(policy, report);
  const trampoline = new Trampoline(call.done);
  let begun = 0;
  let running = 0;
  let stopped = false;

  const receive: Receive = (error, result, index, item, outcome) => {
    const isFound = keep?.(error, result, index, item, outcome);
    if (!isFound) running--;
    if (!isFound && !error) return trampoline.run(startMore);
    end(error || null);
    stopped = true;
  };
  const onRepeat = onRepeatOf(policy);

  function startMore(): void {
    while (running < limit && begun < collection.length && !stopped) {
      const item = collection.itemAt(begun);
      running++;
      visit(item, begun, guard(receive, onRepeat, begun++, item));
    }
    if (running <= 0 && begun === collection.length) end(null);
  }

  trampoline.run(startMore);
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
