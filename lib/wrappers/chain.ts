// A chain of `setImmediate` calls has no object to hold its count, so each link hands the count to the next.
import { adopt } from '../core/platform/built-ins.js';
import { inMicrotask } from '../core/schedule/defer.js';
import { nextTurn, ROUNDS_PER_TURN, timersAreFake } from '../core/schedule/pace.js';

/** The position of the link that is running. It is 0 for all code that no link has led to. */
let currentLink = 0;

function runAsLink(link: number, task: () => void): void {
  // The two microtasks enclose those that the task itself queues, such as the rest of a function that awaits it.
  const enter = (position: number): unknown => adopt(undefined).then(() => (currentLink = position));
  enter(link);
  currentLink = link;
  try {
    task();
  } finally {
    currentLink = 0;
    enter(0);
  }
}

/** Runs `task` in a microtask, or in the next turn if it would make its chain too long. */
export function deferInChain(task: () => void): void {
  const link = currentLink + 1;
  if (link > ROUNDS_PER_TURN && !timersAreFake()) nextTurn(task);
  else inMicrotask(() => runAsLink(link, task));
}
