import { Table } from '../core/platform/built-ins.js';
import { comesFirst } from './heap.js';
import type { Lanes, Place } from './lanes.js';
import { Store } from './store.js';
import { Task, type Receiver, type Waiting } from './task.js';
import type { Stamp } from './window.js';

/** The waiting tasks of a queue that has limits by key or by rate, or whose tasks can be cancelled one by one. */
export class LanedTasks extends Store implements Waiting {
  private readonly running = new Table<Task, Place<Task>>();
  /** The places of the waiting tasks by their data. Kept once a priority has been changed. */
  private byData: Table<unknown, Table<Task, Place<Task>>> | undefined = undefined;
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
    return this.list(this.lanes.add(task, undefined, [data], task.priority, place === true));
  }

  private list(place: Place<Task>): Place<Task> {
    const { byData } = this;
    const { job } = place;
    if (byData && !byData.has(job.data)) byData.set(job.data, new Table());
    byData?.get(job.data)!.set(job, place);
    return place;
  }

  private unlist({ job }: Place<Task>): Task {
    const alike = this.byData?.get(job.data);
    if (alike?.delete(job) && !alike.size) this.byData!.delete(job.data);
    return job;
  }

  holdBack(): boolean {
    return !this.lanes.next();
  }

  take(): Task {
    const place = this.lanes.next()!;
    this.stamp = this.lanes.start(place);
    this.running.set(place.job, place);
    return this.unlist(place);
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
    return places.filter((place) => this.lanes.withdraw(place)).map((place) => this.unlist(place));
  }

  remove(test: (task: Task) => unknown): Task[] {
    return this.withdraw(this.inOrder().filter((place) => test(place.job)));
  }

  rerank(data: unknown, priority: number): boolean {
    if (!this.byData) {
      this.byData = new Table();
      for (const place of this.lanes.list()) this.list(place);
    }
    this.byData.get(data)?.forEach((place, task) => {
      task.priority = priority;
      this.list(this.lanes.move(place, priority));
    });
    return this.byData.has(data);
  }

  toArray(): unknown[] {
    return this.inOrder().map((place) => place.job.data);
  }
}
