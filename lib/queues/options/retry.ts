// The option `retry`. A task keeps its slot while the plan decides, and then waits again in its lane.
import { asError } from '../../core/errors.js';
import { defaultPolicy } from '../../core/policy.js';
import type { Plan } from '../../flow/retry-plan.js';
import { afterFailure } from '../../flow/retry-plan.js';
import { LanedTasks } from '../limits/laned-tasks.js';
import type { Hooks } from '../scheduler.js';
import { deferredOf } from '../task.js';

export function retrying(plan: Plan, tasks: LanedTasks, signal: AbortSignal | undefined): Hooks['failed'] {
  return (task, error, end) => {
    const entry = tasks.running.get(task)!;
    const isCancelled = (): unknown =>
      entry.failures === Infinity || signal?.aborted || deferredOf(task)?.signal?.aborted;
    const hold = (ms: number): void => tasks.lanes.hold(entry, ms);
    let isOver = false;

    function finish(final?: unknown): void {
      // After the end, what is thrown comes from the task's callback, or from a hook that is late.
      if (isOver) throw final;
      isOver = true;
      end(final);
    }

    if (isCancelled()) return end(error);
    afterFailure(defaultPolicy, plan, error, ++entry.failures, {
      run(step) {
        try {
          if (!isOver) step();
        } catch (thrown) {
          finish(thrown || asError(thrown));
        }
      },
      fail: finish,
      giveUp: () => finish(error),
      onRetryAfter: hold,
      retry(ms, isFromRetryAfter) {
        if (isOver) return;
        if (isCancelled()) return finish(error);
        if (isFromRetryAfter) hold(ms);
        tasks.requeue(entry, isFromRetryAfter ? undefined : ms);
        finish();
      },
    });
  };
}
