import { Table } from '../../core/platform/built-ins.js';
import { comesFirst } from '../stores/heap.js';
import { Store } from '../stores/store.js';
import { Task, deferredOf, type Receiver, type Waiting } from '../task.js';
import type { Entry, Lanes } from './lanes.js';
import type { StartRecord } from './window.js';

/** The waiting tasks of a queue that has limits by key or by rate, or whose tasks can be cancelled one by one. */
export class LanedTasks extends Store implements Waiting {
  readonly running = new Table<Task, Entry<Task>>();
  /** The entries of the waiting tasks by their data. Kept once a priority has been changed. */
  private byData: Table<unknown, Table<Task, Entry<Task>>> | undefined = undefined;
  /** The record of the latest start. */
  startRecord: StartRecord | undefined = undefined;

  constructor(readonly lanes: Lanes<Task>) {
    super();
  }

  get length(): number {
    return this.lanes.length;
  }

  put(data: unknown, callback: Receiver, position?: unknown): Entry<Task> {
    const task = new Task(data, callback);
    if (typeof position !== 'boolean') task.priority = position as number | undefined;
    return this.list(this.lanes.add(task, undefined, [data], task.priority, position === true));
  }

  private list(entry: Entry<Task>): Entry<Task> {
    const { byData } = this;
    const { job } = entry;
    if (byData && !byData.has(job.data)) byData.set(job.data, new Table());
    byData?.get(job.data)!.set(job, entry);
    return entry;
  }

  private unlist({ job }: Entry<Task>): Task {
    const alike = this.byData?.get(job.data);
    if (alike?.delete(job) && !alike.size) this.byData!.delete(job.data);
    return job;
  }

  /** A task whose signal has aborted is about to be withdrawn by its listener. */
  holdBack(): boolean {
    const next = this.lanes.next();
    return !next || !!deferredOf(next.job)?.signal?.aborted;
  }

  requeue(entry: Entry<Task>, ms: number | undefined): void {
    this.list(this.lanes.requeue(entry, ms));
  }

  take(): Task {
    const entry = this.lanes.next()!;
    this.startRecord = this.lanes.start(entry);
    this.running.set(entry.job, entry);
    return this.unlist(entry);
  }

  override shift(): Task | null {
    const { head } = this;
    return head && this.removeLink(head);
  }

  end(task: Task): void {
    const entry = this.running.get(task);
    if (this.running.delete(task)) this.lanes.end(entry!);
  }

  private inOrder(): Entry<Task>[] {
    return this.lanes.list().sort((a, b) => (comesFirst(a, b) ? -1 : 1));
  }

  withdraw(entry: Entry<Task>): boolean {
    return this.lanes.withdraw(entry) && !!this.unlist(entry);
  }

  remove(test: (task: Task) => unknown): Task[] {
    const chosen = this.inOrder().filter((entry) => test(entry.job));
    return chosen.filter((entry) => this.withdraw(entry)).map((entry) => entry.job);
  }

  rerank(data: unknown, priority: number): boolean {
    if (!this.byData) {
      this.byData = new Table();
      for (const entry of this.lanes.list()) this.list(entry);
    }
    this.byData.get(data)?.forEach((entry, task) => {
      task.priority = priority;
      this.list(this.lanes.move(entry, priority));
    });
    return this.byData.has(data);
  }

  toArray(): unknown[] {
    return this.inOrder().map((entry) => entry.job.data);
  }
}
