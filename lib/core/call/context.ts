import type { Callback, Done } from '../types.js';

/** The AsyncLocalStorage context of some earlier moment. */
export interface Scope {
  runInAsyncScope(run: (...args: unknown[]) => void, self?: unknown, ...args: unknown[]): void;
}

interface Hooks {
  AsyncResource: new (type: string) => Scope;
}

let hooks: Hooks | null | undefined;

function loadHooks(): Hooks | null {
  // Reached through variables, so that no bundler goes looking for the module.
  const runtime = (typeof process === 'object' ? process : {}) as { getBuiltinModule?(id: string): unknown };
  const commonJs = (typeof module === 'object' ? module : {}) as { require?(id: string): unknown };
  return (runtime.getBuiltinModule?.('async_hooks') ??
    commonJs.require?.('async_hooks') ??
    null) as Hooks | null;
}

/** Captures the current context. Gives nothing where there is no `async_hooks`, as in a browser. */
export function captureScope(): Scope | undefined {
  if (hooks === undefined) hooks = loadHooks();
  return hooks ? new hooks.AsyncResource('async-classic') : undefined;
}

export function inScope(scope: Scope | undefined, callback: (...args: unknown[]) => void): typeof callback {
  if (!scope) return callback;
  return function (this: unknown, ...args) {
    scope.runInAsyncScope(callback, this, ...args);
  };
}

/** Makes `fn` run in the context of this moment, whenever it is called. */
export function inCurrentContext(fn: Callback): Callback {
  return inScope(captureScope(), fn);
}

/** The same for a final callback. One that settles a promise needs nothing, for `await` keeps the context. */
export function keepingContext(done: Done): Done {
  return done.onThrow ? done : inCurrentContext(done);
}
