import { Fifo } from '../../core/platform/fifo.js';
import { Task, without, type Receiver, type Waiting } from '../task.js';
import { Store } from './store.js';

/** First in, first out. A task waits as two entries, its data and its callback, and gets an object when it leaves. */
export class List extends Store implements Waiting {
  length = 0;
  private readonly fifo = new Fifo<unknown>();
  /** The tasks that were put first, the next one last. */
  private front: Task[] = [];

  put(data: unknown, callback: Receiver, first?: unknown): void {
    this.length++;
    if (first) return void this.front.push(new Task(data, callback));
    this.fifo.push(data);
    this.fifo.push(callback);
  }

  take(): Task {
    const { front, fifo } = this;
    this.length--;
    return front.length ? front.pop()! : new Task(fifo.shift(), fifo.shift() as Receiver);
  }

  /** Gives every waiting task its object, and lists them in order. */
  private tasks(): Task[] {
    const tasks = [];
    while (this.length) tasks.push(this.take());
    this.keepOnly(tasks);
    return tasks;
  }

  private keepOnly(tasks: Task[]): void {
    this.front = tasks.slice().reverse();
    this.length = tasks.length;
  }

  remove(test: (task: Task) => unknown): Task[] {
    const removed = this.tasks().filter((task) => test(task));
    // Listed again, for `test` may have pushed.
    this.keepOnly(without(this.tasks(), removed));
    return removed;
  }

  toArray(): unknown[] {
    return this.tasks().map((task) => task.data);
  }
}
