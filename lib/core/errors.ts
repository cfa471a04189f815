import { assign } from './platform/built-ins.js';

/** Attaches `cause` the way the Error constructor does, which old runtimes cannot. */
export function withCause(error: Error, cause: unknown): Error {
  return Object.defineProperty(error, 'cause', { value: cause, writable: true });
}

export function codedError(message: string, code: string): Error {
  return assign(new Error(message), { code });
}

/** Turns a rejection into something that a callback cannot mistake for success. */
export function asError(reason: unknown): unknown {
  if (reason instanceof Error || (reason as Error | undefined)?.message) return reason;
  try {
    return withCause(new Error(reason as string), reason);
  } catch {
    // Symbols and objects without a prototype have no text.
    return withCause(new Error(), reason);
  }
}

export function abortError(message: string): Error {
  return assign(codedError(message, 'ABORT_ERR'), { name: 'AbortError' });
}

export function ignore(): void {}
