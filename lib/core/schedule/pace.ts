import type { Deferral } from '../types.js';

/** How many rounds work that could go on for ever may take before the event loop gets a turn. */
export const ROUNDS_PER_TURN = 10_000;

/** Work that ends within this many rounds is spared the cost of watching for a turn. */
const UNWATCHED_ROUNDS = 1000;

const turnTimer: Deferral = typeof setImmediate === 'function' ? setImmediate : (task) => setTimeout(task);

/** Runs `task` after timers and I/O have had their turn. */
export const nextTurn: Deferral = (task) => turnTimer(task);

/** Knows the marks of Sinon, Vitest and Jest, of Jest's legacy timers, and of `node:test`. */
function isFake(timer: { name: string }): boolean {
  return 'clock' in timer || '_isMockFunction' in timer || /^bound #/.test(timer.name);
}

/** Under fake timers nothing yields: a test that moves its clock expects the work to be done on return. */
export function timersAreFake(): boolean {
  return isFake(turnTimer) || isFake(setTimeout);
}

/** Counts the rounds that one call, queue or wrapper has taken since the event loop last turned. */
export class YieldCounter {
  private rounds = 0;
  private nextCheck = UNWATCHED_ROUNDS;
  private watching = false;

  constructor(private readonly neverYields = false) {}

  /** Counts `rounds` more, and tells whether what follows must wait for `nextTurn`. */
  mustYield(rounds = 1): boolean {
    return (this.rounds += rounds) > this.nextCheck && this.check();
  }

  private check(): boolean {
    if (this.neverYields || timersAreFake()) {
      this.rounds = 0;
      return false;
    }
    if (this.watching) return true;
    this.watching = true;
    this.nextCheck = this.rounds + ROUNDS_PER_TURN;
    nextTurn(() => {
      this.rounds = 0;
      this.nextCheck = UNWATCHED_ROUNDS;
      this.watching = false;
    });
    return false;
  }
}

/** Gives one wrapper its own way to defer, which yields when each deferred callback leads to the next call. */
export function pacedDeferral({ defer, yields }: { defer: Deferral; yields: boolean }): Deferral {
  const yieldCounter = new YieldCounter(!yields);
  let hasCalledBack = false;
  return (task) => {
    // Calls that are made together count as one round, and stay together.
    const mustYield = yieldCounter.mustYield(hasCalledBack ? 1 : 0);
    hasCalledBack = false;
    (mustYield ? nextTurn : defer)(() => {
      hasCalledBack = true;
      task();
    });
  };
}
