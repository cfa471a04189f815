import { ignore } from '../core/errors.js';
import { typed } from '../core/finish.js';
import { nextTurn } from '../core/pace.js';
import type { Callable } from '../core/types.js';
import { Batches, withPayload } from '../queues/batches.js';
import { own, readConcurrency } from '../queues/controls.js';
import { comesFirst, TaskHeap } from '../queues/heap.js';
import { List } from '../queues/list.js';
import { Scheduler } from '../queues/scheduler.js';
import type { Task, Waiting } from '../queues/task.js';
import type { MakeQueue } from '../queues/types.js';
import { addQuietly, addRanked, AssignedQueue, isNothing } from './assigned-queue.js';
import { calls } from './policy.js';

/** async 2 keeps a sorted list, and shows it in that order. A sorted array is still a heap. */
class SortedHeap extends TaskHeap {
  private sort(): void {
    this.entries.sort((a, b) => (comesFirst(a, b) ? -1 : 1));
  }

  override remove(test: (task: Task) => unknown): Task[] {
    this.sort();
    return super.remove(test);
  }

  override toArray(): unknown[] {
    this.sort();
    return super.toArray();
  }
}

class Queue extends AssignedQueue {
  unsaturated = ignore;
  error = ignore;

  remove = own((test: (task: Task) => unknown) => this._scheduler.drop(test));
}

function schedulerFor(name: string, worker: unknown, concurrency: unknown, waiting: Waiting): Scheduler {
  return new Scheduler(
    calls,
    nextTurn,
    worker as Callable,
    readConcurrency(name, concurrency, Error),
    waiting,
  );
}

class ListQueue extends Queue {
  push = own((data: unknown, callback: unknown) => this._add(data, callback, false));
  unshift = own((data: unknown, callback: unknown) => this._add(data, callback, true));

  private _add(data: unknown, callback: unknown, first: boolean): unknown {
    const promise = addQuietly(this._scheduler, data, callback, first);
    if (!this.idle()) this._scheduler.schedule();
    return promise;
  }
}

class PriorityQueue extends Queue {
  push = own((data: unknown, priority: unknown, callback: unknown) => {
    // async 2 compares with `>=`, under which '2' and 2 are equal.
    const promise = addRanked(this._scheduler, data, callback, Number(priority) || 0);
    if (!isNothing(data)) nextTurn(this.process);
    return promise;
  });
}

/**
 * Makes a queue whose events are properties to assign. A push without a callback gives a promise.
 * @example
 * const jobs = async.queue(async (n) => n * 2, 2);
 * jobs.drain = () => console.log('all done'); // prints: all done
 * await jobs.push(21); // => 42
 */
export const queue: MakeQueue<'v2 plain', [concurrency?: number]> = typed(
  (worker: unknown, concurrency: unknown) =>
    new ListQueue(schedulerFor('queue', worker, concurrency, new List())),
);

/**
 * Makes a queue whose `push` takes a priority after the task. Lower goes first, and equal ones in turn.
 * @example
 * const order = [];
 * const jobs = async.priorityQueue(async (name) => order.push(name), 1);
 * await Promise.all([jobs.push('routine', 5), jobs.push('urgent', 1)]);
 * order; // => ['urgent', 'routine']
 */
export const priorityQueue: MakeQueue<'v2 priority', [concurrency?: number]> = typed(
  (worker: unknown, concurrency: unknown) =>
    new PriorityQueue(schedulerFor('priorityQueue', worker, concurrency, new SortedHeap())),
);

/**
 * Makes a queue that hands `worker` its tasks in batches of at most `payload`, one batch at a time.
 * @example
 * const rows = async.cargo(async (batch) => batch.join('+'), 2);
 * await Promise.all(rows.push([1, 2, 3])); // => ['1+2', '1+2', '3']
 */
export const cargo: MakeQueue<'v2 plain', [payload?: number], true> = typed(
  (worker: unknown, payload: unknown) =>
    withPayload('cargo', payload, new ListQueue(schedulerFor('cargo', worker, 1, new Batches(new List())))),
);
