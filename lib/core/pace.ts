// Both are taken at load, so that fake timers installed later neither freeze nor fool a yield.
const { now } = Date;
export const nextTurn: (task: () => void) => unknown =
  typeof setImmediate === 'function' ? setImmediate : (task) => setTimeout(task);

const STEPS_BETWEEN_CHECKS = 64;
const LONGEST_BLOCK_MS = 40;

let steps = 0;
let blockedSince = 0;
export let starving = false;

/**
 * To be asked before each step of something that could go on for ever. Once such steps have kept the
 * event loop from turning for too long, it says yes until the loop has turned.
 */
export function mustYield(): boolean {
  if (++steps % STEPS_BETWEEN_CHECKS) return starving;
  if (!blockedSince) {
    blockedSince = now();
    nextTurn(() => {
      blockedSince = 0;
      starving = false;
    });
  }
  return (starving = now() - blockedSince > LONGEST_BLOCK_MS);
}
