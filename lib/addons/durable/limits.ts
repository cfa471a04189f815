// The limits that hold across all processes, which BullMQ keeps with the queue.
import type { Link } from './link.js';
import { SetUp } from './set-up.js';
import type { DurableQueueOptions } from './types.js';

export function storeLimits(link: Link, { globalConcurrency, rateLimit }: DurableQueueOptions): SetUp {
  const { queue } = link;

  async function store(): Promise<void> {
    if (globalConcurrency === Infinity) await queue.removeGlobalConcurrency();
    else if (globalConcurrency) await queue.setGlobalConcurrency(globalConcurrency);
    if (rateLimit?.count === Infinity) await queue.removeGlobalRateLimit();
    else if (rateLimit) await queue.setGlobalRateLimit(rateLimit.count, rateLimit.per);
  }

  /** Limits that are there may be a later deploy's, and stay. */
  async function restore(): Promise<void> {
    if (!(await queue.getGlobalConcurrency()) && !(await queue.getGlobalRateLimit())) await store();
  }

  if (globalConcurrency || rateLimit) link.onReconnect = () => void restore().catch(link.trouble);
  return new SetUp(link, store);
}
