// Listing, retrying and removing the tasks that Redis keeps. Another program may have written any of them.
import { check, checkOptions } from '../../core/check.js';
import { codedError, ignore } from '../../core/errors.js';
import { fromFailure, parsedOrText, taskIn } from './format.js';
import { jobIdOf, taskIdOf } from './ids.js';
import type { Link } from './link.js';
import { aFiniteCount, aText, aWholeNumber } from './rules.js';
import type { FailedTask } from './types.js';

export interface Range {
  offset?: number;
  limit?: number;
}

export async function listFailed(link: Link, range: Range | undefined): Promise<FailedTask<unknown>[]> {
  const rules = { offset: aWholeNumber, limit: aFiniteCount };
  const { offset = 0, limit = 1000 } = checkOptions(`${link.caller}.failed`, range, rules);
  const jobs = await link.ask(async (client) => {
    const ids = await link.queue.getRanges(['failed'], offset, offset + limit - 1, true);
    return Promise.all(ids.map(async (id) => ({ id, fields: await client.hgetall(link.queue.toKey(id)) })));
  });
  return jobs
    .filter(({ fields }) => fields.finishedOn)
    .map(({ id, fields }) => ({
      id: taskIdOf(id),
      task: taskIn(parsedOrText(fields.data)),
      error: fromFailure(fields.failedReason),
      attempts: Number(fields.atm ?? 0),
      failedAt: Number(fields.finishedOn),
    }));
}

/** `failed()` also lists the jobs of other programs, under their own ids. */
async function findJobId(link: Link, method: string, id: string): Promise<string> {
  check(`${link.caller}.${method}`, 'id', id, aText);
  // Behind `=` stand our own tasks, under other ids.
  const isForeign =
    !id.startsWith('=') && (await link.ask((client) => client.zscore(link.queue.toKey('failed'), id)));
  return isForeign ? id : jobIdOf(id);
}

/** Tells whether it was this call that moved the job. */
function retryJob(link: Link, jobId: string): Promise<boolean> {
  const { Job, ErrorCode } = link.bull;
  return link.ask(async (client) => {
    const job = new Job(link.queue, 'task', {}, {}, jobId);
    try {
      await job.retry('failed', { resetAttemptsMade: true, resetAttemptsStarted: true });
    } catch (error) {
      const { code } = error as { code?: number };
      if (code === ErrorCode.JobNotExist || code === ErrorCode.JobNotInState) return false;
      throw error;
    }
    // Early releases of BullMQ 6 put it before all that have a priority.
    const priority = Number(await client.hget(link.queue.toKey(jobId), 'priority'));
    if (priority) await job.changePriority({ priority }).catch(ignore);
    // BullMQ's count of stalls.
    await client.hdel(link.queue.toKey(jobId), 'stc');
    return true;
  });
}

export async function retryFailed(link: Link, id: string | undefined): Promise<number> {
  if (id !== undefined) {
    if (await retryJob(link, await findJobId(link, 'retry', id))) return 1;
    throw codedError(`${link.caller}.retry: no failed task has the id ${id}`, 'ERR_DURABLE_UNKNOWN_TASK');
  }
  let count = 0;
  for (const jobId of await link.ask(() => link.queue.getRanges(['failed'], 0, -1, true)))
    count += Number(await retryJob(link, jobId));
  return count;
}

export async function removeTask(link: Link, id: string): Promise<boolean> {
  const jobId = await findJobId(link, 'remove', id);
  return link.ask(async () => {
    const state = await link.queue.getJobState(jobId);
    return /^(waiting|prioritized|delayed|failed)$/.test(state) && !!(await link.queue.remove(jobId));
  });
}
