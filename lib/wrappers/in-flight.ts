import { invoke } from '../core/call/call.js';
import { keepingContext } from '../core/call/context.js';
import { handleThrow, notifyAll } from '../core/call/finish.js';
import { guarded } from '../core/call/guard.js';
import { asError } from '../core/errors.js';
import { Table } from '../core/platform/built-ins.js';
import { relayed, type Policy } from '../core/policy.js';
import type { Callable, Done } from '../core/types.js';

/** One call of a function, with all who wait for its outcome. More may join until it has ended. */
export interface CallInFlight {
  self: unknown;
  args: unknown[];
  callers: Done[];
  /** Told once that the call has called back or thrown, before its callers are. */
  onEnd?(): void;
  /** Told the outcome before the callers are, and whether the error in it was thrown. */
  keep?(outcome: unknown[], wasThrown: boolean): void;
}

/**
 * Calls `fn` for the callers of a flight. If it throws, the first of them is under the rule for a throw, and so
 * may still get a callback. The others, who cannot catch it, are failed.
 */
export function startCall(
  policy: Policy,
  fn: Callable,
  { self, args, callers, onEnd, keep }: CallInFlight,
): void {
  let hasEnded = false;

  function end(outcome: unknown[], wasThrown: boolean): void {
    if (!hasEnded) onEnd?.();
    hasEnded = true;
    keep?.(outcome, wasThrown);
  }

  const callback = guarded((...outcome) => {
    end(outcome, false);
    const callBack = (done: Done): void => done(...relayed(policy, outcome));
    if (policy.survivesThrows) notifyAll(callers, callBack);
    else callers.forEach(callBack);
  });

  try {
    invoke(policy, fn, self, args, callback);
  } catch (thrown) {
    if (hasEnded || !policy.survivesThrows) throw thrown;
    const error = thrown || asError(thrown);
    end([error], true);
    notifyAll(callers.splice(1), (done) => done(error));
    handleThrow(callers[0], thrown);
  }
}

/** Calls of one function that are in flight, by key. A caller joins the one that has its key. */
export class CallsInFlight {
  private callers = new Table<unknown, Done[]>();

  constructor(
    private readonly policy: Policy,
    readonly fn: Callable,
  ) {}

  join(
    key: unknown,
    self: unknown,
    args: unknown[],
    caller: Done,
    keep: NonNullable<CallInFlight['keep']>,
  ): void {
    const { policy, callers: byKey } = this;
    const waiting = byKey.get(key);
    if (waiting) return void waiting.push(policy.keepsContext ? keepingContext(caller) : caller);
    const callers = [caller];
    byKey.set(key, callers);
    startCall(policy, this.fn, {
      self,
      args,
      callers,
      onEnd: () => byKey.delete(key),
      keep: (outcome, wasThrown) => byKey === this.callers && keep(outcome, wasThrown),
    });
  }

  /** The calls now in flight still call their callers back, but nobody joins them and nothing of them is kept. */
  disown(): void {
    this.callers = new Table();
  }
}
