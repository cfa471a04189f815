import { Trampoline } from '../../core/call/trampoline.js';
import type { QueueTiming, Scheduler } from '../../queues/scheduler.js';

export function startAll(scheduler: Scheduler): void {
  const despitePause = scheduler.policy.quirks?.isEarlyOnePointFive && !scheduler.settings.paused;
  while (scheduler.startNext(despitePause));
}

/** The task that is about to start does not count as running yet. */
export function emitEmpty({ running, events }: Scheduler): void {
  running.count--;
  try {
    events.empty?.();
  } finally {
    running.count++;
  }
}

/** Before async 2, a queue has fewer events, at other moments, and starts a task inside the callback of the last. */
export function earlyTiming(trampoline = new Trampoline({})): QueueTiming {
  return {
    startWaiting: (scheduler) => trampoline.run(startAll, scheduler),
    resume({ settings, waiting, policy, process }) {
      const count = Math.min(settings.concurrency, waiting.length);
      for (let worker = 1; worker <= count; worker++) policy.defer(process);
    },
    emitAdded({ waiting, settings, events }) {
      if (waiting.length === settings.concurrency) events.saturated?.();
    },
    emitStart(scheduler) {
      if (!scheduler.waiting.length) emitEmpty(scheduler);
    },
    emitEnd(scheduler) {
      if (scheduler.idle()) scheduler.events.drain?.();
    },
  };
}
