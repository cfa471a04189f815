// The one guard against a second callback.
import { asError, withCause } from './errors.js';
import { listOf } from './list.js';
import type { Callback } from './types.js';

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

/** How far a task's callback has got. */
export enum Progress {
  Uncalled,
  Called,
  Returned,
}

/**
 * A task that has been started. This and the other objects that each task gets are classes: once many objects of
 * one literal have lived long, V8 makes all later ones in its old generation, which is several times slower.
 */
export class Started<Item = unknown> {
  progress = Progress.Uncalled;
  /** Whether a second answer is to be expected, and ignored. */
  isExcused = false;

  constructor(
    readonly receiver: Receiver<Started<Item>>,
    readonly index: number,
    readonly item: Item,
  ) {}
}

/** What the guard needs of a task. */
type Guardable = Pick<Started, 'progress' | 'isExcused'> & { receiver: Receiver<never> };

/** Given to a callback in place of an error, for nothing else leads from a bound function to its task. */
const EXCUSE = { hasAnswered: false };

/** Tells whether a call of a task's callback counts as an answer. */
export function counts(task: Guardable, error: unknown): boolean {
  if (error === EXCUSE) {
    task.isExcused = true;
    EXCUSE.hasAnswered = task.progress !== Progress.Uncalled;
    return false;
  }
  if (task.progress === Progress.Uncalled) {
    task.progress = Progress.Called;
    return true;
  }
  return !task.isExcused && task.receiver.onRepeat(error, task.progress === Progress.Returned);
}

function answer(this: Guardable, error?: unknown, result?: unknown): void {
  if (!counts(this, error)) return;
  // A rest parameter would cost an array for every task.
  const outcome = arguments.length === 2 ? undefined : listOf.apply(this, arguments as never);
  this.receiver.receive(error, result, this as never, outcome);
  this.progress = Progress.Returned;
}

/** Makes the callback of a task. V8 calls a bound function sooner than a closure that has never run. */
export function callbackOf(task: Guardable): Callback {
  return answer.bind(task);
}

export function guard<Item>(receiver: Receiver<Started<Item>>, index: number, item: Item): Callback {
  return callbackOf(new Started(receiver, index, item));
}

/** Lets a guarded callback be called again, to no effect. Tells whether it has been called. */
export function excuseRepeat(callback: Callback): boolean {
  callback(EXCUSE);
  return EXCUSE.hasAnswered;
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
  return guard({ receive: passOn, onRepeat }, 0, callback);
}
