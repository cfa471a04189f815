import { guarded, invoke, notifyAll } from '../core/call.js';
import { asError } from '../core/errors.js';
import { relayed, type Policy } from '../core/policy.js';
import type { Callable, Callback, Rescue } from '../core/types.js';

/** Someone who waits for the outcome of a call. */
export interface Caller {
  done: Callback;
  rescue?: Rescue | undefined;
}

/** Told the outcome of a call before its callers are, and whether the error in it was thrown. */
export type Landed = (outcome: unknown[], threw?: boolean) => void;

/**
 * Calls `fn` on behalf of several callers, to whom more may be added until `landed` is told the outcome.
 * If `fn` throws, all are failed; the exception also propagates unless the first of them holds a promise.
 */
export function callFor(
  policy: Policy,
  fn: Callable,
  self: unknown,
  args: unknown[],
  callers: Caller[],
  landed: Landed,
): void {
  let ended = false;
  const land = guarded((...outcome) => {
    // After a throw, a callback that `fn` had already arranged has nobody left to tell.
    if (ended) return;
    ended = true;
    landed(outcome);
    notifyAll(callers, ({ done }) => done(...relayed(policy, outcome)));
  });
  try {
    invoke(policy, fn, self, args, land);
  } catch (thrown) {
    if (ended) throw thrown;
    ended = true;
    const error = thrown || asError(thrown);
    landed([error], true);
    const [first, ...others] = callers;
    notifyAll(others, ({ done }) => done(error));
    if (!first.rescue) throw thrown;
    first.rescue(thrown);
  }
}

/** Calls of one function that are in flight, by key. A caller joins the one that has its key. */
export class Flights {
  private readonly callers = new Map<unknown, Caller[]>();

  constructor(
    private readonly policy: Policy,
    private readonly fn: Callable,
  ) {}

  join(key: unknown, self: unknown, args: unknown[], caller: Caller, keep: Landed): void {
    const waiting = this.callers.get(key);
    if (waiting) return void waiting.push(caller);
    const callers = [caller];
    this.callers.set(key, callers);
    callFor(this.policy, this.fn, self, args, callers, (outcome, threw) => {
      this.callers.delete(key);
      keep(outcome, threw);
    });
  }
}
