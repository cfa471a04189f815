import { now } from '../../core/schedule/clock.js';
import { startTimer } from '../../core/schedule/timer.js';
import { Task, type Receiver, type Settings, type Waiting, type Work } from '../task.js';

/** Gives the tasks of another store in batches of the queue's `payload`. */
export class Batches implements Waiting {
  constructor(public singles: Waiting) {}

  get length(): number {
    return this.singles.length;
  }

  put(data: unknown, callback: Receiver, position: unknown): unknown {
    return this.singles.put(data, callback, position);
  }

  withdraw(entry: unknown): boolean {
    return this.singles.withdraw!(entry);
  }

  holdBack(): boolean {
    return !!this.singles.holdBack?.();
  }

  protected takeOne(): Task {
    const task = this.singles.take();
    // A cargo has no limits by key, so its store need not know what runs.
    this.singles.end?.(task);
    return task;
  }

  take({ payload }: Settings): Work {
    const size = Math.min(this.length, payload! > 0 ? Math.ceil(payload!) : this.length);
    const members = new Array<Task>(size);
    const data = new Array<unknown>(size);
    let count = 0;
    for (; count < size && !this.singles.holdBack?.(); count++)
      data[count] = (members[count] = this.takeOne()).data;
    if (count < size) members.length = data.length = count;
    // The first task lends the batch its context, and decides whether a worker's exception propagates.
    const batch: Work = new Task(data, members[0].callback);
    batch.members = members;
    return batch;
  }

  remove(test: (task: Task) => unknown): Task[] {
    return this.singles.remove(test);
  }

  toArray(): unknown[] {
    return this.singles.toArray();
  }
}

interface Stamped {
  data: unknown;
  due: number;
}

const unstamped = ({ data, callback }: Task): Task => ({ data: (data as Stamped).data, callback });

/** Batches that are held until they are full or their oldest task has waited `maxWait`. */
export class HeldBatches extends Batches {
  private cancelTimer: (() => void) | undefined;
  private overdue = false;

  constructor(
    tasks: Waiting,
    private readonly maxWait: number,
    private maxLength: number,
  ) {
    super(tasks);
  }

  override put(data: unknown, callback: Receiver, position: unknown): unknown {
    return super.put({ data, due: now() + this.maxWait }, callback, position);
  }

  override withdraw(entry: unknown): boolean {
    const wasWaiting = super.withdraw(entry);
    if (!this.length) this.reset();
    return wasWaiting;
  }

  override holdBack(settings?: Settings, retry?: () => void): boolean {
    const payload = settings?.payload;
    if (super.holdBack()) return true;
    // A queue that may grow no longer has a batch as full as it can get.
    if (this.overdue || this.length >= Math.min(payload || Infinity, this.maxLength)) return false;
    if (this.cancelTimer) return true;
    const due = (this.singles.toArray() as Stamped[]).reduce(
      (soonest, task) => Math.min(soonest, task.due),
      Infinity,
    );
    const wait = Math.min(due - now(), this.maxWait);
    if (wait <= 0) return false;
    this.cancelTimer = startTimer(wait, () => {
      this.overdue = true;
      retry?.();
    });
    return true;
  }

  stopHolding(): void {
    this.maxLength = 0;
  }

  private reset(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    this.overdue = false;
  }

  protected override takeOne(): Task {
    this.reset();
    return unstamped(super.takeOne());
  }

  override remove(test: (task: Task) => unknown): Task[] {
    const removed = super.remove((task) => test(unstamped(task))).map(unstamped);
    if (!this.length) this.reset();
    return removed;
  }

  override toArray(): unknown[] {
    return (super.toArray() as Stamped[]).map((task) => task.data);
  }
}
