import { adopt, deliver } from './call.js';
import { asError, calledTwice } from './errors.js';
import type { Form } from './forms.js';
import type { Reader } from './reader.js';
import type { Supervisor } from './supervisor.js';
import type { Callable, Callback, Keyed, Rescue } from './types.js';

/** What an item's callback is bound to: its position, and beside it the item if that is wanted back. */
type Claim = number | [index: number, item: unknown];

/**
 * The bounded loop: one object for each call over a collection.
 * It starts items while there is room, and leaves what to do with their results to a family.
 */
export class Loop<Results = unknown> {
  /** The keys of an object. Without them, and without a reader, `items` is indexed by position. */
  names: string[] | undefined = undefined;
  reader: Reader | undefined = undefined;
  supervisor: Supervisor | undefined = undefined;
  /** When a family sets this, each result goes to its item's position and `keep` is not asked. */
  list: unknown[] | undefined = undefined;
  /** Whether `keep` is given the item. */
  holdsItems = false;
  /** How many items there are. A reader keeps it one ahead until it finds the end. */
  itemCount = 0;
  begun = 0;
  inFlight = 0;
  room = 0;
  /** How many calls of `fill` are on the stack, and how many may be. */
  depth = 0;
  depthLimit = 1;
  ended = false;
  readonly callsAsync: boolean;
  /** The items before this position have answered, except for the overtaken ones. */
  answered = 0;
  overtaken: Set<number> | undefined = undefined;
  /** The functions that returned a thenable and so may answer twice: by position, or at 0 the iteratee. */
  contested: boolean[] | undefined = undefined;
  private readonly answer = answerFor(this);

  constructor(
    readonly form: Form<Results>,
    readonly items: Keyed,
    readonly iteratee: Callable,
    public kept: Results,
    public final: Callback,
    readonly rescue: Rescue | undefined,
  ) {
    this.callsAsync = form.takes > 0 && form.policy.isAsync(iteratee, form.takes);
  }

  keyOf(index: number): string | number {
    return this.names ? this.names[index] : index;
  }

  /** Starts items while there is room, and ends the call when none is left or in flight. */
  fill(): void {
    const { items, names, reader } = this;
    this.depth++;
    while (this.inFlight < this.room && this.begun < this.itemCount) {
      if (!reader) this.startNext(names ? items[names[this.begun]] : items[this.begun]);
      else if (!reader.pull()) break;
    }
    this.depth--;
    if (!this.inFlight && this.begun >= this.itemCount) this.finish(null);
  }

  startNext(item: unknown): void {
    const index = this.begun++;
    this.inFlight++;
    try {
      this.start(item, index);
    } catch (thrown) {
      if (!this.rescue || this.ended) {
        this.reader?.release();
        throw thrown;
      }
      if (this.supervisor) return this.answer.call([index, item], thrown || asError(thrown));
      this.rescue(thrown);
      this.finish(thrown);
    }
  }

  start(item: unknown, index: number): void {
    const { form, iteratee } = this;
    // All that an item costs. Binding a number takes about half the time of making a closure.
    const callback = this.answer.bind(this.holdsItems ? [index, item] : index);
    const adopted = form.invoke
      ? form.invoke(this, item, index, callback)
      : this.callsAsync
        ? deliver(iteratee(item), callback)
        : adopt(iteratee(item, callback), iteratee, 1, callback);
    if (adopted) (this.contested ??= [])[form.takes ? 0 : index] = true;
  }

  /** When `fill` may not be entered again, the call of it that is on the stack carries on. */
  advance(): void {
    if (this.depth < this.depthLimit && (!this.inFlight || this.begun < this.itemCount)) this.fill();
  }

  finish(error: unknown): void {
    const closingError = this.reader?.release();
    this.room = 0;
    error ||= closingError || null;
    if (this.supervisor) error = this.supervisor.beforeEnd(error);
    if (this.ended || error === undefined) return;
    this.ended = true;
    this.form.report(this.final, error, this);
  }
}

/** Makes the function behind the callbacks of all of a loop's items. */
function answerFor<Results>(loop: Loop<Results>): (this: Claim, error?: unknown, value?: unknown) => void {
  return function (error, value) {
    const { form, list, supervisor } = loop;
    const index = typeof this === 'number' ? this : this[0];
    while (loop.answered < index) (loop.overtaken ??= new Set()).add(loop.answered++);
    if (loop.answered === index) loop.answered++;
    else if (!loop.overtaken?.delete(index)) {
      if (loop.contested?.[form.takes ? 0 : index]) return;
      throw calledTwice(error);
    }

    const item = typeof this === 'number' ? undefined : this[1];
    let verdict;
    // A rest parameter would cost an array for every item.
    if (arguments.length !== 2 && form.pack) value = form.pack.apply(form, arguments as never);
    if (list) list[index] = value;
    else verdict = form.keep?.(loop, value, index, item, error);
    loop.inFlight--;
    if (supervisor) error = supervisor.afterItem(item, index, error);

    if (error === false && form.policy.falseCancels) {
      loop.ended = true;
      // A nesting loop goes on through the items that were ready, as `auto` does in async.
      if (loop.depthLimit === 1 || supervisor) loop.finish(null);
      loop.depthLimit = 0;
    } else if (verdict ?? error) loop.finish(error);
    else loop.advance();
  };
}
