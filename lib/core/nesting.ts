import { handleThrow } from './finish.js';
import { Line } from './line.js';
import type { Catching } from './types.js';

/** How deep synchronous callbacks recurse, as they do in async, before the stack is unwound. */
const MAX_DEPTH = 300;

/** Runs the steps of one call, each inside the callback of the last, on a stack that cannot overflow. */
export class Nesting {
  depth = 0;
  private rejected = false;
  private postponed: Line<() => void> | undefined = undefined;

  constructor(private readonly done: Catching) {}

  run<Argument>(step: (argument: Argument) => void, argument?: Argument): void {
    if (this.rejected) return;
    if (this.depth >= MAX_DEPTH) return this.postpone(step, argument!);
    this.depth++;
    try {
      step(argument!);
    } catch (thrown) {
      handleThrow(this.done, thrown);
      this.rejected = true;
    } finally {
      if (!--this.depth && this.postponed) this.runPostponed(this.postponed);
    }
  }

  private postpone<Argument>(step: (argument: Argument) => void, argument: Argument): void {
    (this.postponed ??= new Line()).push(() => step(argument));
  }

  private runPostponed(steps: Line<() => void>): void {
    // Counted as a level, so that the steps which these postpone come back to this loop.
    this.depth++;
    try {
      while (steps.length) this.run(steps.shift());
    } finally {
      this.depth--;
    }
  }
}
