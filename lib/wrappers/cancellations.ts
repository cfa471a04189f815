import { WeakTable } from '../core/built-ins.js';
import { abortError, ignore } from '../core/errors.js';
import { inPlaceOf } from '../core/finish.js';
import { modern, type Policy } from '../core/policy.js';
import { toPromise } from '../core/promise.js';
import type { Wrapper } from '../core/public-types.js';

export type Flushable<Fn> = Wrapper<Fn> & {
  /** Runs what waits now. */
  flush(): void;
  /** Drops what waits. Its callers get an AbortError. */
  cancel(): void;
};

/** Calls that wait are mostly made and forgotten, so cancelling them must not raise an unhandled rejection. */
export class Cancellations {
  private readonly errors = new WeakTable<object, true>();

  constructor(private readonly name: string) {}

  readonly policy: Policy = {
    ...modern,
    withoutCallback: (start) => {
      const promise: Promise<unknown> = toPromise((done) =>
        start(
          inPlaceOf(done, (...outcome) => {
            if (this.errors.has(Object(outcome[0]))) promise.catch(ignore);
            done(...outcome);
          }),
        ),
      );
      return promise;
    },
  };

  error(): Error {
    return this.expect(abortError(`${this.name}: the call was cancelled`));
  }

  /** Counts the reason of a signal as a cancellation too. */
  expect<Reason>(reason: Reason): Reason {
    this.errors.set(Object(reason), true);
    return reason;
  }
}
