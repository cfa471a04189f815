/** The AsyncLocalStorage context of some earlier moment. */
export interface Scope {
  runInAsyncScope(run: (...args: unknown[]) => void, self?: unknown, ...args: unknown[]): void;
}

interface Hooks {
  AsyncResource: new (type: string) => Scope;
}

/** Captures the current context. Gives nothing where there is no `async_hooks`, as in a browser. */
export function captureScope(): Scope | undefined {
  // Reached through variables, so that no bundler goes looking for the module.
  const runtime = (typeof process === 'object' ? process : {}) as { getBuiltinModule?(id: string): unknown };
  const commonJs = (typeof module === 'object' ? module : {}) as { require?(id: string): unknown };
  const hooks = (runtime.getBuiltinModule?.('async_hooks') ?? commonJs.require?.('async_hooks')) as
    Hooks | undefined;
  return hooks && new hooks.AsyncResource('async-classic');
}

export function inScope(scope: Scope | undefined, callback: (...args: unknown[]) => void): typeof callback {
  if (!scope) return callback;
  return function (this: unknown, ...args) {
    scope.runInAsyncScope(callback, this, ...args);
  };
}
