import { abortReason, onAbort } from './abort.js';
import { aFunction, aLimit, aSignal, checkEach, type Rule } from './check.js';
import type { Loop } from './loop.js';
import type { Failure, LimitOptions } from './public-types.js';

/** Applies the options of a call to its loop. A call without options has none. */
export interface Supervisor {
  /** Gives the error that the loop is to act on. */
  afterItem(item: unknown, index: number, error: unknown): unknown;
  /** Gives the error to report, null for none, or undefined for "not yet". */
  beforeEnd(error: unknown): unknown;
}

export const limitRules: Record<string, Rule> = {
  concurrency: aLimit,
  signal: aSignal,
  errors: ['first, wait or all', (value) => /^(first|wait|all)$/.test(value as string)],
  onProgress: aFunction,
};

function aggregate(failures: Failure[], results: unknown): Error {
  const errors = failures.map((failure) => failure.error);
  const error = typeof AggregateError === 'function' ? new AggregateError(errors) : new Error();
  return Object.assign(error, { message: `${errors.length} failed`, errors, failures, results });
}

export function supervise<Results>(
  loop: Loop<Results>,
  options: LimitOptions,
  total: number | undefined,
): void {
  const { final } = loop;
  const { signal, errors, onProgress } = checkEach(loop.form.name, options, limitRules);
  /** By position, so that failures come out in the order of their items. */
  const failures: Failure[] = [];
  let done = 0;
  let firstError: unknown = null;
  const release = onAbort(signal, (reason) => loop.finish(reason));

  loop.holdsItems = true;
  loop.supervisor = {
    afterItem(item, index, error) {
      try {
        if (!loop.ended) onProgress?.({ done: ++done, total });
      } catch (thrown) {
        return thrown;
      }
      if (!error || errors !== 'all') return firstError || error;
      failures[index] = { key: loop.keyOf(index), item, error };
    },
    beforeEnd(error) {
      firstError ||= error;
      if (firstError && errors === 'wait' && loop.inFlight) return;
      release();
      return firstError;
    },
  };
  loop.final = (...outcome) => {
    if (failures.length) outcome[0] ||= aggregate(Object.values(failures), outcome[1]);
    final(...outcome);
  };
  if (signal?.aborted) loop.finish(abortReason(signal));
}
