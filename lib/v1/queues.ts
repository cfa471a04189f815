import { typed } from '../core/finish.js';
import { MAX_NESTING } from '../core/nesting.js';
import type { Callable } from '../core/types.js';
import { Batches, withPayload } from '../queues/batches.js';
import { own, readConcurrency } from '../queues/controls.js';
import { TaskHeap } from '../queues/heap.js';
import { List } from '../queues/list.js';
import { Scheduler } from '../queues/scheduler.js';
import type { OnFailure, Task } from '../queues/task.js';
import type { MakeQueue } from '../queues/types.js';
import { addQuietly, addRanked, AssignedQueue, isNothing } from '../v2/assigned-queue.js';
import { defer } from './exported.js';
import { OpenTasks } from './open-tasks.js';
import { calls } from './policy.js';

/** async 1 has fewer events, at other moments, and starts the next task inside the callback of the last. */
class FirstScheduler extends Scheduler {
  protected override depthLeft = MAX_NESTING;

  uncounted = 0;

  override idle(): boolean {
    return this.running === this.uncounted && !this.waiting.length;
  }

  override add(
    data: unknown,
    callback: unknown,
    place: unknown,
    onFailure: OnFailure,
  ): Promise<unknown> | undefined {
    const promise = super.add(data, callback, place, onFailure);
    if (this.waiting.length === this.concurrency) this.events.saturated?.();
    return promise;
  }

  override resume(): void {
    for (let count = Math.min(this.concurrency, this.waiting.length); count >= 1; count--) super.resume();
  }

  protected override announceStart(): void {
    if (this.waiting.length) return;
    // The task that is about to start does not count as running yet.
    this.uncounted++;
    try {
      this.events.empty?.();
    } finally {
      this.uncounted--;
    }
  }

  protected override announceEnd(): void {
    if (this.idle()) this.events.drain?.();
  }

  protected override announceError(): void {}
}

class Queue extends AssignedQueue {
  constructor(
    name: string,
    worker: unknown,
    concurrency: unknown,
    private readonly _open: OpenTasks,
  ) {
    const waiting = name === 'cargo' ? new Batches(_open) : _open;
    super(
      new FirstScheduler(
        calls,
        defer,
        worker as Callable,
        readConcurrency(name, concurrency, Error),
        waiting,
      ),
    );
  }

  override running = own(() => this._scheduler.running - (this._scheduler as FirstScheduler).uncounted);

  get tasks(): Task[] {
    return this._open.tasks;
  }

  set tasks(tasks: Task[]) {
    this._open.tasks = tasks;
  }
}

class ListQueue extends Queue {
  push = own((data: unknown, callback: unknown) => this._add(data, callback, false));
  unshift = own((data: unknown, callback: unknown) => this._add(data, callback, true));

  private _add(data: unknown, callback: unknown, first: boolean): unknown {
    const drains = isNothing(data) && this.idle();
    const promise = addQuietly(this._scheduler, data, callback, first);
    if (!drains) defer(this.process);
    return promise;
  }
}

class PriorityQueue extends Queue {
  push = own((data: unknown, priority: unknown, callback: unknown) => {
    const promise = addRanked(this._scheduler, data, callback, priority);
    for (let count = Array.isArray(data) ? data.length : 1; count; count--) defer(this.process);
    return promise;
  });
}

const openList = (): OpenTasks => new OpenTasks(new List(), false);

/**
 * Makes a queue with the events `saturated`, `empty` and `drain` to assign, and its waiting tasks in `tasks`.
 * @example
 * const jobs = async.queue(async (n) => n * 2, 1);
 * const doubled = jobs.push(21);
 * [jobs.tasks[0].data, await doubled]; // => [21, 42]
 */
export const queue: MakeQueue<'v1 plain', [concurrency?: number]> = typed(
  (worker: unknown, concurrency: unknown) => new ListQueue('queue', worker, concurrency, openList()),
);

export const priorityQueue: MakeQueue<'v1 priority', [concurrency?: number]> = typed(
  (worker: unknown, concurrency: unknown) =>
    new PriorityQueue('priorityQueue', worker, concurrency, new OpenTasks(new TaskHeap(), true)),
);

export const cargo: MakeQueue<'v1 plain', [payload?: number], true> = typed(
  (worker: unknown, payload: unknown) => {
    const batches = withPayload('cargo', payload, new ListQueue('cargo', worker, 1, openList()));
    batches.workersList = own(() => batches._scheduler.workersList().map((batch) => batch.members![0]));
    return batches;
  },
);
