import { aDuration, aLimit, checkEach, isOptions } from '../core/check.js';
import { defaultPolicy } from '../core/policy.js';
import type { UserFunction } from '../core/types.js';
import { readPayload } from './controls.js';
import { RatedQueue, withAdditions } from './options/additions.js';
import { queueRules } from './options/hooks.js';
import { listQueue } from './queue-object.js';
import { Batches, HeldBatches } from './stores/batches.js';
import { List } from './stores/list.js';
import type { CargoOptions, MakeQueue } from './types.js';

/** Options may stand in either place, and a number in the other. */
function readOptions(name: string, concurrency: unknown, payload: unknown): CargoOptions | undefined {
  if (!isOptions(concurrency) && !isOptions(payload)) return undefined;
  const optionsOf = (key: string, setting: unknown): object =>
    isOptions(setting) ? setting : setting ? { [key]: setting } : {};
  const options = { ...optionsOf('concurrency', concurrency), ...optionsOf('payload', payload) };
  return checkEach(name, options, { ...queueRules, payload: aLimit, maxWait: aDuration });
}

type CargoSetting = number | CargoOptions | undefined;

function makeCargo(name: string, worker: UserFunction, first: CargoSetting, second: CargoSetting) {
  const options = readOptions(name, first, second);
  const { concurrency, payload } = options ?? ({ concurrency: first, payload: second } as CargoOptions);
  const waiting = options?.maxWait
    ? new HeldBatches(new List(), options.maxWait, options.maxLength ?? Infinity)
    : new Batches(new List());
  const cargo = listQueue(new RatedQueue(defaultPolicy, name, worker, concurrency, waiting));
  cargo.payload = readPayload(defaultPolicy, name, payload);
  return withAdditions(name, cargo, { concurrency, options });
}

/**
 * Creates a queue that passes its tasks to `worker` in batches, one batch at a time.
 * @param worker Called as `(tasks, callback)` for each batch.
 * @param payload The largest size of a batch. The default is all waiting tasks. It may also be an object of
 * {@link CargoOptions}.
 * @returns The queue, a {@link QueueObject}.
 * @example
 * const batches = [];
 * const rows = async.cargo(async (batch) => batches.push(batch), 2);
 * rows.push([1, 2, 3]);
 * await rows.onIdle();
 * batches; // => [[1, 2], [3]]
 * @example
 * const rows = async.cargo((batch, callback) => callback(new Error('offline')), 10);
 * rows.push('row', (error) => console.log(error.message)); // prints: offline
 */
export const cargo: MakeQueue<'plain', [payload?: number | CargoOptions], true> = function (
  worker: UserFunction,
  setting?: CargoSetting,
) {
  return makeCargo('cargo', worker, undefined, setting);
};

/**
 * The same as `cargo`, but runs several batches at a time.
 * @param worker Called as `(tasks, callback)` for each batch.
 * @param payload The largest size of a batch. The default is all waiting tasks. It may also be an object of
 * {@link CargoOptions}.
 * @param concurrency How many batches may run at a time. The default is 1.
 * @returns The queue, a {@link QueueObject}.
 * @example
 * const rows = async.cargoQueue(async (batch) => batch.length, { concurrency: 2, payload: 10, maxWait: 5 });
 * await Promise.all(rows.pushAsync(['a', 'b'])); // => [2, 2]
 */
export const cargoQueue: MakeQueue<
  'plain',
  [concurrency?: number | CargoOptions, payload?: number | CargoOptions],
  true
> = function (worker: UserFunction, concurrency?: CargoSetting, payload?: CargoSetting) {
  return makeCargo('cargoQueue', worker, concurrency, payload);
};
