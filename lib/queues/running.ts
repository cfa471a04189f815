import { shown, type Task, type Work } from './task.js';

/** The work that a queue's workers have in hand. Each piece has a slot, so that it leaves in constant time. */
export class Running {
  count = 0;
  private readonly slots: (Work | undefined)[] = [];
  private readonly freeSlots: number[] = [];
  /** By slot, how many started before. */
  private readonly ranks: number[] = [];
  private starts = 0;
  /** Once `workersList` has handed this out, it is kept current. */
  private list: Task[] | undefined = undefined;

  /** `tasksOf` gives what the list shows for a piece of work. */
  constructor(public tasksOf = (work: Work): Task[] => work.members ?? [work]) {}

  add(work: Work): number {
    const slot = this.freeSlots.length ? this.freeSlots.pop()! : this.slots.length;
    this.slots[slot] = work;
    this.ranks[slot] = this.starts++;
    this.count++;
    if (this.list) this.show(work);
    return slot;
  }

  remove(slot: number, work: Work): void {
    // Where a second callback counts, it lowers the count again, as in async.
    this.count--;
    if (this.slots[slot] !== work) return;
    this.slots[slot] = undefined;
    this.freeSlots.push(slot);
  }

  /** The tasks of a batch leave the list one by one, each just before it is reported. */
  unlist(task: Task): void {
    const position = this.list ? this.list.indexOf(task) : -1;
    if (position > 0) this.list!.splice(position, 1);
    else if (!position) this.list!.shift();
  }

  /** The running tasks in the order of starting. */
  toList(): Task[] {
    if (this.list) return this.list;
    this.list = [];
    const inOrder = this.ranks.map((_rank, slot) => slot).sort((a, b) => this.ranks[a] - this.ranks[b]);
    for (const slot of inOrder) if (this.slots[slot]) this.show(this.slots[slot]);
    return this.list;
  }

  private show(work: Work): void {
    for (const task of this.tasksOf(work)) this.list!.push(shown(task));
  }
}
