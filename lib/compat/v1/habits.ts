import { Nesting } from '../../core/call/nesting.js';
import type { Habits, Scheduler } from '../../queues/scheduler.js';

export function startAll(scheduler: Scheduler): void {
  const despitePause = scheduler.policy.quirks?.isEarlyOnePointFive && !scheduler.settings.paused;
  while (scheduler.startNext(despitePause));
}

/** The task that is about to start does not count as running yet. */
export function announceEmpty({ running, events }: Scheduler): void {
  running.count--;
  try {
    events.empty?.();
  } finally {
    running.count++;
  }
}

/** Before async 2, a queue has fewer events, at other moments, and starts a task inside the callback of the last. */
export function earlyHabits(nesting = new Nesting({})): Habits {
  return {
    startWaiting: (scheduler) => nesting.run(startAll, scheduler),
    resume({ settings, waiting, policy, process }) {
      const count = Math.min(settings.concurrency, waiting.length);
      for (let worker = 1; worker <= count; worker++) policy.defer(process);
    },
    announceAdded({ waiting, settings, events }) {
      if (waiting.length === settings.concurrency) events.saturated?.();
    },
    announceStart(scheduler) {
      if (!scheduler.waiting.length) announceEmpty(scheduler);
    },
    announceEnd(scheduler) {
      if (scheduler.idle()) scheduler.events.drain?.();
    },
  };
}
