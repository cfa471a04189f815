import { without, type Receiver, type Task, type Waiting } from '../task.js';
import { Store } from './store.js';

export interface Ranked {
  priority?: number | undefined;
  order: number;
}

export function comesFirst(a: Ranked, b: Ranked): boolean {
  return a.priority === b.priority ? a.order < b.order : a.priority! < b.priority!;
}

/** A binary heap: lowest priority first, and equal ones by `order`. */
export class Heap<Entry extends Ranked> {
  entries: Entry[] = [];

  get length(): number {
    return this.entries.length;
  }

  insert(entry: Entry): void {
    const { entries } = this;
    let index = entries.length;
    for (let parent; index && comesFirst(entry, entries[(parent = (index - 1) >> 1)]); index = parent) {
      entries[index] = entries[parent];
    }
    entries[index] = entry;
  }

  take(): Entry {
    const first = this.entries[0];
    const last = this.entries.pop()!;
    if (last !== first) this.sink(last, 0);
    return first;
  }

  sink(entry: Entry, index: number): void {
    const { entries } = this;
    for (let child; (child = index * 2 + 1) < entries.length; index = child) {
      if (child + 1 < entries.length && comesFirst(entries[child + 1], entries[child])) child++;
      if (comesFirst(entry, entries[child])) break;
      entries[index] = entries[child];
    }
    entries[index] = entry;
  }
}

class RankedTask implements Task, Ranked {
  constructor(
    public data: unknown,
    public callback: Receiver,
    readonly priority: number,
    readonly order: number,
  ) {}
}

export class TaskHeap extends Store implements Waiting {
  protected readonly heap = new Heap<RankedTask>();
  private pushes = 0;

  get length(): number {
    return this.heap.length;
  }

  take(): Task {
    return this.heap.take();
  }

  put(data: unknown, callback: Receiver, priority: unknown): void {
    this.heap.insert(new RankedTask(data, callback, priority as number, this.pushes++));
  }

  remove(test: (task: Task) => unknown): Task[] {
    const removed = this.heap.entries.filter((task) => test(task));
    const entries = (this.heap.entries = without(this.heap.entries, removed));
    for (let index = (entries.length >> 1) - 1; index >= 0; index--) this.heap.sink(entries[index], index);
    return removed;
  }

  toArray(): unknown[] {
    return this.heap.entries.map((task) => task.data);
  }
}
