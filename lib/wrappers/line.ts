/** A first-in, first-out line on two stacks: constant time for each operation, and no object for each entry. */
export class Line<Entry> {
  /** Newest last. */
  private back: Entry[] = [];
  /** Next out last. */
  private front: Entry[] = [];

  get length(): number {
    return this.back.length + this.front.length;
  }

  push(entry: Entry): void {
    this.back.push(entry);
  }

  shift(): Entry {
    const { front } = this;
    if (!front.length) {
      this.front = this.back.reverse();
      this.back = front;
    }
    return this.front.pop()!;
  }
}
