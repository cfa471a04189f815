import { typed } from '../../core/call/finish.js';
import { ignore } from '../../core/errors.js';
import type { Policy } from '../../core/policy.js';
import type { Callable } from '../../core/types.js';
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
import type { Waiting } from '../../queues/task.js';
import { addAll, addOneByOne, isNothing } from '../v2/pushing.js';
import { earlyHabits } from './habits.js';
import { exposeTasks, openHeap, openList, type OpenTasks } from './open-tasks.js';
import { onRepeatOf } from './policy.js';
import type { Queues } from './types.js';

class Queue extends Controls implements Events {
  payload: number | undefined = 1;
  saturated = ignore;
  empty = ignore;
  drain = ignore;

  constructor(
    policy: Policy,
    worker: unknown,
    concurrency: number,
    tasks: OpenTasks,
    waiting: Waiting = tasks,
  ) {
    super(new Scheduler(policy, worker as Callable, waiting, earlyHabits()), concurrency);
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

function addToList(scheduler: Scheduler, data: unknown, callback: unknown, first: boolean): unknown {
  checkCallback(callback);
  const drains = isNothing(data) && scheduler.idle();
  const promise = addAll(scheduler, data, callback, first);
  if (drains) scheduler.drainLater();
  else scheduler.policy.defer(scheduler.process);
  return promise;
}

class ListQueue extends Queue {
  push = own((data: unknown, callback: unknown) => addToList(this[SCHEDULER], data, callback, false));
  unshift = own((data: unknown, callback: unknown) => addToList(this[SCHEDULER], data, callback, true));
}

class PriorityQueue extends Queue {
  push = own((data: unknown, priority: unknown, callback: unknown) => {
    checkCallback(callback);
    return addOneByOne(this[SCHEDULER], data, callback, priority);
  });
}

export function makeQueues(policy: Policy): Queues {
  return {
    queue: typed(function (worker: unknown, concurrency: unknown) {
      return new ListQueue(policy, worker, readConcurrency(policy, 'queue', concurrency, Error), openList());
    }),
    priorityQueue: typed(function (worker: unknown, concurrency: unknown) {
      return new PriorityQueue(
        policy,
        worker,
        readConcurrency(policy, 'priorityQueue', concurrency, Error),
        openHeap(),
      );
    }),
    cargo: typed(function (worker: unknown, payload: unknown) {
      const tasks = openList();
      const cargo = new ListQueue(policy, worker, 1, tasks, new Batches(tasks));
      cargo.payload = readPayload(policy, 'cargo', payload);
      // async 1 lists a batch by its first task.
      cargo[SCHEDULER].running.tasksOf = (batch) => [batch.members![0]];
      return cargo;
    }),
  };
}
