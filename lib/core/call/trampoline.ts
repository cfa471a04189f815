import { Fifo } from '../platform/fifo.js';
import type { Catching } from '../types.js';
import { handleThrow } from './finish.js';

/** How deep synchronous callbacks recurse, as they do in async, before the stack is unwound. */
const MAX_DEPTH = 300;

/** Runs the steps of one call, each inside the callback of the last, on a stack that cannot overflow. */
export class Trampoline {
  depth = 0;
  private rejected = false;
  private postponed: Fifo<() => void> | undefined = undefined;

  constructor(private readonly done: Catching) {}

  run<Argument>(step: (argument: Argument) => void, argument?: Argument): void {
    if (!this.enter()) return this.postpone(step, argument!);
    try {
      step(argument!);
    } catch (thrown) {
      this.fail(thrown);
    } finally {
      this.leave();
    }
  }

  // The parts of `run`, for a caller whose steps are too short to pay for being passed around.

  enter(): boolean {
    if (this.rejected || this.depth >= MAX_DEPTH) return false;
    this.depth++;
    return true;
  }

  postpone<Argument>(step: (argument: Argument) => void, argument: Argument): void {
    if (!this.rejected) (this.postponed ??= new Fifo()).push(() => step(argument));
  }

  fail(thrown: unknown): void {
    handleThrow(this.done, thrown);
    this.rejected = true;
  }

  leave(): void {
    if (!--this.depth && this.postponed) this.runPostponed(this.postponed);
  }

  private runPostponed(steps: Fifo<() => void>): void {
    // Counted as a level, so that the steps which these postpone come back to this loop.
    this.depth++;
    try {
      while (steps.length) this.run(steps.shift());
    } finally {
      this.depth--;
    }
  }
}
