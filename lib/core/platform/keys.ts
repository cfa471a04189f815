import { Table } from './built-ins.js';
import type { Keyed } from '../types.js';

export function hasKey(object: object, key: PropertyKey): boolean {
  return Object.prototype.hasOwnProperty.call(object, key);
}

/** Sets an own property. Assignment would take `__proto__` for the prototype. */
export function setKey(object: Keyed, key: PropertyKey, value: unknown): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

export function mapObject(object: object, convert: (value: unknown, key: string) => unknown): Keyed {
  const converted: Keyed = {};
  for (const key of Object.keys(object)) setKey(converted, key, convert((object as Keyed)[key], key));
  return converted;
}

export function keysIn<Key>(table: Table<Key, unknown>): Key[] {
  const keys: Key[] = [];
  table.forEach((_, key) => keys.push(key));
  return keys;
}

export function isPlainObject(value: unknown): value is Keyed {
  if (typeof value !== 'object' || !value) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}
