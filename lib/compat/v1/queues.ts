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
import type { Pushed, Waiting } from '../../queues/task.js';
import { addAll, addOneByOne, isNothing } from '../v2/pushing.js';
import { exposeTasks, openHeap, openList, type OpenTasks } from './open-tasks.js';
import { onRepeatOf } from './policy.js';
import { earlyTiming } from './queue-timing.js';
import type { Queues } from './types.js';

class Queue extends Controls implements Events {
  declare tasks: { data: never }[];
  payload = 1;
  saturated: UserFunction = ignore;
  empty: UserFunction = ignore;
  drain: UserFunction = ignore;

  constructor(
    policy: Policy,
    worker: UserFunction,
    concurrency: number,
    tasks: OpenTasks,
    waiting: Waiting = tasks,
  ) {
    super(new Scheduler(policy, worker, waiting, earlyTiming()), concurrency);
    this[SCHEDULER].events = this;
    this[SCHEDULER].onRepeat = onRepeatOf(policy);
    exposeTasks(this, tasks);
  }

  /** The name that the waiting tasks have in async 2. */
  get _tasks(): Waiting {
    return this[SCHEDULER].waiting;
  }

  workersList = own(() => this[SCHEDULER].running.toList());
  kill = own(() => {
    this.drain = ignore;
    this[SCHEDULER].drop();
  });
}

function addToList(scheduler: Scheduler, data: unknown, callback: unknown, first: boolean): Pushed {
  checkCallback(callback);
  const drains = isNothing(data) && scheduler.idle();
  const promise = addAll(scheduler, data, callback, first);
  if (drains) scheduler.drainLater();
  else scheduler.policy.defer(scheduler.process);
  return promise;
}

class ListQueue extends Queue {
  push = own((data: unknown, callback?: unknown) => addToList(this[SCHEDULER], data, callback, false));
  unshift = own((data: unknown, callback?: unknown) => addToList(this[SCHEDULER], data, callback, true));
}

class PriorityQueue extends Queue {
  push = own((data: unknown, priority?: unknown, callback?: unknown) => {
    checkCallback(callback);
    return addOneByOne(this[SCHEDULER], data, callback, priority);
  });
}

export function makeQueues(policy: Policy): Queues {
  return {
    queue: function (worker: UserFunction, concurrency?: number) {
      return new ListQueue(policy, worker, readConcurrency(policy, 'queue', concurrency, Error), openList());
    },
    priorityQueue: function (worker: UserFunction, concurrency?: number) {
      return new PriorityQueue(
        policy,
        worker,
        readConcurrency(policy, 'priorityQueue', concurrency, Error),
        openHeap(),
      );
    },
    cargo: function (worker: UserFunction, payload?: number) {
      const tasks = openList();
      const cargo = new ListQueue(policy, worker, 1, tasks, new Batches(tasks));
      cargo.payload = readPayload(policy, 'cargo', payload);
      // async 1 lists a batch by its first task.
      cargo[SCHEDULER].running.tasksOf = (batch) => [batch.members![0]];
      return cargo;
    },
  };
}
