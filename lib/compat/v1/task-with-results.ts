import { deliver, invoke } from '../../core/call/call.js';
import type { Policy } from '../../core/policy.js';
import { isPromisified } from '../../core/style/marks.js';
import { wantsOnlyResults } from '../../core/style/style.js';
import type { Callable, Callback } from '../../core/types.js';

/** Calls a task of `auto` or `retry`, which in async 1 takes its callback before the results so far. */
export function callWithResults(policy: Policy, task: Callable, results: unknown, callback: Callback): void {
  if (!policy.detectsStyle) task(callback, results);
  else if (wantsOnlyResults(task)) deliver(task(results), callback, policy);
  else if (isPromisified(task)) deliver(task(), callback, policy);
  else if (task.length) task(callback, results);
  // It declares no callback, so a thenable that it returns may end it.
  else invoke(policy, (...args) => task(...args, results), undefined, [], callback);
}
