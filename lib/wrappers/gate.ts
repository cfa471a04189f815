import { captureScope, inScope, keepingContext, type Scope } from '../core/call/context.js';
import { inPlaceOf, notifyAll, wrapperOf } from '../core/call/finish.js';
import { aLimit, check } from '../core/check.js';
import { asError } from '../core/errors.js';
import { defaultPolicy } from '../core/policy.js';
import { abortReason, onAbort } from '../core/schedule/abort.js';
import { now } from '../core/schedule/clock.js';
import { inMicrotask, throwLater } from '../core/schedule/defer.js';
import { nextTurn, YieldCounter } from '../core/schedule/pace.js';
import type { Callable, Callback, Done } from '../core/types.js';
import { Lanes, type Entry, type Limits } from '../queues/limits/lanes.js';
import type { Rate } from '../queues/limits/window.js';
import { cancelCall, cancellable, cancellationOf } from './cancellations.js';
import { startCall } from './in-flight.js';

export interface GateSettings extends Limits {
  concurrency?: number;
  signal?: AbortSignal | undefined;
}

interface Call {
  self: unknown;
  args: unknown[];
  done: Done;
  /** The context in which it was made, if it has to wait. */
  scope: Scope | undefined;
}

/** Lets calls through to `fn` as the limits allow, the oldest first. */
export function gate(name: string, fn: Callable, settings: GateSettings): unknown {
  const { signal } = settings;
  const lanes = new Lanes<Call>(name, settings, startWaiting);
  const isPlain = !settings.key && !settings.rate;
  const yieldCounter = new YieldCounter();
  let { concurrency = Infinity } = settings;
  let running = 0;
  let starting = false;
  let yielding = false;
  let stopListening: (() => void) | void;

  // A running call may hear of an abort before the gate does, and end.
  const next = (): Entry<Call> | undefined =>
    running < concurrency && !signal?.aborted ? lanes.next() : undefined;

  /** A call that needs no key and no rate, and has not waited, has no entry. */
  function start({ self, args, done }: Call, entry?: Entry<Call>): void {
    const caller = inPlaceOf(done, (...outcome) => {
      try {
        done(...outcome);
      } finally {
        startWaiting();
      }
    });
    const onEnd = (): void => {
      running--;
      if (entry) lanes.end(entry);
    };
    const startRecord = entry && lanes.start(entry);
    running++;
    try {
      startCall(defaultPolicy, fn, { self, args, callers: [caller], onEnd });
    } finally {
      // Taken last, so that no time which `fn` reads at its start is later than the one on record.
      if (startRecord) startRecord.time = now();
    }
  }

  function startWaiting(): void {
    if (starting || yielding) return;
    starting = true;
    for (let entry; !yielding && (entry = next());) {
      try {
        const { scope } = entry.job;
        if (scope) scope.runInAsyncScope(start as Callback, undefined, entry.job, entry);
        else start(entry.job, entry);
      } catch (thrown) {
        throwLater(thrown);
      }
      yielding = lanes.length > 0 && yieldCounter.mustYield();
    }
    starting = false;
    if (!lanes.length) stopListening = stopListening?.();
    if (yielding) nextTurn(resume);
  }

  function startAtOnce(call: Call, entry?: Entry<Call>): void {
    starting = true;
    try {
      start(call, entry);
    } finally {
      starting = false;
      startWaiting();
    }
  }

  function resume(): void {
    yielding = false;
    startWaiting();
  }

  function cancel(reason: unknown): void {
    const entries = lanes.list();
    for (const entry of entries) lanes.withdraw(entry);
    stopListening = stopListening?.();
    notifyAll(entries, ({ job }) => inScope(job.scope, () => cancelCall(job.done, reason))());
  }

  function refuse(done: Done, reason: unknown, isAborted = false): void {
    const tell = keepingContext(done);
    inMicrotask(() => (isAborted ? cancelCall(tell, reason) : tell(reason)));
  }

  const wrapper = wrapperOf(cancellable, fn, (self, args, done) => {
    if (signal?.aborted) return refuse(done, abortReason(signal), true);
    const call: Call = { self, args, done, scope: undefined };
    const isFree = !starting && !yielding;
    if (isFree && isPlain && !lanes.length && running < concurrency) return startAtOnce(call);
    let entry: Entry<Call>;
    try {
      entry = lanes.add(call, self, args);
    } catch (thrown) {
      return refuse(done, thrown || asError(thrown));
    }
    if (isFree && next() === entry) return startAtOnce(call, entry);
    call.scope = captureScope();
    if (signal) stopListening ||= onAbort(signal, cancel);
  });

  const rateName = settings.ratePerKey ? 'ratePerKey' : 'rate';
  if (settings[rateName])
    Object.defineProperty(wrapper, 'rate', {
      configurable: true,
      get: () => lanes.limits[rateName],
      set(rate: Rate | undefined) {
        lanes.setRate(rateName, rate);
        inMicrotask(startWaiting);
      },
    });

  return Object.defineProperties(wrapper, {
    running: { get: () => running },
    waiting: { get: () => lanes.length },
    cancel: { value: () => cancel(cancellationOf(name)), writable: true, configurable: true },
    concurrency: {
      get: () => concurrency,
      set(value: number) {
        // 0 holds every call that has not started.
        if (value !== 0) check(name, 'concurrency', value, aLimit);
        concurrency = value;
        inMicrotask(startWaiting);
      },
    },
  });
}
