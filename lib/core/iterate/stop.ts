// Stopping early with success. It travels as an error, where the loops look anyway, so other calls pay nothing.
import { codedError } from '../errors.js';
import { sharedKey } from '../platform/built-ins.js';
import type { Keyed } from '../types.js';

const RESULTS = sharedKey('async-classic.stop');

/** If `error` came from `stop`: the result that it was given, as a list of one or none. */
export function stoppedWith(error: unknown): unknown[] | undefined {
  const results = error && (error as Keyed)[RESULTS];
  return Array.isArray(results) ? results : undefined;
}

/**
 * Ends a loop early with success, like `break`. Throw it from an async function, or pass it to the callback as the
 * error. Nothing new starts, the source is closed, and the call succeeds once the running tasks have ended.
 * It works in the collection functions, `series`, `parallel`, `auto`, `waterfall`, `seq`, `whilst` and their variants.
 * @param result The result of the item or step that stops. Without it, that item adds nothing.
 * @returns A special error, which the innermost loop takes.
 * @example
 * await async.mapSeries([1, 2, 3, 4], async (n) => {
 *   if (n > 2) throw async.stop();
 *   return n * 10;
 * }); // => [10, 20]
 * await async.waterfall([(next) => next(async.stop('cached')), (next) => next(null, 'fetched')]); // => 'cached'
 */
export function stop(...result: [result?: unknown]): Error {
  const message =
    'stop() reached no loop. Throw it from an async iteratee or step, or pass it to the callback of one';
  return Object.defineProperty(codedError(message, 'ERR_ASYNC_STOP'), RESULTS, { value: result.slice(0, 1) });
}
