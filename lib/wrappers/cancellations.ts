import { toPromise } from '../core/call/promise.js';
import { abortError, ignore } from '../core/errors.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import type { Wrapper } from '../core/public-types.js';
import type { Done } from '../core/types.js';

export type Flushable<Fn> = Wrapper<Fn> & {
  /** Runs what waits now. */
  flush(): void;
  /** Drops what waits. Its callers get an AbortError. */
  cancel(): void;
};

type Cancellable = Done & { promise?: Promise<unknown> };

/** The policy of a wrapper whose calls can be cancelled. Each call knows its promise. */
export const cancellable: Policy = {
  ...defaultPolicy,
  withoutCallback(start) {
    let own!: Cancellable;
    const promise = toPromise<never>((done) => start((own = done)));
    return (own.promise = promise);
  },
};

export const cancellationOf = (name: string): Error => abortError(`${name}: the call was cancelled`);

/** Calls that wait are mostly made and forgotten, so cancelling them must not raise an unhandled rejection. */
export function cancelCall(done: Cancellable, reason: unknown): void {
  done.promise?.catch(ignore);
  done(reason);
}
