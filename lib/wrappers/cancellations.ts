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
  private readonly errors = new WeakSet<object>();

  constructor(private readonly name: string) {}

  readonly policy: Policy = {
    ...modern,
    withoutCallback: (start) => {
      const promise: Promise<unknown> = toPromise((done) =>
        start(
          inPlaceOf(done, (...outcome) => {
            if (this.errors.has(outcome[0] as object)) promise.catch(ignore);
            done(...outcome);
          }),
        ),
      );
      return promise;
    },
  };

  error(): Error {
    const error = abortError(`${this.name}: the call was cancelled`);
    this.errors.add(error);
    return error;
  }
}
