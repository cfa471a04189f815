import { deliver, invoke } from '../core/call.js';
import type { Policy } from '../core/policy.js';
import { isNativeAsync, isPromisified } from '../core/style.js';
import { isUsualCallbackName, readParameters } from '../core/parameters.js';
import type { Callable, Callback } from '../core/types.js';

/** An async function with one parameter wants the results, unless it uses that parameter as a callback. */
function wantsOnlyResults(task: Callable): boolean {
  if (!isNativeAsync(task) || task.length > 1) return false;
  const source = String(task);
  const name = readParameters(source)?.[0]?.name ?? '';
  if (!task.length || !/^[\w$]+$/.test(name)) return true;
  return (
    !isUsualCallbackName(name) && !new RegExp(`[^.\\w$]${name.replace(/\$/g, '\\$')}\\s*\\(`).test(source)
  );
}

/** Calls a task of `auto` or `retry`, which in async 1 takes its callback before the results so far. */
export function callWithResults(policy: Policy, task: Callable, results: unknown, callback: Callback): void {
  if (policy.isExact) task(callback, results);
  else if (wantsOnlyResults(task)) deliver(task(results), callback, policy);
  else if (isPromisified(task)) deliver(task(), callback, policy);
  else if (task.length) task(callback, results);
  // It declares no callback, so a thenable that it returns may end it.
  else invoke(policy, (...args) => task(...args, results), undefined, [], callback);
}
