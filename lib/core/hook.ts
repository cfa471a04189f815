import { isThenable } from './call.js';
import { asError } from './errors.js';
import { throwLater } from './defer.js';

/** If a hook returned a promise, calls `settled` with its failure or with null, and tells that it will. */
export function afterHook(returned: unknown, settled: (error: unknown) => void): boolean {
  if (!isThenable(returned)) return false;
  Promise.resolve(returned)
    .then(
      () => settled(null),
      (reason: unknown) => settled(reason || asError(reason)),
    )
    .catch(throwLater);
  return true;
}
