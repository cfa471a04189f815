import { asError } from './errors.js';

/** The reason of an aborted signal. Old signals have none, and a falsy one would read as success. */
export function abortReason(signal: AbortSignal): unknown {
  return signal.reason || asError('aborted');
}

/** Calls `listener` with the reason when `signal` aborts. Returns the function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, listener: (reason: unknown) => void): () => void {
  const relay = (): void => listener(abortReason(signal!));
  signal?.addEventListener('abort', relay);
  return () => signal?.removeEventListener('abort', relay);
}
