import { shown, type Task, type Work } from './task.js';

/** A piece of work in a worker's hands. */
export class Run {
  hasCalledBack = false;
  /** Whether its callback has returned. */
  hasReturned = false;
  /** After a worker has thrown, a second callback is ignored. */
  hasThrown = false;
  next: Run | undefined = undefined;

  constructor(
    readonly work: Work,
    public previous: Run | undefined,
  ) {}
}

/** The running work of a queue, linked in the order of starting, so that any piece leaves in constant time. */
export class Running {
  count = 0;
  private last: Run | undefined = undefined;
  /** Once `workersList` has handed this out, it is kept current. */
  private list: Task[] | undefined = undefined;

  /** `tasksOf` gives what the list shows for a piece of work. */
  constructor(public tasksOf = (work: Work): Task[] => work.members ?? [work]) {}

  add(work: Work): Run {
    const run = new Run(work, this.last);
    if (this.last) this.last.next = run;
    this.last = run;
    this.count++;
    if (this.list) this.show(work);
    return run;
  }

  /** Where a second callback counts, it lowers the count again, as in async. */
  remove(run: Run): void {
    const { previous, next } = run;
    this.count--;
    if (previous) previous.next = next;
    if (next) next.previous = previous;
    else if (this.last === run) this.last = previous;
    run.previous = run.next = undefined;
  }

  /** The tasks of a batch leave the list one by one, each just before it is reported. */
  unlist(task: Task): void {
    const position = this.list ? this.list.indexOf(task) : -1;
    if (position > 0) this.list!.splice(position, 1);
    else if (!position) this.list!.shift();
  }

  /** The public types say what the data of a task is. */
  toList(): never[] {
    if (this.list) return this.list as never[];
    const newestFirst = [];
    for (let run = this.last; run; run = run.previous) newestFirst.push(run.work);
    this.list = [];
    for (const work of newestFirst.reverse()) this.show(work);
    return this.list as never[];
  }

  private show(work: Work): void {
    for (const task of this.tasksOf(work)) this.list!.push(shown(task));
  }
}
