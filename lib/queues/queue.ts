import { defaultPolicy } from '../core/policy.js';
import type { UserFunction } from '../core/types.js';
import { RatedQueue, readSetting, withAdditions } from './options/additions.js';
import { listQueue } from './queue-object.js';
import { List } from './stores/list.js';
import type { MakeQueue, QueueOptions } from './types.js';

/**
 * Creates a queue that passes each task to `worker`.
 * @param worker Called as `(task, callback)` for each task.
 * @param concurrency How many tasks may run at a time. The default is 1. It may also be an object of
 * {@link QueueOptions}.
 * @returns The queue, a {@link QueueObject}.
 * @example
 * const thumbnails = async.queue(async (name) => `${name}.png`, 2);
 * await thumbnails.pushAsync('cat'); // => 'cat.png'
 * @example
 * const jobs = async.queue(async (text) => JSON.parse(text));
 * jobs.error((error, text) => console.log(error.name, text)); // prints: SyntaxError {
 * jobs.push('{');
 */
export const queue: MakeQueue<'plain', [concurrency?: number | QueueOptions]> = function (
  worker: UserFunction,
  setting?: number | QueueOptions,
) {
  const read = readSetting('queue', setting);
  return withAdditions(
    'queue',
    listQueue(new RatedQueue(defaultPolicy, 'queue', worker, read.concurrency, new List())),
    read,
  );
};
