import { adopt, deliver, notifyAll } from '../core/call.js';
import { abortError, asError, calledTwice } from '../core/errors.js';
import { mustYield, nextTurn } from '../core/pace.js';
import { listOf, oneOrMany, relayed, type Policy } from '../core/policy.js';
import type { Callable, Callback } from '../core/types.js';
import {
  failQuietly,
  REJECTS,
  Ticket,
  type OnFailure,
  type Receiver,
  type Started,
  type Task,
  type Waiting,
} from './task.js';

export type EventName = 'saturated' | 'unsaturated' | 'empty' | 'drain' | 'error';
export type Events = Partial<Record<EventName, Callable | undefined>>;

/** The properties of a queue that users write to directly. */
export interface Settings {
  buffer: number;
  paused: boolean;
  started: boolean;
  payload: number | undefined;
}

/** What the options of a queue add to its scheduler. */
export interface Extras {
  /** Sees a task before it waits. Gives what to keep for its outcome, or nothing if it is refused. */
  admit(data: unknown, callback: Receiver): Receiver | undefined;
  reported(): void;
  /** Called after tasks have left, by starting, ending or being dropped. */
  changed(): void;
}

/** Starts the waiting tasks of a queue while there is room, and reports their ends. */
export class Scheduler {
  settings!: Settings;
  events: Events = {};
  extras: Extras | undefined = undefined;
  running = 0;
  /** How many more calls of `process` may be on the stack. */
  protected depthLeft = 1;
  private scheduled = false;
  private readonly active: Started[] = [];
  /** Once `active` has been handed out, it is kept in the order of starting. */
  private listed = false;
  private starts = 0;
  /** How many starts there will have been when the event loop is next considered. */
  private paceFrom = 0;
  private readonly callsAsync: boolean;
  private readonly answer = answerFor(this);

  constructor(
    private readonly policy: Policy,
    private readonly defer: (task: () => void) => unknown,
    private readonly worker: Callable,
    public concurrency: number,
    readonly waiting: Waiting,
  ) {
    this.callsAsync = policy.isAsync(worker, 1);
  }

  idle(): boolean {
    return !this.running && !this.waiting.length;
  }

  /** Adds one task. Gives its promise if it has no callback. */
  add(data: unknown, callback: unknown, place: unknown, onFailure: OnFailure): Promise<unknown> | undefined {
    if (typeof (callback ?? Ticket) !== 'function') throw new Error('task callback must be a function');
    const ticket = callback && onFailure !== REJECTS ? undefined : new Ticket(onFailure);
    let receiver: Receiver | undefined = ticket ?? (callback as Receiver);
    this.settings.started = true;
    if (this.extras) receiver = this.extras.admit(data, receiver);
    if (receiver) this.waiting.put(data, receiver, place);
    return ticket?.promise;
  }

  /** Starts later, so that tasks pushed in one tick form one batch and handlers can still be set. */
  schedule(defer = this.defer): void {
    if (this.scheduled) return;
    this.scheduled = true;
    defer(() => {
      this.scheduled = false;
      this.process();
    });
  }

  resume(): void {
    this.defer(() => this.process());
  }

  /** What a push of no tasks does. */
  drainLater(): void {
    this.defer(() => this.idle() && this.events.drain?.());
  }

  process(): void {
    if (!this.depthLeft) return;
    const { waiting, settings } = this;
    this.depthLeft--;
    try {
      while (
        waiting.length &&
        this.running < this.concurrency &&
        !settings.paused &&
        !waiting.holds?.(this)
      ) {
        // The tasks that already wait are finite, and run without a break. Only a supply that goes on is paced.
        if (this.starts >= this.paceFrom) {
          if (this.starts && mustYield()) return this.schedule(nextTurn);
          this.paceFrom = this.starts + waiting.length;
        }
        this.start(waiting.take(this));
      }
    } catch (thrown) {
      this.schedule();
      throw thrown;
    } finally {
      this.depthLeft++;
    }
    this.extras?.changed();
  }

  private start(task: Started): void {
    const done = this.answer.bind(task);
    const scope = this.extras && task.callback.scope;
    task.order = this.starts++;
    this.active[(task.slot = this.running++)] = task;
    try {
      this.announceStart();
      if (scope) scope.runInAsyncScope(this.work as Callable, this, task, done);
      else this.work(task, done);
    } catch (thrown) {
      if (task.slot < 0) throw thrown;
      // The task has failed. The exception propagates too, unless a promise carries it to the caller.
      task.contested = true;
      done(thrown || asError(thrown));
      if ((task.callback as Ticket).onFailure !== REJECTS) throw thrown;
    }
  }

  protected announceStart(): void {
    if (!this.waiting.length) this.events.empty?.();
    if (this.running === this.concurrency) this.events.saturated?.();
  }

  private work(task: Started, done: Callback): void {
    const { worker } = this;
    if (this.callsAsync) deliver(worker(task.data), done);
    else if (adopt(worker(task.data, done), worker, 1, done)) task.contested = true;
  }

  /** Takes the answer of a worker. Its whole `outcome` is given when that is not just an error and a value. */
  accept(task: Started, error: unknown, value: unknown, outcome: unknown[] | undefined): void {
    if (task.slot < 0) {
      if (task.contested) return;
      throw calledTwice(error);
    }
    const { active } = this;
    const last = active[--this.running];
    if (this.listed) active.splice(active.indexOf(task), 1);
    else {
      active[(last.slot = task.slot)] = last;
      active[this.running] = undefined!;
    }
    task.slot = -1;
    try {
      if (task.members) this.reportAll(task.members, error, value, outcome);
      else this.report(task, error, value, outcome);
    } finally {
      try {
        this.announceEnd();
      } finally {
        this.process();
      }
    }
  }

  protected announceEnd(): void {
    if (this.running <= this.concurrency - this.settings.buffer) this.events.unsaturated?.();
    if (this.idle()) this.events.drain?.();
  }

  reportAll(tasks: Task[], error: unknown, value?: unknown, outcome?: unknown[]): void {
    notifyAll(tasks, (task) => this.report(task, error, value, outcome));
  }

  private report(task: Task, error: unknown, value: unknown, outcome: unknown[] | undefined): void {
    const { callback } = task;
    if (typeof callback === 'function') {
      if (outcome) callback.apply(task, relayed(this.policy, outcome));
      else callback.call(task, error, value);
    } else if (error) callback.fail(error);
    else callback.resolve(outcome ? oneOrMany(...outcome) : value);
    if (error !== undefined && error !== null) this.announceError(error, task);
    this.extras?.reported();
  }

  protected announceError(error: unknown, task: Task): void {
    this.events.error?.(error, task.data);
  }

  /** Takes waiting tasks out. Their callbacks stay uncalled, as in async. */
  drop(test: (task: Task) => unknown): void {
    const error = abortError('Task dropped');
    for (const task of this.waiting.remove(test)) failQuietly(task, error);
    this.extras?.changed();
  }

  /** The running tasks in the order of starting, as an array that stays current. */
  workersList(): Started[] {
    // Sorting also moves the cleared places to the end.
    if (!this.listed) this.active.sort((a, b) => a.order - b.order).length = this.running;
    this.listed = true;
    return this.active;
  }
}

function answerFor(scheduler: Scheduler): (this: Task, error?: unknown, value?: unknown) => void {
  return function (error, value) {
    // A rest parameter would cost an array for every task.
    scheduler.accept(
      this,
      error,
      value,
      arguments.length === 2 ? undefined : listOf.apply(this, arguments as never),
    );
  };
}
