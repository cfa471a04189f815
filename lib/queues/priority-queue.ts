import { aNumber, check } from '../core/check.js';
import { assign } from '../core/platform/built-ins.js';
import { defaultPolicy } from '../core/policy.js';
import type { UserFunction } from '../core/types.js';
import { SCHEDULER } from './controls.js';
import { RatedQueue, hooksOf, readSetting, withAdditions } from './options/additions.js';
import { rankedQueue } from './queue-object.js';
import { TaskHeap } from './stores/heap.js';
import type { MakeQueue, QueueOptions } from './types.js';

/**
 * Creates a queue whose `push` takes a priority after the task. Lower numbers run first, and equal ones in the
 * order of their pushes.
 * @param worker Called as `(task, callback)` for each task.
 * @param concurrency How many tasks may run at a time. The default is 1. It may also be an object of
 * {@link QueueOptions}.
 * @returns The queue, an {@link AsyncPriorityQueue}.
 * @example
 * const order = [];
 * const jobs = async.priorityQueue(async (name) => order.push(name), 1);
 * jobs.push('routine', 5);
 * jobs.push('urgent', 1);
 * await jobs.onIdle();
 * order; // => ['urgent', 'routine']
 */
export const priorityQueue: MakeQueue<'priority', [concurrency?: number | QueueOptions]> = function (
  worker: UserFunction,
  setting?: number | QueueOptions,
) {
  const read = readSetting('priorityQueue', setting);
  const made = rankedQueue(
    new RatedQueue(defaultPolicy, 'priorityQueue', worker, read.concurrency, new TaskHeap()),
  );
  return assign(withAdditions('priorityQueue', made, read), {
    setPriority(task: unknown, priority: number): boolean {
      check('setPriority', 'priority', priority, aNumber);
      const wasWaiting = hooksOf(made).useLanes().rerank(task, priority);
      if (wasWaiting) made[SCHEDULER].schedule();
      return wasWaiting;
    },
  });
};
