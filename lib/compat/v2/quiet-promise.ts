import { oneOrMany } from '../../core/call/outcome.js';
import { noteRejection } from '../../core/call/unwinding.js';
import { inheritFromPromise, newPromise } from '../../core/platform/built-ins.js';
import { immediately, throwLater } from '../../core/schedule/defer.js';
import type { CallPromise, Done, Start } from '../../core/types.js';
import type { Deferred } from '../../queues/task.js';

type Listener = (outcome: Outcome) => void;
type Outcome = { error: unknown } | { result: unknown };

/**
 * Before async 3, a call without a callback meant "ignore the outcome", and most such calls still do. Their promise
 * therefore makes a native one only when someone waits for it: until then it costs one field, and it never raises
 * an unhandled rejection.
 */
export class QuietPromise implements Deferred, PromiseLike<unknown> {
  /** Set once anyone has waited for it. */
  declare observed?: true;
  private state: Listener[] | Outcome | undefined = undefined;

  get isSettled(): boolean {
    return !!this.state && !Array.isArray(this.state);
  }

  settle(error: unknown, result?: unknown): void {
    this.conclude(error ? { error } : { result });
  }

  abandon(error: unknown): void {
    this.settle(error);
  }

  conclude(outcome: Outcome): void {
    if (this.isSettled) return;
    const listeners = this.state as Listener[] | undefined;
    this.state = outcome;
    listeners?.forEach((listener) => listener(outcome));
  }

  then<Fulfilled, Rejected>(
    onFulfilled?: ((result: unknown) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.observed = true;
    return newPromise((resolve, reject) => {
      const listener: Listener = (outcome) =>
        'error' in outcome ? reject(outcome.error) : resolve(outcome.result);
      if (this.isSettled) listener(this.state as Outcome);
      else ((this.state ??= []) as Listener[]).push(listener);
    }).then(onFulfilled, onRejected);
  }
}

inheritFromPromise(QuietPromise.prototype);

/** An exception was never ignored, so if nobody waits for the promise that carries one, it is thrown again. */
export function toQuietPromise(start: Start): CallPromise {
  const promise = new QuietPromise();
  const done: Done = (error, ...results) => promise.settle(error, oneOrMany(results));
  done.onThrow = (thrown) => {
    if (promise.isSettled) return throwLater(thrown, immediately);
    noteRejection(thrown);
    promise.conclude({ error: thrown });
    immediately(() => {
      if (!promise.observed) throw thrown;
    });
  };
  try {
    start(done);
  } catch (thrown) {
    done.onThrow(thrown);
  }
  return promise as unknown as CallPromise;
}
