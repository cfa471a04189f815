import { inCallbackStyle } from '../core/call/call.js';
import { handleThrow, notifyAll } from '../core/call/finish.js';
import { refuseRepeat } from '../core/call/guard.js';
import { resultOf } from '../core/call/outcome.js';
import { abortError, asError } from '../core/errors.js';
import { listOf } from '../core/platform/list.js';
import { relayed, type Policy } from '../core/policy.js';
import { nextTurn, pacedDeferral, YieldCounter } from '../core/schedule/pace.js';
import type { Callable, Deferral } from '../core/types.js';
import { Running, type Run } from './running.js';
import { abandon, shown, type Receiver, type Settings, type Task, type Waiting, type Work } from './task.js';

export type EventName = 'saturated' | 'unsaturated' | 'empty' | 'drain' | 'error';
export type Events = Partial<Record<EventName, Callable | null | undefined>>;

/** Where the options of a queue take part. */
export interface Hooks {
  /** Puts a task among the waiting, or refuses it. */
  admit(data: unknown, callback: Receiver, position: unknown): void;
  /** Called when the worker has returned, which may be before it calls back. */
  started(): void;
  /** Whether the queue's signal has aborted. A worker may hear of that before the queue does, and end. */
  isAborted(): boolean;
  /** Where there are retries. It calls `end` with the task's error, or with none if the task waits again. */
  failed: ((task: Task, error: unknown, end: (error?: unknown) => void) => void) | undefined;
  reported(): void;
  dropped(count: number, isKilled: boolean): void;
  /** Called after tasks have left, by starting, ending or being dropped. */
  changed(): void;
}

/** When a version of async starts tasks, and emits its events. */
export interface QueueTiming {
  startWaiting(scheduler: Scheduler): void;
  resume(scheduler: Scheduler): void;
  emitAdded?(scheduler: Scheduler): void;
  emitStart(scheduler: Scheduler): void;
  emitEnd?(scheduler: Scheduler): void;
  emitsErrors?: true;
  /** Whether a push of no tasks does nothing. Otherwise it leads to `drain`. */
  ignoresEmptyPush?: boolean;
}

/** Those of async 2 and 3. */
const laterTiming: QueueTiming = {
  startWaiting(scheduler) {
    if (scheduler.isStarting) return;
    scheduler.isStarting = true;
    while (scheduler.startNext());
    scheduler.isStarting = false;
  },
  resume: ({ policy, process }) => policy.defer(process),
  emitStart({ waiting, running, events, settings }) {
    if (!waiting.length) events.empty?.();
    if (events.saturated && running.count === settings.concurrency) events.saturated();
  },
  emitEnd(scheduler) {
    const { running, events, settings } = scheduler;
    if (events.unsaturated && running.count <= settings.concurrency - settings.buffer!) events.unsaturated();
    if (scheduler.idle()) scheduler.events.drain?.();
  },
  emitsErrors: true,
};

/** Starts the waiting tasks of a queue while there is room, and reports their ends. */
export class Scheduler {
  /** The queue that users hold. */
  settings!: Settings;
  events: Events = {};
  hooks: Hooks | undefined = undefined;
  /** Where `pushAsync` takes options, reads the signal from them. */
  readSignal: ((options: object) => AbortSignal | undefined) | undefined = undefined;
  /** On the main entry, gives the hooks, which are made when they are first needed. */
  useHooks: (() => Hooks) | undefined = undefined;
  readonly running = new Running();
  /** What a second callback from a worker does. */
  onRepeat = refuseRepeat;
  isStarting = false;
  /** Set by `schedule`: after a yield, a throw or a raised concurrency, more than one start may be due. */
  isBehind = false;
  private isScheduled = false;
  private readonly worker: Callable;
  private deferDrain: Deferral | undefined = undefined;
  private readonly yieldCounter: YieldCounter;
  /** The tasks that wait at one moment are finite, and run without a break. Only a supply that goes on yields. */
  private supplySize = 0;
  private supplyLeft = 0;

  constructor(
    readonly policy: Policy,
    worker: Callable,
    public waiting: Waiting,
    readonly timing = laterTiming,
  ) {
    this.worker = inCallbackStyle(policy, worker, 1);
    this.yieldCounter = new YieldCounter(!policy.yields);
  }

  idle(): boolean {
    return !(this.running.count + this.waiting.length);
  }

  add(data: unknown, callback: Receiver, position: unknown): void {
    this.settings.started = true;
    if (this.hooks) this.hooks.admit(data, callback, position);
    else this.waiting.put(data, callback, position);
    this.timing.emitAdded?.(this);
  }

  /** Starts later, so that tasks pushed in one tick form one batch and handlers can still be set. */
  schedule(defer?: Deferral): void {
    this.isBehind = true;
    if (this.isScheduled) return;
    this.isScheduled = true;
    (defer ?? this.policy.defer)(this.processScheduled);
  }

  private readonly processScheduled = (): void => {
    this.isScheduled = false;
    this.process();
  };

