import { AsyncLocalStorage, executionAsyncResource } from 'node:async_hooks';
import type { RunningTask } from './types.js';

/** One attempt of a task or of a schedule's run, in this process. */
export class Run {
  hasEnded = false;
  /** Whether it has called `close`, which therefore cannot wait for it. */
  isClosing = false;
  /** Ends the wait for it, and gives its job back to the queue. */
  handBack!: () => void;
  private madeController: AbortController | undefined;

  constructor(
    readonly owner: object,
    readonly id: string,
    readonly attempt: number,
  ) {}

  /** Most tasks never look at their signal, and one is dear to make. */
  get controller(): AbortController {
    return (this.madeController ??= new AbortController());
  }
}

export const runs = new AsyncLocalStorage<Run>();

/** The runs of this process that have not ended. */
export const liveRuns = new Set<Run>();

/** A socket keeps the context in which it was opened, and gives it to the callbacks of all that share it. */
function currentRun(): Run | undefined {
  const run = runs.getStore();
  const mayBeOfAnother = liveRuns.size > 1 && 'readStart' in executionAsyncResource();
  return run?.hasEnded || mayBeOfAnother ? undefined : run;
}

export const isInsideTaskOf = (owner: object): boolean => currentRun()?.owner === owner;

/**
 * Describes the task that the current worker is running. Call it as the worker starts, because the callbacks
 * of a shared connection cannot be told apart.
 * @returns A {@link RunningTask}, or `undefined` outside a worker.
 * @example
 * const jobs = durableQueue('jobs', async () => currentTask().id, { connection });
 * await jobs.pushAsync({}, { id: 'first' }); // => 'first'
 * await jobs.close();
 */
export function currentTask(): RunningTask | undefined {
  const run = currentRun();
  return run && { id: run.id, attempt: run.attempt, signal: run.controller.signal };
}
