import { asError, ignore } from '../errors.js';
import { adopt, ASYNC_ITERATOR, ITERATOR } from '../platform/built-ins.js';
import { throwLater } from '../schedule/defer.js';
import { nextTurn, YieldCounter } from '../schedule/pace.js';
import type { Call } from './collection.js';

/** Feeds a loop from an iterator. */
export interface Reader {
  isAsync: boolean;
  /** Starts items while there is room and the source has one at hand. When it has more, it calls `startMore`. */
  feed(): void;
  isExhausted(): boolean;
  /** Closes an unfinished source, and gives what that threw. */
  close(): unknown;
}

interface Source {
  [ITERATOR](): Iterator<unknown>;
  [ASYNC_ITERATOR](): AsyncIterator<unknown>;
  size?: number;
  destroy?(): void;
  getReader?(): ReadableStreamDefaultReader;
}

/** Items that follow each other at once are cheap, and programs count on them to end in their tick. */
const ITEMS_PER_ROUND = 200;

/** A web stream's own iterator would hold `return` back until the read in flight has ended. */
function readWebStream(stream: ReadableStreamDefaultReader): AsyncIterator<unknown> {
  const release = (): void => stream.releaseLock();
  stream.closed.catch(ignore);
  return {
    next() {
      const step = stream.read();
      step.then(({ done }) => done && release(), release);
      return step as Promise<IteratorResult<unknown>>;
    },
    return: () => stream.cancel().then(release) as never,
  };
}

/** What a reader needs of its loop. */
interface ReadingLoop {
  hasRoom(): boolean;
  startNext(item: unknown): void;
  startMore(): void;
  stop(error: unknown): void;
}

export function openReader({ policy, collection: { items, protocol } }: Call, loop: ReadingLoop): Reader {
  const source = items as unknown as Source;
  const iterator =
    policy.closesSources && source.getReader ? readWebStream(source.getReader()) : source[protocol!]();
  const isAsync = protocol !== ITERATOR;
  // A source that knows its size has an end.
  const yieldCounter = new YieldCounter(!policy.yields || !!source.size);
  let state: 'unread' | 'ready' | 'waiting' | 'exhausted' | 'closed' = 'unread';

  function accept(step: IteratorResult<unknown>): void {
    state = step.done ? 'exhausted' : 'ready';
    if (!step.done) loop.startNext(step.value);
  }

  function resume(step?: IteratorResult<unknown>): void {
    if (state !== 'waiting') return;
    state = 'ready';
    if (step) accept(step);
    loop.startMore();
  }

  function fail(error: unknown): void {
    if (state === 'closed') return;
    state = 'closed';
    loop.stop(error || asError(error));
  }

  /** As in async, what an iteratee throws for an item that arrived by promise is the error of the call. */
  function failByThrow(thrown: unknown): void {
    if (state !== 'closed') loop.stop(policy.survivesThrows ? thrown || asError(thrown) : thrown);
    else if (policy.survivesThrows) throwLater(thrown);
  }

  function readOne(): void {
    let step;
    try {
      step = iterator.next();
    } catch (error) {
      if (!policy.survivesThrows) throw error;
      return fail(error);
    }
    if (!isAsync) return accept(step as IteratorResult<unknown>);
    state = 'waiting';
    const handled = (adopt(step) as Promise<IteratorResult<unknown>>).then(resume, fail).catch(failByThrow);
    if (policy.survivesThrows) handled.catch(throwLater);
  }

  return {
    isAsync,
    feed() {
      for (let count = 0; (state === 'ready' || state === 'unread') && loop.hasRoom(); count++) {
        if (count % ITEMS_PER_ROUND || !yieldCounter.mustYield()) readOne();
        else {
          state = 'waiting';
          nextTurn(() => resume());
        }
      }
    },
    isExhausted: () => state === 'exhausted',
    close() {
      const before = state;
      state = 'closed';
      if (before === 'exhausted' || before === 'closed' || !policy.closesSources) return;
      try {
        // A stream's iterator does nothing on `return` before its first read, and holds it back during one.
        if (before !== 'ready') source.destroy?.();
        adopt(iterator.return?.()).then(undefined, ignore);
      } catch (error) {
        return error;
      }
    },
  };
}
