import { typed } from '../core/finish.js';
import { own } from './controls.js';
import { TaskHeap } from './heap.js';
import { addTasks, Queue, schedulerFor } from './queue.js';
import { REJECTS, RESOLVES } from './task.js';
import type { MakeQueue, QueueOptions } from './types.js';

class PriorityQueue extends Queue {
  push = own((data: unknown, priority = 0, callback?: unknown) =>
    addTasks(this._scheduler, data, callback, priority, RESOLVES),
  );
  pushAsync = own((data: unknown, priority = 0, callback?: unknown) =>
    addTasks(this._scheduler, data, callback, priority, REJECTS),
  );
}

/**
 * Makes a queue whose `push` takes a priority after the task. Lower goes first, and equal ones in turn.
 * @example
 * const order = [];
 * const jobs = async.priorityQueue(async (name) => order.push(name), 1);
 * jobs.push('routine', 5);
 * jobs.push('urgent', 1);
 * await jobs.onIdle();
 * order; // => ['urgent', 'routine']
 */
export const priorityQueue: MakeQueue<'priority', [concurrency?: number | QueueOptions]> = typed(
  (worker: unknown, setting: unknown) =>
    new PriorityQueue(schedulerFor('priorityQueue', worker, setting, new TaskHeap())),
);
