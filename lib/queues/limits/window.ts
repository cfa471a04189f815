import { aCount, aDuration, check, checkEach, isOptions } from '../../core/check.js';
import { Fifo } from '../../core/platform/fifo.js';
import { now } from '../../core/schedule/clock.js';

export interface Rate {
  /** How many starts, or how much weight, fit in a window. */
  count: number;
  /** The length of the window in milliseconds. */
  per: number;
}

export function checkRate(name: string, option: string, rate: Rate | undefined): void {
  if (rate === undefined) return;
  check(name, `option ${option}`, rate, ['an object with count and per', isOptions]);
  checkEach(name, rate, { count: aCount, per: aDuration });
  check(name, `option ${option}.count`, rate.count, aCount);
  check(name, `option ${option}.per`, rate.per, aDuration);
}

/** A start, as the windows remember it. */
export interface StartRecord {
  time: number;
  readonly weight: number;
}

/** Thirty weights of 0.1 add up to a little more than 3. */
const ROUNDING = 1 + 1e-12;

/** The starts of the last `per` milliseconds. */
export class SlidingWindow {
  private readonly later = new Fifo<StartRecord>();
  private oldest: StartRecord | undefined = undefined;
  private used = 0;

  add(startRecord: StartRecord): void {
    if (this.oldest) this.later.push(startRecord);
    else this.oldest = startRecord;
    this.used += startRecord.weight;
  }

  /** Gives 0 if `weight` fits now, and otherwise the milliseconds after which to ask again. */
  wait({ count, per }: Rate, weight: number): number {
    const time = now();
    for (let oldest; (oldest = this.oldest);) {
      // Fake timers can come or go, and with them the time, which must not stretch the wait.
      oldest.time = Math.min(oldest.time, time);
      const left = oldest.time + per - time;
      if (left > 0) return this.used + weight > count * ROUNDING ? left : 0;
      this.oldest = this.later.length ? this.later.shift() : undefined;
      this.used = this.oldest ? this.used - oldest.weight : 0;
    }
    return 0;
  }
}
