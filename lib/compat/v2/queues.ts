import { ignore } from '../../core/errors.js';
import type { Policy } from '../../core/policy.js';
import type { UserFunction } from '../../core/types.js';
import {
  checkCallback,
  Controls,
  own,
  readConcurrency,
  readPayload,
  SCHEDULER,
} from '../../queues/controls.js';
import { Scheduler, type Events } from '../../queues/scheduler.js';
import { Batches } from '../../queues/stores/batches.js';
import { comesFirst, TaskHeap } from '../../queues/stores/heap.js';
import { List } from '../../queues/stores/list.js';
import type { Pushed, Task, Waiting } from '../../queues/task.js';
import { addAll, isNothing } from './pushing.js';
import type { Queues } from './types.js';

/** async 2 keeps a sorted list, and shows it in that order. A sorted array is still a heap. */
class SortedHeap extends TaskHeap {
  private sort(): void {
    this.heap.entries.sort((a, b) => (comesFirst(a, b) ? -1 : 1));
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

class Queue extends Controls implements Events {
  payload = 1;
  buffer = this.concurrency / 4;
  _tasks: Waiting = this[SCHEDULER].waiting.singles ?? this[SCHEDULER].waiting;
  workersList = own(() => this[SCHEDULER].running.toList());
  remove = own((test: UserFunction) => this[SCHEDULER].drop(test));
  saturated: UserFunction = ignore;
  unsaturated: UserFunction = ignore;
  empty: UserFunction = ignore;
  drain: UserFunction = ignore;
  error: UserFunction = ignore;

  constructor(
    policy: Policy,
    name: string,
    worker: UserFunction,
    concurrency: number | undefined,
    waiting: Waiting,
  ) {
    super(new Scheduler(policy, worker, waiting), readConcurrency(policy, name, concurrency, Error));
    this[SCHEDULER].events = this;
  }

  kill = own(() => {
    this.drain = ignore;
    this[SCHEDULER].drop();
  });
}

function addToList(scheduler: Scheduler, data: unknown, callback: unknown, first: boolean): Pushed {
  checkCallback(callback);
  const promise = addAll(scheduler, data, callback, first);
  if (scheduler.idle()) scheduler.drainLater();
  else if (scheduler.policy.quirks?.schedulesEachPush) scheduler.policy.defer(scheduler.process);
  else scheduler.schedule();
  return promise;
}

class ListQueue extends Queue {
  push = own((data: unknown, callback?: unknown) => addToList(this[SCHEDULER], data, callback, false));
  unshift = own((data: unknown, callback?: unknown) => addToList(this[SCHEDULER], data, callback, true));
}

class PriorityQueue extends Queue {
  push = own((data: unknown, priority?: unknown, callback?: unknown) => {
    const scheduler = this[SCHEDULER];
    checkCallback(callback);
    // async 2 compares with `>=`, under which '2' and 2 are equal.
    const promise = addAll(scheduler, data, callback, Number(priority) || 0);
    if (isNothing(data)) scheduler.drainLater();
    else scheduler.policy.defer(scheduler.process);
    return promise;
  });
}

export function makeQueues(policy: Policy): Queues {
  return {
    queue: function (worker: UserFunction, concurrency?: number) {
      return new ListQueue(policy, 'queue', worker, concurrency, new List());
    },
    priorityQueue: function (worker: UserFunction, concurrency?: number) {
      return new PriorityQueue(policy, 'priorityQueue', worker, concurrency, new SortedHeap());
    },
    cargo: function (worker: UserFunction, payload?: number) {
      const cargo = new ListQueue(policy, 'cargo', worker, 1, new Batches(new List()));
      cargo.payload = readPayload(policy, 'cargo', payload);
      return cargo;
    },
  };
}
