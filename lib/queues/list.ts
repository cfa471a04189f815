import { Task, type Receiver, type Waiting } from './task.js';

/**
 * First in, first out, on two stacks. A task waits as two entries, its data and its callback,
 * and gets an object of its own only when it leaves.
 */
export class List implements Waiting {
  length = 0;
  /** Newest last. */
  private back: unknown[] = [];
  /** Next out last. */
  private front: unknown[] = [];

  put(data: unknown, callback: Receiver, first?: unknown): void {
    this.length++;
    if (first) this.front.push(callback, data);
    else this.back.push(data, callback);
  }

  take(): Task {
    const { front } = this;
    if (!front.length) {
      this.front = this.back.reverse();
      this.back = front;
    }
    this.length--;
    return new Task(this.front.pop(), this.front.pop() as Receiver);
  }

  private snapshot(): Task[] {
    const entries = this.front.slice().reverse().concat(this.back);
    return Array.from(
      { length: this.length },
      (_, n) => new Task(entries[2 * n], entries[2 * n + 1] as Receiver),
    );
  }

  remove(test: (task: Task) => unknown): Task[] {
    const verdicts = this.snapshot().map((task) => test(task));
    // Listed again, for `test` may have pushed.
    const tasks = this.snapshot();
    this.length = this.back.length = this.front.length = 0;
    return tasks.filter((task, index) => verdicts[index] || this.put(task.data, task.callback));
  }

  toArray(): unknown[] {
    return this.snapshot().map((task) => task.data);
  }
}
