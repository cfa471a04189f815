import type { Rescue } from './types.js';

/** How deep synchronous callbacks recurse, as they do in async, before the stack is unwound. */
export const MAX_NESTING = 300;

/** Runs the steps of one call, each inside the callback of the last, on a stack that cannot overflow. */
export class Nesting {
  depth = 0;
  /** Set when the call has an outcome. An exception after that propagates. */
  ended = false;
  private crashed = false;
  private readonly postponed: (() => void)[] = [];

  constructor(private readonly rescue: Rescue | undefined) {}

  run(step: () => void): void {
    if (this.depth >= MAX_NESTING) return void this.postponed.push(step);
    this.enter(step);
    if (!this.depth) while (this.postponed.length) this.enter(this.postponed.shift()!);
  }

  private enter(step: () => void): void {
    if (this.crashed) return;
    this.depth++;
    try {
      step();
    } catch (thrown) {
      if (!this.rescue || this.ended) throw thrown;
      this.crashed = true;
      this.rescue(thrown);
    } finally {
      this.depth--;
    }
  }
}
