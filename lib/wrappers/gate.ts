import { abortReason, onAbort } from '../core/abort.js';
import { aLimit, check } from '../core/check.js';
import { now } from '../core/clock.js';
import { inCurrentContext, keepingContext } from '../core/context.js';
import { inMicrotask, throwLater } from '../core/defer.js';
import { asError } from '../core/errors.js';
import { inPlaceOf, notifyAll, wrapperOf } from '../core/finish.js';
import { nextTurn, Pace } from '../core/pace.js';
import { modern } from '../core/policy.js';
import type { Callable, Done } from '../core/types.js';
import { Lanes, type Limits, type Place } from '../queues/lanes.js';
import { Cancellations } from './cancellations.js';
import { fly } from './flights.js';

export interface GateSettings extends Limits {
  concurrency?: number;
  signal?: AbortSignal | undefined;
}

interface Call {
  self: unknown;
  args: unknown[];
  done: Done;
  /** Starts a call that has waited, or fails it with `reason`, in the context in which it was made. */
  proceed: ((reason?: unknown) => void) | undefined;
}

/** Lets calls through to `fn` as the limits allow, the oldest first. */
export function gate(name: string, fn: Callable, settings: GateSettings): unknown {
  const { signal } = settings;
  const lanes = new Lanes<Call>(name, settings, startWaiting);
  const cancellations = new Cancellations(name);
  const pace = new Pace();
  let { concurrency = Infinity } = settings;
  let running = 0;
  let starting = false;
  let yielding = false;
  let stopListening: (() => void) | void;

  const next = (): Place<Call> | undefined => (running < concurrency ? lanes.next() : undefined);

  function start(place: Place<Call>): void {
    const { self, args, done } = place.job;
    const caller = inPlaceOf(done, (...outcome) => {
      try {
        done(...outcome);
      } finally {
        startWaiting();
      }
    });
    const onEnd = (): void => {
      running--;
      lanes.end(place);
    };
    const stamp = lanes.start(place);
    running++;
    try {
      fly(modern, fn, { self, args, callers: [caller], onEnd });
    } finally {
      // Taken last, so that no time which `fn` reads at its start is later than the one on record.
      if (stamp) stamp.time = now();
    }
  }

  function startWaiting(): void {
    if (starting || yielding) return;
    starting = true;
    for (let place; !yielding && (place = next());) {
      try {
        place.job.proceed!();
      } catch (thrown) {
        throwLater(thrown);
      }
      yielding = lanes.length > 0 && pace.mustYield();
    }
    starting = false;
    if (!lanes.length) stopListening = stopListening?.();
    if (yielding) nextTurn(resume);
  }

  function resume(): void {
    yielding = false;
    startWaiting();
  }

  function cancel(reason: unknown): void {
    const places = lanes.list();
    for (const place of places) lanes.withdraw(place);
    stopListening = stopListening?.();
    notifyAll(places, (place) => place.job.proceed!(reason));
  }

  function refuse(done: Done, reason: unknown): void {
    const tell = keepingContext(done);
    inMicrotask(() => tell(reason));
  }

  const wrapper = wrapperOf(cancellations.policy, fn, (self, args, done) => {
    if (signal?.aborted) return refuse(done, abortReason(signal));
    let place: Place<Call>;
    try {
      place = lanes.add({ self, args, done, proceed: undefined }, self, args);
    } catch (thrown) {
      return refuse(done, thrown || asError(thrown));
    }
    if (starting || yielding || next() !== place) {
      place.job.proceed = inCurrentContext((reason) => (reason ? done(reason) : start(place)));
      if (signal) stopListening ||= onAbort(signal, (reason) => cancel(cancellations.expect(reason)));
      return;
    }
    starting = true;
    try {
      start(place);
    } finally {
      starting = false;
      startWaiting();
    }
  });

  return Object.defineProperties(wrapper, {
    running: { get: () => running },
    waiting: { get: () => lanes.length },
    cancel: { value: () => cancel(cancellations.error()), writable: true, configurable: true },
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
