// Decides which waiting task starts next under limits by key and by rate. The queues, `limit` and `rateLimit` share it.
//
// Each key has a lane. A lane that has room offers its first task, and the best offer starts. The tasks behind a full
// key are never looked at, so a start costs O(log n).
import { isThenable } from '../../core/call/call.js';
import type { Rule } from '../../core/check.js';
import { check } from '../../core/check.js';
import { Table } from '../../core/platform/built-ins.js';
import { now } from '../../core/schedule/clock.js';
import { startTimer } from '../../core/schedule/timer.js';
import type { Callable } from '../../core/types.js';
import { Ranking } from './ranking.js';
import type { Rate, StartRecord } from './window.js';
import { SlidingWindow, checkRate } from './window.js';

export interface Limits {
  key?: Callable | undefined;
  weight?: Callable | undefined;
  perKey?: number | undefined;
  rate?: Rate | undefined;
  ratePerKey?: Rate | undefined;
}

export type RateName = 'rate' | 'ratePerKey';

/** A task in its lane. */
export interface Entry<Job> {
  readonly job: Job;
  readonly lane: Lane<Job>;
  readonly weight: number;
  readonly order: number;
  readonly priority: number;
  /** How many of its attempts have failed. */
  failures: number;
  isWaiting: boolean;
  isOffered: boolean;
  /** The entry that has replaced it, for another priority or another attempt. */
  successor?: Entry<Job>;
}

class Lane<Job> {
  /** A task that is withdrawn stays in here until it comes first. */
  entries = new Ranking<Entry<Job>>();
  /** How many of its tasks run, and how many wait for the time of another attempt. */
  running = 0;
  delayed = 0;
  /** Nothing starts before this time. */
  heldUntil = 0;
  window: SlidingWindow | undefined = undefined;
  offer: Entry<Job> | undefined = undefined;
  stopTimer: (() => void) | void = undefined;

  constructor(readonly key: unknown) {}
}

const aKey: Rule = ['known at once, not a promise', (key) => !isThenable(key)];

export function checkKeyed(name: string, { key, perKey, ratePerKey }: Limits): void {
  if (key && !perKey && !ratePerKey) throw new TypeError(`${name}: option key needs a limit, such as perKey`);
  if (!key && (perKey || ratePerKey)) throw new TypeError(`${name}: a limit by key needs the option key`);
}

/** NaN compares with nothing, so it goes last. */
const orderable = (priority: number): number => (priority === priority ? priority : Infinity);

export class Lanes<Job> {
  length = 0;
  readonly limits: Limits;
  private readonly lanes = new Table<unknown, Lane<Job>>();
  /** An offer that its lane has withdrawn stays in here until it comes first. */
  private readonly offers = new Ranking<Entry<Job>>();
  /** The tasks that wait for the time of another attempt, each with what stops its timer. */
  private readonly delayed = new Table<Job, [entry: Entry<Job>, stopTimer: () => void]>();
  private readonly window = new SlidingWindow();
  private stopTimer: (() => void) | void = undefined;
  private added = 0;
  private withdrawn = 0;

  /** `wake` is called when time has passed that may let a task start. */
  constructor(
    private readonly name: string,
    limits: Limits,
    private readonly wake: () => void,
  ) {
    this.limits = { ...limits };
  }

  /** Asks `args` for their key and weight. If that throws, nothing is added. */
  add(job: Job, self: unknown, args: unknown[], priority = 0, goesFirst = false): Entry<Job> {
    const { limits, lanes } = this;
    const key = limits.key?.apply(self, args);
    const weight = limits.weight ? (limits.weight.apply(self, args) as number) : 1;
    if (limits.key) check(this.name, 'the key', key, aKey);
    if (limits.weight) {
      const most = Math.min(limits.rate?.count ?? Infinity, limits.ratePerKey?.count ?? Infinity);
      const fits = typeof weight === 'number' && weight >= 0 && weight <= most;
      if (!fits) throw new RangeError(`${this.name}: the weight must be a number from 0 to ${most}`);
    }
    let lane = lanes.get(key);
    if (!lane) lanes.set(key, (lane = new Lane(key)));
    const order = goesFirst ? -++this.added : ++this.added;
    priority = orderable(priority);
    this.length++;
    return this.enter({ job, lane, weight, order, priority, failures: 0, isWaiting: true, isOffered: false });
  }

  private enter(entry: Entry<Job>): Entry<Job> {
    const { lane } = entry;
    lane.entries.insert(entry);
    if (lane.entries.first === entry) this.review(lane);
    return entry;
  }

  /** Makes the next entry of a task, which keeps its key and its age. */
  private succeed(entry: Entry<Job>, priority: number): Entry<Job> {
    return (entry.successor = { ...entry, priority, isWaiting: true, isOffered: false });
  }

  /** Gives a waiting task another priority. */
  move(entry: Entry<Job>, priority: number): Entry<Job> {
    const successor = this.succeed(entry, priority);
    const delay = this.delayed.get(entry.job);
    entry.isWaiting = false;
    if (delay) return (delay[0] = successor);
    this.enter(successor);
    this.tidy(entry.lane);
    return successor;
  }

