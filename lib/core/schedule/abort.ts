import { asError, ignore } from '../errors.js';
import { Table, WeakTable } from '../platform/built-ins.js';
import { throwLater } from './defer.js';

/** The reason of an aborted signal. Old signals have none, and a falsy one would read as success. */
export function abortReason(signal: AbortSignal): unknown {
  return signal.reason || asError('aborted');
}

type Listener = (reason: unknown) => void;

/** A signal gets one listener however many calls share it, for Node warns of more than ten. */
const listenersBySignal = new WeakTable<
  AbortSignal,
  [listeners: Table<() => void, Listener>, relay: () => void]
>();

/** Calls `listener` with the reason when `signal` aborts. Returns the function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, listener: Listener): () => void {
  if (!signal) return ignore;
  const [listeners, relay] = listenersBySignal.get(signal) ?? [
    new Table<() => void, Listener>(),
    (): void =>
      listeners.forEach((each) => {
        try {
          each(abortReason(signal));
        } catch (thrown) {
          throwLater(thrown);
        }
      }),
  ];
  if (!listeners.size) {
    listenersBySignal.set(signal, [listeners, relay]);
    signal.addEventListener('abort', relay);
  }
  const stop = (): void => {
    if (listeners.delete(stop) && !listeners.size) signal.removeEventListener('abort', relay);
  };
  listeners.set(stop, listener);
  return stop;
}
