import { comesFirst, Heap, type Ranked } from '../stores/heap.js';

/** Gives its entries in the order of a heap. Those that arrive in that order, as most do, wait in a plain list. */
export class Ranking<Entry extends Ranked> {
  first: Entry | undefined = undefined;
  /** The next one to leave is last. It is refilled from `arrived`. */
  private leaving: Entry[] = [];
  private arrived: Entry[] = [];
  private readonly early = new Heap<Entry>();

  insert(entry: Entry): void {
    const { arrived } = this;
    const last = arrived.length
      ? arrived[arrived.length - 1]
      : this.leaving.length
        ? this.leaving[0]
        : undefined;
    if (last && comesFirst(entry, last)) this.early.insert(entry);
    else arrived.push(entry);
    this.findFirst();
  }

  dropFirst(): void {
    if (this.first === this.nextInOrder()) this.leaving.pop();
    else this.early.take();
    this.findFirst();
  }

  /** It is always the head of the list or of the heap, so priorities that have no order lose no entry. */
  private findFirst(): void {
    const { early } = this;
    const next = this.nextInOrder();
    this.first = early.length && (!next || comesFirst(early.entries[0], next)) ? early.entries[0] : next;
  }

  toArray(): Entry[] {
    return this.leaving.concat(this.arrived, this.early.entries);
  }

  private nextInOrder(): Entry | undefined {
    const { leaving } = this;
    if (leaving.length) return leaving[leaving.length - 1];
    this.leaving = this.arrived.reverse();
    this.arrived = leaving;
    return this.leaving.length ? this.nextInOrder() : undefined;
  }
}
