import { typed } from '../../core/finish.js';
import type { Policy } from '../../core/policy.js';
import { Batches } from '../../queues/batches.js';
import { TaskHeap } from '../../queues/heap.js';
import { List } from '../../queues/list.js';
import { PriorityQueue } from '../../queues/priority-queue.js';
import { ListQueue, type Queue } from '../../queues/queue.js';
import type { MakeQueue } from '../../queues/types.js';

export interface Queues {
  queue: MakeQueue<'plain', [concurrency?: number]>;
  priorityQueue: MakeQueue<'priority', [concurrency?: number]>;
  cargo: MakeQueue<'plain', [payload?: number], true>;
  cargoQueue: MakeQueue<'plain', [concurrency?: number, payload?: number], true>;
}

/** The queues of the main entry, without their options. */
export function makeQueues(policy: Policy): Queues {
  const cargoQueue = function (worker: unknown, concurrency: unknown, payload: number | undefined): Queue {
    const cargo = new ListQueue(policy, 'cargoQueue', worker, concurrency, new Batches(new List()));
    cargo.payload = payload;
    return cargo;
  };
  return {
    queue: typed(function (worker: unknown, concurrency: unknown) {
      return new ListQueue(policy, 'queue', worker, concurrency, new List());
    }),
    priorityQueue: typed(function (worker: unknown, concurrency: unknown) {
      return new PriorityQueue(policy, 'priorityQueue', worker, concurrency, new TaskHeap());
    }),
    cargo: typed(function (worker: unknown, payload: number | undefined) {
      return cargoQueue(worker, 1, payload);
    }),
    cargoQueue: typed(cargoQueue),
  };
}
