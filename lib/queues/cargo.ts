import { aDuration, aLimit, checkEach, isOptions } from '../core/check.js';
import { typed } from '../core/finish.js';
import { Batches, HeldBatches, withPayload } from './batches.js';
import { queueRules } from './extras.js';
import { List } from './list.js';
import { ListQueue, schedulerFor } from './queue.js';
import type { CargoOptions, MakeQueue } from './types.js';

const cargoRules = { ...queueRules, payload: aLimit, maxWait: aDuration };

/** Options may stand in either place, and a number in the other. */
function makeCargo(name: string, worker: unknown, concurrency: unknown, payload: unknown): ListQueue {
  if (!isOptions(concurrency) && !isOptions(payload)) {
    return withPayload(
      name,
      payload,
      new ListQueue(schedulerFor(name, worker, concurrency, new Batches(new List()))),
    );
  }
  const optionsOf = (key: string, setting: unknown): object =>
    isOptions(setting) ? setting : setting ? { [key]: setting } : {};
  const options: CargoOptions = checkEach(
    name,
    { ...optionsOf('concurrency', concurrency), ...optionsOf('payload', payload) },
    cargoRules,
  );
  const { maxWait, maxLength = Infinity } = options;
  const waiting = maxWait ? new HeldBatches(new List(), maxWait, maxLength) : new Batches(new List());
  return withPayload(
    name,
    options.payload,
    new ListQueue(schedulerFor(name, worker, options, waiting, cargoRules)),
  );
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
export const cargo: MakeQueue<'plain', [payload?: number | CargoOptions], true> = typed(
  (worker: unknown, setting: unknown) => makeCargo('cargo', worker, undefined, setting),
);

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
> = typed((worker: unknown, concurrency: unknown, payload: unknown) =>
  makeCargo('cargoQueue', worker, concurrency, payload),
);
