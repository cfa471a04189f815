import { throwLater } from './errors.js';
import { mustYield, nextTurn, starving } from './pace.js';

let chained = false;

/** Runs `task` in a microtask, or in the next turn when a chain of such tasks is starving timers and I/O. */
export function soon(task: () => void): void {
  // Many tasks deferred at once are one link of a chain, and stay together.
  if (chained) mustYield();
  chained = false;
  if (starving) return void nextTurn(task);
  // A promise reaches the same queue as `queueMicrotask`, which in Node costs several times as much.
  void Promise.resolve().then(() => {
    chained = true;
    try {
      task();
    } catch (thrown) {
      throwLater(thrown);
    }
  });
}