  /** Makes a running task wait again: for `ms`, or without that only as long as its lane is held. */
  requeue(entry: Entry<Job>, ms: number | undefined): Entry<Job> {
    const { job, lane } = entry;
    const successor = this.succeed(entry, entry.priority);
    const onTime = (): void => {
      this.enter(this.endDelay(job)!);
      this.wake();
    };
    this.length++;
    if (ms === undefined) return this.enter(successor);
    lane.delayed++;
    this.delayed.set(job, [successor, startTimer(ms, onTime)]);
    return successor;
  }

  private endDelay(job: Job): Entry<Job> | undefined {
    const delay = this.delayed.get(job);
    if (!delay) return;
    this.delayed.delete(job);
    delay[1]();
    delay[0].lane.delayed--;
    return delay[0];
  }

  /** Starts no task of this one's key for `ms`. */
  hold({ lane }: Entry<Job>, ms: number): void {
    lane.heldUntil = Math.max(lane.heldUntil, now() + ms);
    this.review(lane);
  }

  /** The starts that are in a window count against the new rate. */
  setRate(name: RateName, rate: Rate | undefined): void {
    checkRate(this.name, name, rate);
    this.limits[name] = rate;
    this.stopTimer = this.stopTimer?.();
    this.lanes.forEach((lane) => this.review(lane));
  }

  /** The task that may start now, if there is one. */
  next(): Entry<Job> | undefined {
    const { offers, limits } = this;
    while (offers.first && offers.first.lane.offer !== offers.first) this.dropOffer();
    const best = offers.first;
    const wait = best && limits.rate && this.window.wait(limits.rate, best.weight);
    if (!wait) return best;
    this.stopTimer ||= startTimer(wait, () => {
      this.stopTimer = undefined;
      this.wake();
    });
  }

  private dropOffer(): void {
    this.offers.first!.isOffered = false;
    this.offers.dropFirst();
  }

  /** Counts the task that `next` gave as running. Under a rate it gives the record of the start, whose time may be put later. */
  start(entry: Entry<Job>): StartRecord | undefined {
    const { lane, weight } = entry;
    const { rate, ratePerKey } = this.limits;
    const startRecord = (rate || ratePerKey) && { time: now(), weight };
    if (rate) this.window.add(startRecord!);
    if (ratePerKey) (lane.window ??= new SlidingWindow()).add(startRecord!);
    lane.running++;
    this.dropOffer();
    this.leave(entry);
    this.review(lane);
    return startRecord;
  }

  end({ lane }: Entry<Job>): void {
    lane.running--;
    this.review(lane);
  }

  /** Takes one task out, and tells whether it was still waiting. */
  withdraw(entry: Entry<Job>): boolean {
    while (entry.successor) entry = entry.successor;
    if (!entry.isWaiting) return false;
    this.endDelay(entry.job);
    this.leave(entry);
    this.tidy(entry.lane);
    return true;
  }

  /** The waiting tasks, the oldest first. */
  list(): Entry<Job>[] {
    const all: Entry<Job>[] = [];
    this.delayed.forEach((delay) => all.push(delay[0]));
    this.lanes.forEach(({ entries }) =>
      entries.toArray().forEach((entry) => entry.isWaiting && all.push(entry)),
    );
    return all.sort((a, b) => a.order - b.order);
  }

  /** Follows a withdrawal, and lets go of the withdrawn tasks once they outnumber the others. */
  private tidy(changed: Lane<Job>): void {
    this.review(changed);
    if (++this.withdrawn <= this.length + this.lanes.size) return;
    this.withdrawn = 0;
    while (this.offers.first) this.dropOffer();
    this.lanes.forEach((lane) => {
      const entries = lane.entries.toArray();
      lane.entries = new Ranking();
      for (const entry of entries) if (entry.isWaiting) lane.entries.insert(entry);
      this.review(lane);
    });
  }

  private leave(entry: Entry<Job>): void {
    entry.isWaiting = false;
    if (!--this.length) this.stopTimer = this.stopTimer?.();
  }

  /** How long a lane must wait before a task of that weight may start. */
  private waitOf({ heldUntil, window }: Lane<Job>, weight: number): number {
    const { ratePerKey } = this.limits;
    return Math.max(heldUntil && heldUntil - now(), (ratePerKey && window?.wait(ratePerKey, weight)) || 0);
  }

  /** Brings a lane's offer up to date, and forgets a lane that has nothing to remember. */
  private review(lane: Lane<Job>): void {
    const { entries } = lane;
    while (entries.first && !entries.first.isWaiting) entries.dropFirst();
    const { first } = entries;
    const isEmpty = !first && !lane.running && !lane.delayed;
    const candidate = lane.running < (this.limits.perKey ?? Infinity) ? first : undefined;
    const wait = (candidate || isEmpty) && this.waitOf(lane, candidate ? candidate.weight : Infinity);
    const offer = (lane.offer = wait ? undefined : candidate);
    if (offer && !offer.isOffered) {
      offer.isOffered = true;
      this.offers.insert(offer);
    }
    lane.stopTimer = lane.stopTimer?.();
    if (wait) lane.stopTimer = startTimer(wait, () => this.reviewOnTime(lane), isEmpty);
    else if (isEmpty && this.limits.key) this.lanes.delete(lane.key);
  }

  private reviewOnTime(lane: Lane<Job>): void {
    this.review(lane);
    if (lane.offer) this.wake();
  }
}
