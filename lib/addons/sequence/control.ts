import { abortReason, onAbort } from '../../core/schedule/abort.js';
import { nextTurn, YieldCounter } from '../../core/schedule/pace.js';
import { startTimer } from '../../core/schedule/timer.js';

/** Thrown through the steps of a run that has been told to end. It never reaches the user. */
export const HALT = new Error('halt');

/** Whether a run may go on: pausing, stopping and aborting. */
export class Control {
  /** Set when the run is to start nothing more. Without a value of its own, it ends with the latest result. */
  outcome: { error?: unknown; value?: unknown } | undefined;
  /** Rejects when the signal aborts. */
  readonly aborted: Promise<never>;
  private readonly yieldCounter = new YieldCounter();
  private paused = false;
  private busy = 0;
  private readonly watchers = new Set<() => void>();
  private stopListening!: () => void;

  constructor(signal: AbortSignal | undefined) {
    this.aborted = new Promise((_resolve, reject) => {
      const abort = (error: unknown): void => {
        this.conclude({ error });
        reject(error);
      };
      this.stopListening = onAbort(signal, abort);
      if (signal?.aborted) abort(abortReason(signal));
    });
  }

  /** The first outcome stands, except that an error replaces a success. */
  conclude(outcome: { error?: unknown; value?: unknown }): void {
    if (!this.outcome || (outcome.error && !this.outcome.error)) this.outcome = outcome;
    this.notify();
  }

  close(): void {
    this.stopListening();
    this.conclude({});
  }

  isRunning(): boolean {
    return this.busy > 0 || (!this.outcome && !this.paused);
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    this.notify();
  }

  /** Completes when no step runs, or when the pause that was asked for is over. */
  quiet(): Promise<void> {
    return this.until(() => !this.busy || !this.paused);
  }

  /** Waits out a pause, and gives the event loop its turn. Throws HALT if the run is to end. */
  async proceed(): Promise<void> {
    if (this.yieldCounter.mustYield()) await new Promise<void>((resolve) => nextTurn(resolve));
    while (this.paused && !this.outcome) await this.until(() => !this.paused || !!this.outcome);
    if (this.outcome) throw HALT;
  }

  /** Runs `work` as a step that a pause waits for. */
  async occupy<Result>(work: () => Promise<Result>): Promise<Result> {
    do await this.proceed();
    while (this.paused || this.outcome);
    this.busy++;
    try {
      return await work();
    } finally {
      this.busy--;
      this.notify();
    }
  }

  /** Waits `ms`, or less if the run is to end. */
  async wait(ms: number): Promise<void> {
    let elapsed = false;
    const cancel = startTimer(ms, () => {
      elapsed = true;
      this.notify();
    });
    await this.until(() => elapsed || !!this.outcome);
    cancel();
  }

  private until(test: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const watcher = (): void => {
        if (!test()) return;
        this.watchers.delete(watcher);
        resolve();
      };
      this.watchers.add(watcher);
      watcher();
    });
  }

  private notify(): void {
    this.watchers.forEach((watcher) => watcher());
  }
}