  /** What a push of no tasks does. */
  drainLater(): void {
    if (this.timing.ignoresEmptyPush) return;
    (this.deferDrain ??= pacedDeferral(this.policy))(() => {
      if (this.idle() || !this.policy.fixesQueueBugs) this.events.drain?.();
    });
  }

  readonly process = (): void => {
    try {
      this.timing.startWaiting(this);
    } catch (thrown) {
      if (this.policy.survivesThrows) {
        this.isStarting = false;
        this.schedule();
      }
      throw thrown;
    }
    this.hooks?.changed();
  };

  /** Starts one task, and tells that it has, unless none waits, there is no room, or it is time to yield. */
  startNext(despitePause = false): boolean {
    const { waiting, settings } = this;
    if (!waiting.length || (settings.paused && !despitePause) || !(this.running.count < settings.concurrency))
      return false;
    if (this.hooks?.isAborted() || waiting.holdBack?.(settings, this.process)) return false;
    if (!this.supplyLeft) {
      if (this.yieldCounter.mustYield(this.supplySize)) {
        this.schedule(nextTurn);
        return false;
      }
      this.supplySize = this.supplyLeft = waiting.length;
    }
    this.supplyLeft--;
    this.start(waiting.take(settings));
    return true;
  }

  private start(work: Work): void {
    const run = this.running.add(work);
    // V8 calls a bound function sooner than a closure that has never run.
    const callback = this.onCallback.bind(this, run);
    const { worker } = this;
    const scope = this.hooks && work.callback.scope;
    try {
      this.timing.emitStart(this);
      if (scope) scope.runInAsyncScope(worker, undefined, work.data, callback);
      else worker(work.data, callback);
      this.hooks?.started();
    } catch (thrown) {
      if (!this.policy.survivesThrows) throw thrown;
      run.hasThrown = true;
      // If it has not called back, it fails with what it threw.
      if (run.hasCalledBack) throw thrown;
      callback(thrown || asError(thrown));
      handleThrow(work.callback, thrown);
    }
  }

  private onCallback(run: Run, error?: unknown, result?: unknown): void {
    if (run.hasCalledBack && (run.hasThrown || !this.onRepeat(error, run.hasReturned))) return;
    run.hasCalledBack = true;
    // A rest parameter would cost an array for every task.
    const outcome = arguments.length === 3 ? undefined : listOf.apply(null, arguments as never).slice(1);
    if (error && this.hooks?.failed && !run.hasThrown) this.receiveFailure(error, result, run, outcome);
    else this.receive(error, result, run, outcome);
    run.hasReturned = true;
  }

  private receiveFailure(error: unknown, result: unknown, run: Run, outcome: unknown[] | undefined): void {
    this.hooks!.failed!(run.work, error, (final) => {
      if (final) return this.receive(final, result, run, final === error ? outcome : [final]);
      this.release(run);
      this.running.unlist(run.work);
      this.continueAfterTask();
    });
  }

  private release(run: Run): void {
    this.running.remove(run);
    this.waiting.end?.(run.work);
  }

  private receive(error: unknown, result: unknown, run: Run, outcome: unknown[] | undefined): void {
    const { work } = run;
    this.release(run);
    try {
      if (work.members) this.reportAll(work.members, error, result, outcome);
      else this.report(work, error, result, outcome);
    } catch (thrown) {
      if (this.policy.survivesThrows) this.continueAfterTask();
      throw thrown;
    }
    // Written out, for a synchronous worker of async 1 recurses through here, and an old engine has a small stack.
    this.emitEnd();
    this.process();
  }

  private continueAfterTask(): void {
    this.emitEnd();
    this.process();
  }

  private emitEnd(): void {
    try {
      this.timing.emitEnd?.(this);
    } catch (thrown) {
      if (this.policy.survivesThrows) this.process();
      throw thrown;
    }
  }

  reportAll(tasks: Task[], error: unknown, result?: unknown, outcome?: unknown[]): void {
    const report = (task: Task): void => this.report(task, error, result, outcome);
    if (this.policy.survivesThrows) notifyAll(tasks, report);
    else for (const task of tasks) report(task);
  }

  private report(task: Task, error: unknown, result: unknown, outcome: unknown[] | undefined): void {
    const { callback } = task;
    this.running.unlist(task);
    if (typeof callback !== 'function') callback.settle(error, resultOf(result, outcome));
    else if (outcome) callback.apply(task, relayed(this.policy, outcome));
    else callback.call(task, error, result);
    if (error !== undefined && error !== null && this.timing.emitsErrors)
      this.events.error?.(error, task.data);
    this.hooks?.reported();
  }

  /** Takes out the waiting tasks that pass `test`, or all. Their callbacks stay uncalled, as in async. */
  drop(test?: (task: Task) => unknown): void {
    const dropped = this.waiting.remove((task) => !test || test(shown(task)));
    if (dropped.length && this.policy.fixesQueueBugs) {
      const error = abortError('Task dropped');
      for (const task of dropped) abandon(task, error);
    }
    this.hooks?.dropped(dropped.length, !test);
    this.hooks?.changed();
  }
}
