// The options that may stand in place of a limit. They wrap a family, so a call without them pays nothing.
import { inPlaceOf } from '../call/finish.js';
import { afterHook } from '../call/hook.js';
import { aFunction, aLimit, aSignal, checkEach, type Rule } from '../check.js';
import { asError } from '../errors.js';
import { assign } from '../platform/built-ins.js';
import type { Failure, LimitOptions } from '../public-types.js';
import { abortReason, onAbort } from '../schedule/abort.js';
import { throwLater } from '../schedule/defer.js';
import type { Callback } from '../types.js';
import { withItem, type Family } from './collection.js';

export const limitRules: Record<string, Rule> = {
  concurrency: aLimit,
  signal: aSignal,
  errors: ['first, wait or all', (value) => /^(first|wait|all)$/.test(value as string)],
  onProgress: aFunction,
};

function aggregate(failures: Failure[], results: unknown): Error {
  const errors = failures.map((failure) => failure.error);
  const error = typeof AggregateError === 'function' ? new AggregateError(errors) : new Error();
  return assign(error, { message: `${errors.length} failed`, errors, failures, results });
}

export function withOptions(family: Family, options: LimitOptions): Family {
  return (call) => {
    const { collection, done } = call;
    const { signal, errors, onProgress } = checkEach(call.name, options, limitRules);
    const total = collection.protocol ? (collection.items!.size as number | undefined) : collection.length;
    /** By position, so that failures come out in the order of their items. */
    const failures: Failure[] = [];
    let running = 0;
    let ended = 0;
    let reported = false;
    /** How many promises from `onProgress` are pending. */
    let hooks = 0;
    /** The end of the loop, while it waits for those or for the running tasks. */
    let held: { error: unknown } | undefined;
    let stopLoop: (error: unknown) => void;

    const withFailures = inPlaceOf(done, (...outcome) => {
      if (failures.length) outcome[0] ||= aggregate(failures.filter(Boolean), outcome[1]);
      done(...outcome);
    });
    const collector = family({ ...call, done: withFailures });
    const visit = collector.visit ?? withItem(call);

    function report(error: unknown): void {
      const isHeld = error ? errors === 'wait' && running + hooks > 0 : hooks > 0;
      held = isHeld ? { error } : undefined;
      reported = !isHeld;
      if (reported) collector.report(error);
    }

    /** A hook's failure is that of the call, and once that is over an uncaught exception. */
    function hookEnded(error: unknown): void {
      hooks--;
      if (error && (reported || held?.error)) throwLater(error);
      if (held) report(held.error || error);
      else if (error) stopLoop(error);
    }

    /** For a task that called back and then threw. Its own callback can no longer carry the failure. */
    function failAfterCallback(error: unknown, item: unknown, index: number): void {
      if (errors === 'all' && done.onThrow) failures[index] ??= { key: collection.keyAt(index), item, error };
      else if (held) report(held.error || error);
      else stopLoop(error);
    }

    function reportProgress(): void {
      hooks++;
      try {
        if (afterHook(onProgress!({ done: ++ended, total }), hookEnded)) return;
      } catch (thrown) {
        return hookEnded(thrown);
      }
      hooks--;
    }

    function itemEnded(): void {
      running--;
      if (onProgress && !reported) reportProgress();
      if (held) report(held.error);
    }

    return {
      report,
      skip(index) {
        collector.skip?.(index);
        itemEnded();
      },
      onStart(stop) {
        stopLoop = stop;
        collector.onStart?.(stop);
        if (!signal?.aborted) return onAbort(signal, stop);
        stop(abortReason(signal));
      },
      visit(item, index, callback) {
        // A running item may hear of the abort before the loop does, and end.
        if (signal?.aborted) return stopLoop(abortReason(signal));
        let hasCalledBack = false;
        let hasThrown = false;
        const onCallback: Callback = (...outcome) => {
          if (hasThrown && hasCalledBack) return;
          hasCalledBack = true;
          callback(...outcome);
        };
        running++;
        try {
          visit(item, index, onCallback);
        } catch (thrown) {
          if (reported) throw thrown;
          const error = thrown || asError(thrown);
          hasThrown = true;
          // Where a promise takes the exception, it is a failure like the others that `errors` is about.
          if (hasCalledBack) failAfterCallback(error, item, index);
          else if (done.onThrow) onCallback(error);
          if (!done.onThrow) throw thrown;
        }
      },
      keep(error, result, index, item, outcome) {
        const ends = collector.keep?.(error, result, index, item, outcome);
        itemEnded();
        if (!error || errors !== 'all') return ends;
        failures[index] = { key: collection.keyAt(index), item, error };
        return false;
      },
    };
  };
}
