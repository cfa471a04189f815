import { ignore } from '../../core/errors.js';
import { privateKey, setHidden } from '../../core/platform/built-ins.js';
import { TaskHeap } from '../../queues/stores/heap.js';
import { List } from '../../queues/stores/list.js';
import { shown, type Receiver, type Task, type Waiting } from '../../queues/task.js';

/**
 * The waiting tasks of a queue whose users may read and edit them as the array `q.tasks`.
 * Until one does, they are kept in a store that stays fast at any length.
 */
export class OpenTasks implements Waiting {
  private array: Task[] | undefined = undefined;

  constructor(
    private readonly store: Waiting,
    private readonly ranked: boolean,
  ) {}

  get tasks(): Task[] {
    if (!this.array) for (this.array = []; this.store.length;) this.array.push(shown(this.store.take()));
    return this.array;
  }

  set tasks(tasks: Task[]) {
    this.store.remove(() => true);
    this.array = tasks;
  }

  get length(): number {
    return (this.array ?? this.store).length;
  }

  put(data: unknown, callback: Receiver, place: unknown): unknown {
    // A priority that is no number has no place in a heap. Where it lands depends on the search below.
    if (!this.array && (!this.ranked || (typeof place === 'number' && !isNaN(place)))) {
      return this.store.put(data, callback, place);
    }
    const { tasks } = this;
    if (!this.ranked) return void tasks[place ? 'unshift' : 'push'](shown({ data, callback }));
    let low = 0;
    for (let high = tasks.length; low < high;) {
      const middle = (low + high - 1) >>> 1;
      if (Number(place) >= Number(tasks[middle].priority)) low = middle + 1;
      else high = middle;
    }
    tasks.splice(low, 0, shown({ data, priority: place as number, callback }));
  }

  take(): Task {
    if (!this.array) return this.store.take();
    const task = this.array.shift()!;
    // Programs put in tasks of their own making.
    task.callback ||= ignore;
    return task;
  }

  remove(test: (task: Task) => unknown): Task[] {
    const { array } = this;
    if (!array) return this.store.remove(test);
    this.array = array.filter((task) => !test(task));
    return array.filter(test);
  }

  toArray(): unknown[] {
    return this.tasks.map((task) => task.data);
  }
}

export const openList = (): OpenTasks => new OpenTasks(new List(), false);
export const openHeap = (): OpenTasks => new OpenTasks(new TaskHeap(), true);

const OPEN_TASKS: unique symbol = privateKey('tasks') as never;
type Holder = { [OPEN_TASKS]: OpenTasks };

const tasksProperty = {
  enumerable: true,
  configurable: true,
  get(this: Holder): Task[] {
    return this[OPEN_TASKS].tasks;
  },
  set(this: Holder, tasks: Task[]): void {
    this[OPEN_TASKS].tasks = tasks;
  },
};

/** Gives a queue its property `tasks`. */
export function exposeTasks<Queue extends object>(
  queue: Queue,
  tasks: OpenTasks,
): Queue & { tasks: never[] } {
  setHidden(Object.defineProperty(queue, 'tasks', tasksProperty) as Holder, OPEN_TASKS, tasks);
  return queue as Queue & { tasks: never[] };
}
