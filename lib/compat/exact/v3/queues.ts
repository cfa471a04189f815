import { NO_PROMISE } from '../../../core/call/finish.js';
import { oneOrMany } from '../../../core/call/outcome.js';
import { ignore } from '../../../core/errors.js';
import { newPromise } from '../../../core/platform/built-ins.js';
import type { Policy } from '../../../core/policy.js';
import type { Callable, Callback, UserFunction } from '../../../core/types.js';
import { checkCallback, readPayload, SCHEDULER } from '../../../queues/controls.js';
import {
  listQueue,
  Queue,
  rankedQueue,
  type ListQueue,
  type RankedQueue,
} from '../../../queues/queue-object.js';
import { Batches } from '../../../queues/stores/batches.js';
import { TaskHeap } from '../../../queues/stores/heap.js';
import { List } from '../../../queues/stores/list.js';
import type { AsyncPriorityQueue, MakeQueue } from '../../../queues/types.js';

export interface Queues {
  queue: MakeQueue<'plain', [concurrency?: number]>;
  priorityQueue: MakeQueue<'priority', [concurrency?: number]>;
  cargo: MakeQueue<'plain', [payload?: number], true>;
  cargoQueue: MakeQueue<'plain', [concurrency?: number, payload?: number], true>;
}

/** Before 3.2.4, a priority queue adds its tasks in its own way. */
function withSilentPush(queue: RankedQueue): RankedQueue {
  const scheduler = queue[SCHEDULER];
  const { policy, settings } = scheduler;
  queue.push = (data, priority = 0, callback = ignore) => {
    checkCallback(callback ?? false);
    settings.started = true;
    const tasks: unknown[] = Array.isArray(data) ? data : [data];
    if (!tasks.length && scheduler.idle()) return NO_PROMISE;
    for (const task of tasks) scheduler.add(task, callback as Callback, priority);
    if (policy.quirks?.schedulesEachPush) policy.defer(scheduler.process);
    else scheduler.schedule();
    return NO_PROMISE;
  };
  return queue;
}

/** `push` and `unshift` as they are before 3.1. */
function withEarlyPush(queue: ListQueue): ListQueue {
  const { quirks = {} } = queue[SCHEDULER].policy;
  for (const name of quirks.forgetsFailedPushes ? (['push', 'unshift'] as const) : []) {
    const add = queue[name];
    const addOne = (data: unknown, callback: unknown): unknown => {
      if (Array.isArray(data) && quirks.flattensPushes) return addAny(data, callback);
      // In a list of its own, an array is one task.
      if (callback !== undefined && callback !== null) return void add([data], callback);
      const settling =
        (resolve: Callable): Callback =>
        (error, ...results) =>
          error || resolve(oneOrMany(results));
      return newPromise((resolve) => add([data], settling(resolve)));
    };
    const addAny = (data: unknown, callback: unknown): unknown => {
      if (!Array.isArray(data)) return addOne(data, callback);
      queue.started ||= !!quirks.flattensPushes;
      return data.length ? data.map((each) => addOne(each, callback)) : add(data, callback);
    };
    queue[name] = addAny as ListQueue['push'];
  }
  return queue;
}

/** These queues share the public types of the main entry's, though they lack its additions. */
type Declared<Plain> = Plain &
  Pick<AsyncPriorityQueue<unknown>, 'ready' | 'onIdle' | 'close' | 'setPriority'>;

/** The queues of the main entry, without their options. */
export function makeQueues(policy: Policy): Queues {
  const cargoQueue = function (worker: UserFunction, concurrency?: number, payload?: number) {
    const cargo = listQueue(new Queue(policy, 'cargoQueue', worker, concurrency, new Batches(new List())));
    cargo.payload = readPayload(policy, 'cargoQueue', payload);
    return withEarlyPush(cargo) as Declared<ListQueue>;
  };
  return {
    queue: function (worker: UserFunction, concurrency?: number) {
      return withEarlyPush(
        listQueue(new Queue(policy, 'queue', worker, concurrency, new List())),
      ) as Declared<ListQueue>;
    },
    priorityQueue: function (worker: UserFunction, concurrency?: number) {
      const queue = rankedQueue(new Queue(policy, 'priorityQueue', worker, concurrency, new TaskHeap()));
      return (policy.quirks?.hasSilentPriorityPush ? withSilentPush(queue) : queue) as Declared<RankedQueue>;
    },
    cargo: function (worker: UserFunction, payload?: number) {
      return cargoQueue(worker, 1, payload);
    },
    cargoQueue,
  };
}
