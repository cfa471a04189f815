// Map and WeakMap for an engine that has neither, in constant time for each operation.
import type { Keyed } from '../types.js';

/** An object carries its number under this key while a table holds it. One that is frozen is searched for. */
const STAMP = '@@async-classic.id';
let stamps = 0;

type StartRecord = { id: number; holders: number };
const stampOf = (key: object): StartRecord | undefined =>
  ({}).hasOwnProperty.call(key, STAMP) ? ((key as Keyed)[STAMP] as StartRecord) : undefined;

function hashOf(key: unknown): string {
  return Object(key) === key ? `#${stampOf(key as object)?.id}` : `${typeof key}:${String(key)}`;
}

function hold(key: unknown, change: number): void {
  if (Object(key) !== key) return;
  if (!stampOf(key as object) && Object.isExtensible(key))
    Object.defineProperty(key, STAMP, { value: { id: ++stamps, holders: 0 }, configurable: true });
  const startRecord = stampOf(key as object);
  if (startRecord && !(startRecord.holders += change) && Object.isExtensible(key))
    delete (key as Keyed)[STAMP];
}

interface Link {
  key?: unknown;
  value?: unknown;
  previous: Link;
  next: Link;
}

export class HashTable {
  size = 0;
  private readonly buckets: Record<string, Link[]> = Object.create(null);
  /** The entries in the order of their arrival, in a ring with this one. */
  private readonly onTime = {} as Link;

  constructor() {
    this.onTime.previous = this.onTime.next = this.onTime;
  }

  private linkOf(key: unknown): Link | undefined {
    return this.buckets[hashOf(key)]?.filter((link) => link.key === key || key !== key)[0];
  }

  has(key: unknown): boolean {
    return !!this.linkOf(key);
  }

  get(key: unknown): unknown {
    return this.linkOf(key)?.value;
  }

  set(key: unknown, value: unknown): void {
    const [known, { onTime }] = [this.linkOf(key), this];
    if (known) return void (known.value = value);
    hold(key, 1);
    const link = { key, value, previous: onTime.previous, next: onTime };
    (this.buckets[hashOf(key)] ??= []).push((onTime.previous = onTime.previous.next = link));
    this.size++;
  }

  delete(key: unknown): boolean {
    const [link, hash] = [this.linkOf(key), hashOf(key)];
    if (!link) return false;
    if (!(this.buckets[hash] = this.buckets[hash].filter((other) => other !== link)).length)
      delete this.buckets[hash];
    link.previous.next = link.next;
    link.next.previous = link.previous;
    hold(key, -1);
    this.size--;
    return true;
  }

  clear(): void {
    this.forEach((_, key) => this.delete(key));
  }

  forEach(visit: (value: unknown, key: unknown) => void): void {
    for (let link = this.onTime.next; link !== this.onTime; link = link.next) visit(link.value, link.key);
  }

  /** Only as far as the first. */
  keys(): { next(): { value: unknown } } {
    return { next: () => ({ value: this.onTime.next.key }) };
  }
}

/** Each key carries its own value, which therefore goes when the key does. */
export class WeakHashTable {
  private readonly name = `${STAMP}${++stamps}`;
  private readonly frozen = new HashTable();

  has(key: object): boolean {
    return {}.hasOwnProperty.call(key, this.name) || this.frozen.has(key);
  }

  get(key: object): unknown {
    return {}.hasOwnProperty.call(key, this.name) ? (key as Keyed)[this.name] : this.frozen.get(key);
  }

  set(key: object, value: unknown): void {
    if (Object.isExtensible(key)) Object.defineProperty(key, this.name, { value, configurable: true });
    else this.frozen.set(key, value);
  }

  delete(key: object): boolean {
    return Object.isExtensible(key) ? delete (key as Keyed)[this.name] : this.frozen.delete(key);
  }
}
