import { Table } from '../core/built-ins.js';
import { comesFirst } from './heap.js';
import type { Lanes, Place } from './lanes.js';
import { Store } from './store.js';
import { Task, type Receiver, type Waiting } from './task.js';
import type { Stamp } from './window.js';

/** The waiting tasks of a queue that has limits by key or by rate, or whose tasks can be cancelled one by one. */
export class LanedTasks extends Store implements Waiting {
  private readonly running = new Table<Task, Place<Task>>();
  /** The stamp of the latest start. */
  stamp: Stamp | undefined = undefined;

  constructor(private readonly lanes: Lanes<Task>) {
    super();
  }

  get length(): number {
    return this.lanes.length;
  }

  put(data: unknown, callback: Receiver, place?: unknown): Place<Task> {
    const task = new Task(data, callback);
    if (typeof place !== 'boolean') task.priority = place as number | undefined;
    return this.lanes.add(task, undefined, [data], task.priority, place === true);
  }

  holdBack(): boolean {
    return !this.lanes.next();
  }

  take(): Task {
    const place = this.lanes.next()!;
    this.stamp = this.lanes.start(place);
    this.running.set(place.job, place);
    return place.job;
  }

  override shift(): Task | null {
    const { head } = this;
    return head && this.removeLink(head);
  }

  end(task: Task): void {
    const place = this.running.get(task);
    if (this.running.delete(task)) this.lanes.end(place!);
  }

  private inOrder(): Place<Task>[] {
    return this.lanes.list().sort((a, b) => (comesFirst(a, b) ? -1 : 1));
  }

  /** Takes out those that still wait, and gives their tasks. */
  withdraw(places: Place<Task>[]): Task[] {
    return places.filter((place) => this.lanes.withdraw(place)).map((place) => place.job);
  }

  remove(test: (task: Task) => unknown): Task[] {
    return this.withdraw(this.inOrder().filter((place) => test(place.job)));
  }

  rerank(data: unknown, priority: number): boolean {
    const chosen = this.lanes.list().filter((place) => place.job.data === data);
    for (const place of chosen) place.priority = place.job.priority = priority;
    this.lanes.rebuild();
    return chosen.length > 0;
  }

  toArray(): unknown[] {
    return this.inOrder().map((place) => place.job.data);
  }
}
