import { asError, ignore, throwLater } from './errors.js';
import type { Loop } from './loop.js';
import { mustYield, nextTurn } from './pace.js';

/** Feeds a loop from an iterator. */
export interface Reader {
  /** Starts the next item. Anything but true means that there is none yet: the reader calls `fill` when there is. */
  pull(): unknown;
  /** Closes an unfinished source, and gives what that threw. */
  release(): unknown;
}

export interface Source {
  [Symbol.iterator]?(): Iterator<unknown>;
  [Symbol.asyncIterator]?(): AsyncIterator<unknown>;
  size?: number;
  destroy?(): void;
}

/** A call that never went asynchronous may be relied on to end in its tick, so it is left alone this long. */
const ITEMS_IN_FIRST_TICK = 2e6;

export function openReader<Results>(loop: Loop<Results>, source: Source, protocol: Protocol): Reader {
  const iterator = source[protocol]!();
  loop.itemCount = 1;
  let open = true;
  let waiting = false;
  let unpaced = ITEMS_IN_FIRST_TICK;
  void Promise.resolve().then(() => (unpaced = 0));

  function fail(error: unknown): void {
    open = false;
    if (loop.room) loop.finish(error || asError(error));
  }

  function accept(step: IteratorResult<unknown>): true {
    open = !step.done;
    loop.itemCount += open ? 1 : -1;
    if (open) loop.startNext(step.value);
    return true;
  }

  function resume(step?: IteratorResult<unknown>): void {
    waiting = false;
    if (step && open) accept(step);
    loop.fill();
  }

  return {
    pull() {
      if (waiting) return;
      waiting = !source.size && loop.begun > unpaced && mustYield();
      if (waiting) return void nextTurn(() => resume());
      let step;
      try {
        step = iterator.next();
      } catch (error) {
        return fail(error);
      }
      if (protocol === Symbol.iterator) return accept(step as IteratorResult<unknown>);
      waiting = true;
      Promise.resolve(step)
        .then(resume, fail)
        // As in async, what an iteratee throws here is the error of the call.
        .catch((thrown: unknown) => (loop.ended ? throwLater(thrown) : loop.finish(thrown)))
        .catch(throwLater);
    },
    release() {
      if (!open) return;
      open = false;
      try {
        // A stream's iterator would hold `return` back until the read in flight is answered.
        if (waiting) source.destroy?.();
        Promise.resolve(iterator.return?.()).catch(ignore);
      } catch (error) {
        return error;
      }
    },
  };
}

export type Protocol = typeof Symbol.iterator | typeof Symbol.asyncIterator;
