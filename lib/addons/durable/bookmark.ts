import { ignore } from '../../core/errors.js';
import { makeIds } from './ids.js';
import type { Link } from './link.js';
import { trimEvents } from './scripts.js';

const TRIM_EVERY_MS = 50;
/** A reader that has not been heard of for this long holds no events back. */
const LIFETIME_SECONDS = 600;

/**
 * BullMQ copies each result into its stream of events, and keeps 10,000 of those whatever their size. So each
 * instance marks how far it has read while it waits for results, and what all have passed is dropped.
 */
export class Bookmark {
  /** The millisecond of the last event that this instance has read. */
  readUpTo = '0';
  private readonly reader = makeIds()();
  private isMarked = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly link: Link,
    private readonly isWaiting: () => boolean,
  ) {}

  /** Holds the events from here on. It is sent before the task whose result is wanted. */
  hold(): void {
    if (!this.isMarked) void this.update();
  }

  /** Trims soon. `eventId` is that of an event which this instance has read. */
  advance(eventId?: string): void {
    if (eventId) [this.readUpTo] = eventId.split('-');
    this.timer ??= setTimeout(() => void this.update(), TRIM_EVERY_MS).unref();
  }

  async close(): Promise<void> {
    if (this.timer || this.isMarked) await this.update();
  }

  private update(): Promise<unknown> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isMarked = this.isWaiting();
    const keys = ['events', 'readers'].map((key) => this.link.queue.toKey(key));
    const args = [this.reader, this.isMarked ? this.readUpTo : '', LIFETIME_SECONDS];
    return this.link.send((client) => trimEvents(client, keys, args)).catch(ignore);
  }
}
