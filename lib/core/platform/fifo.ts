import { listOf } from './list.js';

const CHUNK_SIZE = 2048;

class Chunk<Entry> {
  next: Chunk<Entry> | undefined = undefined;

  constructor(readonly entries: (Entry | undefined)[]) {}
}

/** First in, first out. It grows by chunks, so a long queue is never copied and holds no spare room. */
export class Fifo<Entry> {
  length = 0;
  private first = new Chunk<Entry>(listOf());
  private last = this.first;
  private readAt = 0;
  private writeAt = 0;

  push(entry: Entry): void {
    if (this.writeAt === CHUNK_SIZE) {
      this.last = this.last.next = new Chunk<Entry>(new Array(CHUNK_SIZE));
      this.writeAt = 0;
    }
    this.last.entries[this.writeAt++] = entry;
    this.length++;
  }

  shift(): Entry {
    if (this.readAt === CHUNK_SIZE) {
      this.first = this.first.next!;
      this.readAt = 0;
    }
    const { entries } = this.first;
    const entry = entries[this.readAt] as Entry;
    entries[this.readAt++] = undefined;
    if (!--this.length) this.readAt = this.writeAt = 0;
    return entry;
  }
}
