// Decides which waiting task starts next under limits by key and by rate. The queues, `limit` and `rateLimit` share it.
//
// Each key has a lane. A lane that has room offers its first task, and the best offer starts. The tasks behind a full
// key are never looked at, so a start costs O(log n).
import { Table } from '../core/platform/built-ins.js';
import { isThenable } from '../core/call/call.js';
import { check, type Rule } from '../core/check.js';
import { now } from '../core/schedule/clock.js';
import { startTimer } from '../core/schedule/timer.js';
import type { Callable } from '../core/types.js';
import { Ranking } from './ranking.js';
import { Window, type Rate, type Stamp } from './window.js';

export interface Limits {
  key?: Callable | undefined;
  weight?: Callable | undefined;
  perKey?: number | undefined;
  rate?: Rate | undefined;
  ratePerKey?: Rate | undefined;
}

/** A task's place in its lane. */
export interface Place<Job> {
  readonly job: Job;
  readonly lane: Lane<Job>;
  readonly weight: number;
  readonly order: number;
  readonly priority: number;
  isWaiting: boolean;
  /** The place that the task has got for another priority. */
  successor?: Place<Job>;
}

class Lane<Job> {
  /** A task that is withdrawn stays in here until it comes first. */
  places = new Ranking<Place<Job>>();
  running = 0;
  offer: Place<Job> | undefined = undefined;
  stopTimer: (() => void) | void = undefined;

  constructor(
    readonly key: unknown,
    readonly window: Window | undefined,
  ) {}
}

const aKey: Rule = ['known at once, not a promise', (key) => !isThenable(key)];

export function checkKeyed(name: string, { key, perKey, ratePerKey }: Limits): void {
  if (key && !perKey && !ratePerKey) throw new TypeError(`${name}: option key needs a limit, such as perKey`);
  if (!key && (perKey || ratePerKey)) throw new TypeError(`${name}: a limit by key needs the option key`);
}

export class Lanes<Job> {
  length = 0;
  private readonly lanes = new Table<unknown, Lane<Job>>();
  /** An offer that its lane has taken back stays in here until it comes first. */
  private offers = new Ranking<Place<Job>>();
  private readonly window: Window | undefined;
  private readonly aWeight: Rule;
  private stopTimer: (() => void) | void = undefined;
  private added = 0;
  private withdrawn = 0;

  /** `wake` is called when time has passed that may let a task start. */
  constructor(
    private readonly name: string,
    private readonly limits: Limits,
    private readonly wake: () => void,
  ) {
    const most = Math.min(limits.rate?.count ?? Infinity, limits.ratePerKey?.count ?? Infinity);
    const fits = (weight: unknown): boolean => typeof weight === 'number' && weight >= 0 && weight <= most;
    this.aWeight = [`a number from 0 to ${most}`, fits, RangeError];
    this.window = limits.rate && new Window(limits.rate);
  }

  /** Asks `args` for their key and weight. If that throws, nothing is added. */
  add(job: Job, self: unknown, args: unknown[], priority = 0, goesFirst = false): Place<Job> {
    const { limits, lanes } = this;
    const key = limits.key?.apply(self, args);
    const weight = limits.weight ? (limits.weight.apply(self, args) as number) : 1;
    if (limits.key) check(this.name, 'the key', key, aKey);
    if (limits.weight) check(this.name, 'the weight', weight, this.aWeight);
    let lane = lanes.get(key);
    if (!lane) lanes.set(key, (lane = new Lane(key, limits.ratePerKey && new Window(limits.ratePerKey))));
    const order = goesFirst ? -++this.added : ++this.added;
    return this.insert({ job, lane, weight, order, priority, isWaiting: true });
  }

  private insert(place: Place<Job>): Place<Job> {
    const { lane } = place;
    lane.places.insert(place);
    this.length++;
    if (lane.places.first === place) this.review(lane);
    return place;
  }

  /** Gives a waiting task another priority. It keeps its key and its age. */
  move(place: Place<Job>, priority: number): Place<Job> {
    const successor = this.insert({ ...place, priority });
    this.withdraw(place);
    return (place.successor = successor);
  }

  /** The task that may start now, if there is one. */
  next(): Place<Job> | undefined {
    const { offers } = this;
    while (offers.first && offers.first.lane.offer !== offers.first) offers.dropFirst();
    const best = offers.first;
    const wait = best && this.window?.wait(best.weight);
    if (!wait) return best;
    this.stopTimer ||= startTimer(wait, () => {
      this.stopTimer = undefined;
      this.wake();
    });
  }

  /** Counts a task as running. Under a rate it gives the stamp of the start, whose time may be put later. */
  start(place: Place<Job>): Stamp | undefined {
    const { lane, weight } = place;
    const stamp = (this.window || lane.window) && { time: now(), weight };
    this.window?.add(stamp!);
    lane.window?.add(stamp!);
    lane.running++;
    this.leave(place);
    this.review(lane);
    return stamp;
  }

  end({ lane }: Place<Job>): void {
    lane.running--;
    this.review(lane);
  }

  /** Takes one task out, and tells whether it was still waiting. */
  withdraw(place: Place<Job>): boolean {
    while (place.successor) place = place.successor;
    if (!place.isWaiting) return false;
    this.leave(place);
    this.review(place.lane);
    if (++this.withdrawn > this.length + this.lanes.size) this.rebuild();
    return true;
  }

  /** The waiting tasks, the oldest first. */
  list(): Place<Job>[] {
    const all: Place<Job>[] = [];
    this.lanes.forEach(({ places }) =>
      places.toArray().forEach((place) => place.isWaiting && all.push(place)),
    );
    return all.sort((a, b) => a.order - b.order);
  }

  /** Lets go of the withdrawn tasks. */
  private rebuild(): void {
    this.withdrawn = 0;
    this.offers = new Ranking();
    this.lanes.forEach((lane) => {
      const entries = lane.places.toArray();
      lane.places = new Ranking();
      for (const place of entries) if (place.isWaiting) lane.places.insert(place);
      lane.offer = undefined;
      this.review(lane);
    });
  }

  private leave(place: Place<Job>): void {
    place.isWaiting = false;
    if (!--this.length) this.stopTimer = this.stopTimer?.();
  }

  /** Brings a lane's offer up to date, and forgets a lane that has nothing to remember. */
  private review(lane: Lane<Job>): void {
    const { places, window } = lane;
    while (places.first && !places.first.isWaiting) places.dropFirst();
    const { first } = places;
    const isEmpty = !first && !lane.running;
    const candidate = lane.running < (this.limits.perKey ?? Infinity) ? first : undefined;
    const wait = (candidate || isEmpty) && window?.wait(candidate ? candidate.weight : Infinity);
    const offer = wait ? undefined : candidate;
    if (offer && offer !== lane.offer) this.offers.insert(offer);
    lane.offer = offer;
    lane.stopTimer = lane.stopTimer?.();
    if (wait) lane.stopTimer = startTimer(wait, () => this.reviewOnTime(lane), isEmpty);
    else if (isEmpty && this.limits.key) this.lanes.delete(lane.key);
  }

  private reviewOnTime(lane: Lane<Job>): void {
    this.review(lane);
    if (lane.offer) this.wake();
  }
}
