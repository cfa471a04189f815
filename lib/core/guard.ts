// The one guard against a second callback.
import { asError, withCause } from './errors.js';
import { listOf } from './outcome.js';
import type { Callback } from './types.js';

/** A task whose item is wanted back with its answer. Otherwise a task is known by its index alone. */
export interface Started<Item = unknown> {
  index: number;
  item: Item;
  /** Whether a call of its callback has returned. */
  hasReturned: boolean;
}

export const started = <Item>(index: number, item: Item): Started<Item> => ({
  index,
  item,
  hasReturned: false,
});

/** Takes the answer of a task. `outcome` has all of the arguments, unless they were just an error and a result. */
export type Receive<Task> = (
  error: unknown,
  result: unknown,
  task: Task,
  outcome: unknown[] | undefined,
) => void;

/** Decides about a second call of a callback: it throws, or tells whether the call counts. */
export type OnRepeat = (error: unknown, firstHasReturned?: boolean) => boolean;

export const refuseRepeat: OnRepeat = (cause) => {
  const error = new Error('Callback was already called.');
  throw cause ? withCause(error, cause) : error;
};
export const ignoreRepeat: OnRepeat = () => false;
export const acceptRepeat: OnRepeat = () => true;

export interface Receiver<Task> {
  receive: Receive<Task>;
  onRepeat: OnRepeat;
}

/** The indexes of the tasks that have answered, in memory that follows only those still running. */
class Answered {
  /** All before this one have, except for the overtaken. */
  private next = 0;
  private overtaken: Set<number> | undefined = undefined;
  private firstExcused = -1;
  private lastExcused = -1;

  /** Tells whether this is the task's first answer. */
  add(index: number): boolean {
    if (index < this.next) return !!this.overtaken?.delete(index);
    while (this.next < index) (this.overtaken ??= new Set()).add(this.next++);
    this.next++;
    return true;
  }

  /** Notes that a task may answer twice, and tells whether it has answered. Tasks between two such are excused too. */
  excuse(index: number): boolean {
    if (this.firstExcused < 0 || index < this.firstExcused) this.firstExcused = index;
    this.lastExcused = Math.max(this.lastExcused, index);
    return index < this.next && !this.overtaken?.has(index);
  }

  isExcused(index: number): boolean {
    return index >= this.firstExcused && index <= this.lastExcused;
  }
}

const NO_ARGUMENTS: unknown[] = [];
/** Given to a callback in place of an error, for nothing else leads from a bound function to its task. */
const EXCUSE = {};

/**
 * Makes the function behind the callbacks of one call or queue. A task's callback is that function bound to the task,
 * which is under half the memory of a closure with a flag, and memory is most of what a task costs.
 */
export function guard<Task extends number | Started>(receiver: Receiver<Task>): Answer<Task> {
  const answered = new Answered();
  return function (error, result) {
    const index = typeof this === 'number' ? this : (this as Started).index;
    if (error === EXCUSE) return answered.excuse(index);
    if (!answered.add(index)) {
      if (answered.isExcused(index) || !receiver.onRepeat(error, (this as Started).hasReturned)) return;
    }
    // A rest parameter would cost an array for every task.
    const count = arguments.length;
    const outcome = count === 2 ? undefined : count ? listOf.apply(this, arguments as never) : NO_ARGUMENTS;
    receiver.receive(error, result, this, outcome);
    if (typeof this !== 'number') (this as Started).hasReturned = true;
  };
}

export type Answer<Task> = (this: Task, error?: unknown, result?: unknown) => unknown;

/** Lets a guarded callback be called again, to no effect. Tells whether it has been called. */
export function excuseRepeat(callback: Callback): boolean {
  return callback(EXCUSE) as never;
}

/** Fails a task with what it threw, and ignores a later answer. If it has answered, the exception propagates. */
export function answerWithThrow(callback: Callback, thrown: unknown): void {
  if (excuseRepeat(callback)) throw thrown;
  callback(thrown || asError(thrown));
}

const passOn: Receive<Started<Callback>> = (error, result, { item: callback }, outcome) =>
  outcome ? callback(...outcome) : callback(error, result);

/** Puts a single callback behind the guard. */
export function guarded(callback: Callback, onRepeat = refuseRepeat): Callback {
  return guard({ receive: passOn, onRepeat }).bind(started(0, callback));
}
