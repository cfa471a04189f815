import { append } from '../read/syntax.js';

/** Sets of flags on the nodes of a graph, which spread along its edges. */
export class Facts<Key> {
  private readonly own = new Map<Key, number>();
  private readonly edges = new Map<Key, [to: Key, passing: (flags: number) => number][]>();

  add(key: Key, flags: number): void {
    this.own.set(key, (this.own.get(key) ?? 0) | flags);
  }

  link(from: Key, to: Key, mask = -1): void {
    append(this.edges, from, [to, (flags) => flags & mask]);
  }

  /** One flag of `from` gives another to `to`. */
  imply(from: Key, cause: number, to: Key, effect: number): void {
    append(this.edges, from, [to, (flags) => (flags & cause ? effect : 0)]);
  }

  /** Gives the flags of each node. Nothing spreads from one for which `isCut` holds. */
  spread(isCut: (key: Key) => boolean = () => false): (key: Key) => number {
    const all = new Map(this.own);
    const changed = [...all.keys()];
    for (const from of changed) {
      for (const [to, passing] of isCut(from) ? [] : (this.edges.get(from) ?? [])) {
        const before = all.get(to) ?? 0;
        const after = before | passing(all.get(from)!);
        if (after === before) continue;
        all.set(to, after);
        changed.push(to);
      }
    }
    return (key) => all.get(key) ?? 0;
  }
}
