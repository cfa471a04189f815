import { attempt } from '../call/finish.js';
import { ignore } from '../errors.js';
import { Table } from '../platform/built-ins.js';
import type { Done } from '../types.js';
import { abortReason, onAbort } from './abort.js';

/** Beyond this, `setTimeout` fires at once. */
const LONGEST_TIMEOUT = 0x7fffffff;

/** Calls `onTime` after `ms`, however long that is, and returns what cancels it. A weak timer lets Node exit. */
export function startTimer(ms: number, onTime: () => void, isWeak = false): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const wait = (left: number): void => {
    timer =
      left > LONGEST_TIMEOUT
        ? setTimeout(() => wait(left - LONGEST_TIMEOUT), LONGEST_TIMEOUT)
        : setTimeout(onTime, left);
    if (isWeak) (timer as { unref?(): void }).unref?.();
  };
  wait(ms);
  return () => clearTimeout(timer);
}

/** The timers and the abort listener of one call, all released when it ends. */
export class Lifetime {
  ended = false;
  private readonly timers = new Table<() => void, true>();
  private stopListening: () => void = ignore;

  constructor(
    private readonly done: Done,
    signal?: AbortSignal,
  ) {
    if (signal?.aborted) this.end(abortReason(signal));
    else this.stopListening = onAbort(signal, (reason) => this.end(reason));
  }

  after(ms: number, onTime: () => void): void {
    if (this.ended) return;
    const cancel = startTimer(ms, () => {
      this.timers.delete(cancel);
      onTime();
    });
    this.timers.set(cancel, true);
  }

  /** Runs a user's code, unless the call has ended. */
  run(step: () => void): void {
    if (!this.ended) attempt(this.done, step, () => this.release());
  }

  end(...outcome: unknown[]): void {
    const { done } = this;
    if (this.release()) done(...outcome);
  }

  /** Ends the call without an outcome. Returns false if it had ended before. */
  release(): boolean {
    if (this.ended) return false;
    this.ended = true;
    this.timers.forEach((_, cancel) => cancel());
    this.stopListening();
    return true;
  }
}
