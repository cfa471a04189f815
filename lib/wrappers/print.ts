import { invoke } from '../core/call/call.js';
import { NO_PROMISE } from '../core/call/finish.js';
import { ignore } from '../core/errors.js';
import { hasPromises, newPromise } from '../core/platform/built-ins.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import type { SomeFunction } from '../core/public-types.js';
import type { Callable, CallPromise } from '../core/types.js';
import type { Print } from './types.js';

export function makePrint(policy: Policy, method: 'log' | 'dir'): Print {
  function print(error?: unknown, ...results: unknown[]): void {
    if (error) console.error(error);
    else for (const result of results) console[method](result);
  }

  return function (fn: SomeFunction, ...args: unknown[]) {
    let printed = ignore;
    const promise =
      policy.returnsPromises && hasPromises() && newPromise<void>((resolve) => (printed = resolve));
    const returned = invoke(policy, fn as Callable, undefined, args, (...outcome) => {
      print(...outcome);
      printed();
    });
    return promise || (policy.relaysReturnValue ? (returned as CallPromise) : NO_PROMISE);
  };
}

/**
 * Calls `fn`, and prints its results with `console.log` or its error with `console.error`.
 * @param args The arguments for `fn`.
 * @returns A promise that resolves when the outcome has been printed.
 * @example
 * await async.log(async (name) => `Hello, ${name}`, 'world'); // prints: Hello, world
 */
export const log: Print = makePrint(defaultPolicy, 'log');

/**
 * The same as `log`, but prints with `console.dir`.
 * @param args The arguments for `fn`.
 * @returns A promise that resolves when the outcome has been printed.
 * @example
 * await async.dir(async () => 42); // prints: 42
 */
export const dir: Print = makePrint(defaultPolicy, 'dir');
