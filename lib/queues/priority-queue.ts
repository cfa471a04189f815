import { own } from './controls.js';
import { TaskHeap } from './heap.js';
import { addTasks, Queue, takingOptions } from './queue.js';
import type { MakeQueue, QueueOptions } from './types.js';

export class PriorityQueue extends Queue {
  push = own((data: unknown, priority = 0, callback?: unknown) =>
    addTasks(this, data, callback, priority, false),
  );
  pushAsync = own((data: unknown, priority = 0, callback?: unknown) =>
    addTasks(this, data, callback, priority, true),
  );
}

/**
 * Creates a queue whose `push` takes a priority after the task. Lower numbers run first, and equal ones in the
 * order of their pushes.
 * @param worker Called as `(task, callback)` for each task.
 * @param concurrency How many tasks may run at a time. The default is 1. It may also be an object of {@link
 * QueueOptions}.
 * @returns The queue, an {@link AsyncPriorityQueue}.
 * @example
 * const order = [];
 * const jobs = async.priorityQueue(async (name) => order.push(name), 1);
 * jobs.push('routine', 5);
 * jobs.push('urgent', 1);
 * await jobs.onIdle();
 * order; // => ['urgent', 'routine']
 */
export const priorityQueue: MakeQueue<'priority', [concurrency?: number | QueueOptions]> = takingOptions(
  'priorityQueue',
  PriorityQueue,
  TaskHeap,
);
