import { adopt } from '../platform/built-ins.js';
import { isThenable } from './call.js';
import { asError } from '../errors.js';
import { throwLater } from '../schedule/defer.js';

/** What `resolved` or `rejected` throws is an uncaught exception. */
export function whenSettled(
  value: unknown,
  resolved: (value: unknown) => void,
  rejected: (reason: unknown) => void,
): void {
  // Without Promise, `then` returns nothing and its handlers run outside any chain.
  (adopt(value).then(resolved, rejected) as Promise<void> | undefined)?.catch(throwLater);
}

/** If a hook returned a promise, calls `settled` with its failure or with null, and tells that it will. */
export function afterHook(returned: unknown, settled: (error: unknown) => void): boolean {
  if (!isThenable(returned)) return false;
  whenSettled(
    returned,
    () => settled(null),
    (reason) => settled(reason || asError(reason)),
  );
  return true;
}
