// How a loop hands each item's key to an iteratee that was made by `indexed`.
import { sharedKey } from '../platform/built-ins.js';
import type { Collection } from './collection.js';
import type { Callable } from '../types.js';

export type KeyAt = (position: number) => string | number;

export const keysOf =
  (collection: Collection): KeyAt =>
  (position) =>
    collection.keyAt(position);

export const WITH_KEYS: unique symbol = sharedKey('async-classic.indexed') as never;

/** Makes the iteratee for one call, which counts the items as they start. */
type WithKeys = (keyAt: KeyAt) => Callable;

export const withKeysOf = (iteratee: unknown): WithKeys | undefined =>
  (iteratee as { [WITH_KEYS]?: WithKeys } | undefined)?.[WITH_KEYS];
