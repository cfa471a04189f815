import { check, checkOptions, isOptions, type Rule } from '../../core/check.js';
import { ignore, withCause } from '../../core/errors.js';
import { DEFAULT_MAX_BYTES, FORMAT, pruning, storable } from './format.js';
import { jobIdOf, makeIds } from './ids.js';
import type { Link } from './link.js';
import type { Outbox } from './outbox.js';
import type { Results } from './results.js';
import { aText, aWait } from './rules.js';
import type { DurableQueueOptions, PushOptions, Wait } from './types.js';

const WHERE = 'durableQueue.push';
const MAX_PRIORITY = 1_000_000;
/** BullMQ's priorities run from 1 to 2 ** 21 - 1, and it puts 0 before them all. Ours sit in the middle. */
const PRIORITY_SHIFT = 2 ** 20;

const pushRules: Record<string, Rule> = {
  priority: [
    `a whole number from -${MAX_PRIORITY} to ${MAX_PRIORITY}`,
    (value) => Number.isInteger(value) && Math.abs(value as number) <= MAX_PRIORITY,
    RangeError,
  ],
  wait: ['stored or result', (value) => value === 'stored' || value === 'result'],
  delay: aWait,
  id: aText,
};

export type Pushing = (until: Wait, tasks: unknown, how?: number | PushOptions) => Promise<unknown>;

/** Fails with the first refusal, which gets `stored`: for each task its id, `undefined` if it was refused, or `null` if that is unknown. */
async function allStored(storings: Promise<string>[]): Promise<void> {
  const outcomes = await Promise.allSettled(storings);
  const refusal = outcomes.find((outcome) => outcome.status === 'rejected')?.reason as
    NodeJS.ErrnoException | undefined;
  if (!refusal) return;
  const stored = outcomes.map((outcome) =>
    outcome.status === 'fulfilled' ? outcome.value : outcome.reason.mayBeStored && null,
  );
  // Other pushes may have been given the same error.
  throw Object.assign(withCause(new Error(refusal.message), refusal), { code: refusal.code, stored });
}

export function makePush(
  link: Link,
  outbox: Outbox,
  results: Results,
  options: DurableQueueOptions,
): Pushing {
  const { attempts = 1, backoff = 1000, maxBackoff, keep = 1000, maxBytes = DEFAULT_MAX_BYTES } = options;
  const nextId = makeIds();
  const jobOptions = {
    removeOnComplete: pruning(keep),
    ...(attempts > 1 && { attempts, backoff: { type: 'exponential', delay: backoff }, stackTraceLimit: 1 }),
  };

  return async (until, tasks, how) => {
    const given = isOptions(how) ? how : { priority: how as number };
    const {
      priority = 0,
      wait = until,
      delay = 0,
      id,
    } = checkOptions(WHERE, given, pushRules) as PushOptions;
    const isList = Array.isArray(tasks);
    if (id) check(WHERE, 'option id', !isList, ['for one task, not for an array', Boolean]);
    link.checkOpen();
    // All are checked before any is stored.
    const copies = isList
      ? Array.from(tasks, (task, index) => storable(WHERE, `tasks[${index}]`, task, maxBytes))
      : [storable(WHERE, 'task', tasks, maxBytes)];

    const storings: Promise<string>[] = [];
    const outcomes = copies.map(({ copy: task, bytes }, index) => {
      const jobId = id ? jobIdOf(id) : nextId();
      const opts = {
        jobId,
        priority: priority + PRIORITY_SHIFT,
        ...(delay && { delay: Math.ceil(delay) }),
        ...jobOptions,
      };
      const store = (): Promise<string> =>
        (storings[index] = outbox.store(
          { name: 'task', data: { format: FORMAT, task, maxBackoff }, opts },
          bytes,
        ));
      return wait === 'result' ? results.of(jobId, !id, store) : store();
    });
    if (!isList) return outcomes[0];
    const all = Promise.all(outcomes);
    all.catch(ignore);
    await allStored(storings);
    return all;
  };
}
