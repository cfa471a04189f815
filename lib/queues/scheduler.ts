import { adopt, follow } from '../core/call.js';
import { answerWithThrow, callbackOf, refuseRepeat } from '../core/guard.js';
import { abortError } from '../core/errors.js';
import { handleThrow, notifyAll } from '../core/finish.js';
import { resultOf } from '../core/outcome.js';
import { nextTurn, Pace, pacedDeferral } from '../core/pace.js';
import { relayed, type Policy } from '../core/policy.js';
import type { Callable, Callback, Deferral } from '../core/types.js';
import { Running, type Run } from './running.js';
import { abandon, shown, type Receiver, type Settings, type Task, type Waiting } from './task.js';

export type EventName = 'saturated' | 'unsaturated' | 'empty' | 'drain' | 'error';
export type Events = Partial<Record<EventName, Callable | null | undefined>>;

/** Where the options of a queue take part. */
export interface Hooks {
  /** Sees a task before it waits. Gives who is to be told its outcome, or nothing if it is refused. */
  admit(data: unknown, callback: Receiver): Receiver | undefined;
  reported(): void;
  /** Called after tasks have left, by starting, ending or being dropped. */
  changed(): void;
}

/** Starts the waiting tasks of a queue while there is room, and reports their ends. */
export class Scheduler {
  /** The queue that users hold. */
  settings!: Settings;
  events: Events = {};
  hooks: Hooks | undefined = undefined;
  readonly running = new Running();
  /** What a second callback from a worker does. */
  onRepeat = refuseRepeat;
  private isProcessing = false;
  private isScheduled = false;
  private readonly isAsync: boolean;
  private deferDrain: Deferral | undefined;
  private readonly pace: Pace;
  /** The tasks that wait at one moment are finite, and run without a break. Only a supply that goes on yields. */
  private supplySize = 0;
  private supplyLeft = 0;

  constructor(
    readonly policy: Policy,
    private readonly worker: Callable,
    readonly waiting: Waiting,
  ) {
    this.isAsync = policy.isAsync(worker, 1);
    this.pace = new Pace(policy.roundsPerTurn);
  }

  idle(): boolean {
    return !(this.running.count + this.waiting.length);
  }

  add(data: unknown, callback: Receiver, place: unknown): void {
    this.settings.started = true;
    const receiver = this.hooks ? this.hooks.admit(data, callback) : callback;
    if (receiver) this.waiting.put(data, receiver, place);
  }

  /** Starts later, so that tasks pushed in one tick form one batch and handlers can still be set. */
  schedule(defer?: Deferral): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    (defer ?? this.policy.defer)(this.processScheduled);
  }

  private readonly processScheduled = (): void => {
    this.isScheduled = false;
    this.process();
  };

  resume(): void {
    this.policy.defer(this.process);
  }

  /** What a push of no tasks does. */
  drainLater(): void {
    (this.deferDrain ??= pacedDeferral(this.policy))(() => {
      if (this.idle() || !this.policy.keepsQueuesSound) this.events.drain?.();
    });
  }

  readonly process = (): void => {
    try {
      this.startWaiting();
    } catch (thrown) {
      if (this.policy.outlivesThrows) {
        this.isProcessing = false;
        this.schedule();
      }
      throw thrown;
    }
    this.hooks?.changed();
  };

  protected startWaiting(): void {
    if (this.isProcessing) return;
    this.isProcessing = true;
    while (this.mayStart()) this.startNext();
    this.isProcessing = false;
  }

  protected mayStart(): boolean {
    const { waiting, settings } = this;
    if (!waiting.length || settings.paused || !(this.running.count < settings.concurrency)) return false;
    if (waiting.holds?.(settings, this.process)) return false;
    if (this.supplyLeft-- > 0) return true;
    if (this.pace.mustYield(this.supplySize)) {
      this.schedule(nextTurn);
      return false;
    }
    this.supplySize = waiting.length;
    this.supplyLeft = waiting.length - 1;
    return true;
  }

  protected startNext(): void {
    const work = this.waiting.take(this.settings);
    const callback = callbackOf(this.running.add(this, work));
    const scope = this.hooks && work.callback.scope;
    try {
      this.announceStart();
      if (scope) scope.runInAsyncScope(this.callWorker as Callable, this, work.data, callback);
      else this.callWorker(work.data, callback);
    } catch (thrown) {
      if (!this.policy.outlivesThrows) throw thrown;
      answerWithThrow(callback, thrown);
      handleThrow(work.callback, thrown);
    }
  }

  private callWorker(data: unknown, callback: Callback): void {
    const { policy, worker } = this;
    if (this.isAsync) follow(policy, worker(data), worker, 1, callback);
    else adopt(policy, worker(data, callback), worker, 1, callback);
  }

  receive(error: unknown, result: unknown, run: Run, outcome: unknown[] | undefined): void {
    const { work } = run;
    this.running.remove(run);
    try {
      if (work.members) this.reportAll(work.members, error, result, outcome);
      else this.report(work, error, result, outcome);
    } catch (thrown) {
      if (this.policy.outlivesThrows) this.carryOn();
      throw thrown;
    }
    this.carryOn();
  }

  private carryOn(): void {
    try {
      this.announceEnd();
    } catch (thrown) {
      if (this.policy.outlivesThrows) this.process();
      throw thrown;
    }
    this.process();
  }

  reportAll(tasks: Task[], error: unknown, result?: unknown, outcome?: unknown[]): void {
    const report = (task: Task): void => this.report(task, error, result, outcome);
    if (this.policy.outlivesThrows) notifyAll(tasks, report);
    else for (const task of tasks) report(task);
  }

  private report(task: Task, error: unknown, result: unknown, outcome: unknown[] | undefined): void {
    const { callback } = task;
    this.running.unlist(task);
    if (typeof callback !== 'function') callback.settle(error, resultOf(result, outcome));
    else if (outcome) callback.apply(task, relayed(this.policy, outcome));
    else callback.call(task, error, result);
    if (error !== undefined && error !== null) this.announceError(error, task);
    this.hooks?.reported();
  }

  protected announceStart(): void {
    if (!this.waiting.length) this.events.empty?.();
    if (this.events.saturated && this.running.count === this.settings.concurrency) this.events.saturated();
  }

  protected announceEnd(): void {
    const { settings } = this;
    if (this.events.unsaturated && this.running.count <= settings.concurrency - settings.buffer!) {
      this.events.unsaturated();
    }
    if (this.idle()) this.events.drain?.();
  }

  protected announceError(error: unknown, task: Task): void {
    this.events.error?.(error, task.data);
  }

  /** Takes out the waiting tasks that pass `test`, or all. Their callbacks stay uncalled, as in async. */
  drop(test?: (task: Task) => unknown): void {
    const dropped = this.waiting.remove((task) => !test || test(shown(task)));
    if (dropped.length && this.policy.keepsQueuesSound) {
      const error = abortError('Task dropped');
      for (const task of dropped) abandon(task, error);
    }
    this.hooks?.changed();
  }
}
