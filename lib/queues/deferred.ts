import { ignore } from '../core/errors.js';
import { newPromise } from '../core/platform/built-ins.js';
import type { Deferred } from './task.js';

/** The deferred of async 3. After a failure its promise rejects for `pushAsync`, and resolves for `push`. */
export class PromiseDeferred implements Deferred {
  private resolve!: (result?: unknown) => void;
  private reject!: (error: unknown) => void;
  readonly promise = newPromise((resolve, reject) => {
    this.resolve = resolve;
    this.reject = reject;
  });
  /** A promise that rejects carries a worker's exception, which then need not propagate. */
  readonly onThrow: (() => void) | undefined;
  /** The task's own signal, and what stops listening to it. */
  declare signal?: AbortSignal | undefined;
  declare onSettled?: () => void;

  constructor(public rejects: boolean) {
    this.onThrow = rejects ? ignore : undefined;
  }

  settle(error: unknown, result?: unknown): void {
    this.onSettled?.();
    if (!error) this.resolve(result);
    else if (this.rejects) this.reject(error);
    else this.resolve();
  }

  abandon(error: unknown): void {
    if (this.rejects) this.promise.catch(ignore);
    this.settle(error);
  }
}
