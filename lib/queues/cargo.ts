import { aDuration, aLimit, checkEach, isOptions } from '../core/check.js';
import { typed } from '../core/finish.js';
import { modern } from '../core/policy.js';
import { Batches, HeldBatches } from './batches.js';
import { readPayload } from './controls.js';
import { List } from './list.js';
import { queueRules } from './options.js';
import { ListQueue, withAdditions, type Queue } from './queue.js';
import type { CargoOptions, MakeQueue } from './types.js';

/** Options may stand in either place, and a number in the other. */
function readOptions(name: string, concurrency: unknown, payload: unknown): CargoOptions | undefined {
  if (!isOptions(concurrency) && !isOptions(payload)) return undefined;
  const optionsOf = (key: string, setting: unknown): object =>
    isOptions(setting) ? setting : setting ? { [key]: setting } : {};
  const options = { ...optionsOf('concurrency', concurrency), ...optionsOf('payload', payload) };
  return checkEach(name, options, { ...queueRules, payload: aLimit, maxWait: aDuration });
}

function makeCargo(name: string, worker: unknown, concurrency: unknown, payload: unknown): Queue {
  const options = readOptions(name, concurrency, payload);
  const waiting = options?.maxWait
    ? new HeldBatches(new List(), options.maxWait, options.maxLength ?? Infinity)
    : new Batches(new List());
  const cargo = new ListQueue(modern, name, worker, options ? options.concurrency : concurrency, waiting);
  cargo.payload = readPayload(modern, name, options ? options.payload : payload);
  return withAdditions(cargo, options);
}

/**
 * Makes a queue that hands `worker` its tasks in batches of at most `payload`, one batch at a time.
 * Options may stand in place of the number.
 * @example
 * const batches = [];
 * const rows = async.cargo(async (batch) => batches.push(batch), 2);
 * rows.push([1, 2, 3]);
 * await rows.onIdle();
 * batches; // => [[1, 2], [3]]
 */
export const cargo: MakeQueue<'plain', [payload?: number | CargoOptions], true> = typed(function (
  worker: unknown,
  setting: unknown,
) {
  return makeCargo('cargo', worker, undefined, setting);
});

/**
 * `cargo`, with `concurrency` batches at a time.
 * @example
 * const rows = async.cargoQueue(async (batch) => batch.length, { concurrency: 2, payload: 10, maxWait: 5 });
 * await Promise.all(rows.pushAsync(['a', 'b'])); // => [2, 2]
 */
export const cargoQueue: MakeQueue<
  'plain',
  [concurrency?: number | CargoOptions, payload?: number | CargoOptions],
  true
> = typed(function (worker: unknown, concurrency: unknown, payload: unknown) {
  return makeCargo('cargoQueue', worker, concurrency, payload);
});
