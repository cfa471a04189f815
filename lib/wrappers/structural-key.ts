import { contentOf, listFrom, ownKeys, Table, WeakTable } from '../core/platform/built-ins.js';
import { isPlainObject, mapObject } from '../core/platform/keys.js';

/**
 * Makes a function that gives equal text for values of equal structure, and different text otherwise.
 * Functions, symbols and instances of classes can hide their state, so they are equal only to themselves.
 */
export function structuralKeys(): (value: unknown) => string {
  const objects = new WeakTable<object, number>();
  const symbols = new Table<symbol, number>();
  let identities = 0;

  function identityIn<Key>(
    known: { get(key: Key): number | undefined; set(key: Key, id: number): unknown },
    key: Key,
  ): string {
    if (!known.get(key)) known.set(key, ++identities);
    return `#${known.get(key)}`;
  }

  /** The kind of a container and what it holds, or nothing for an object that is compared by identity. */
  function partsOf(value: object): [kind: string, parts: unknown[]] | undefined {
    const prototype: unknown = Object.getPrototypeOf(value);
    if (Array.isArray(value)) return ['Array', listFrom(value)];
    if (prototype === Date.prototype) return ['Date', [+value]];
    if (prototype === RegExp.prototype) return ['RegExp', [String(value)]];
    if (typeof URL === 'function' && prototype === URL.prototype)
      return ['URL', [String(value), mapObject(value, (each) => each)]];
    if (!isPlainObject(value)) return contentOf(value);
    const all = ownKeys(value);
    const names = Object.keys(value).sort();
    const keys = [...names, ...all.filter((key) => typeof key !== 'string')];
    if (keys.length !== all.length) return undefined;
    return ['Object', [...keys, ...keys.map((key) => value[key])]];
  }

  return (root) => {
    const text: string[] = [];
    /** The containers being written, with their depth, which is what a cycle is written as. */
    const ancestors = new Table<object, number>();
    const pending: { value: unknown; leaving?: boolean }[] = [{ value: root }];
    for (let step; (step = pending.pop());) {
      const { value } = step;
      if (step.leaving) ancestors.delete(value as object);
      else if (typeof value === 'string') text.push(JSON.stringify(value));
      else if (typeof value === 'symbol') text.push(identityIn(symbols, value));
      else if (Object(value) !== value) text.push(`${typeof value}:${String(value)}`);
      else if (ancestors.has(value as object)) text.push(`^${ancestors.get(value as object)}`);
      else {
        const container = partsOf(value as object);
        text.push(container ? container[0] + container[1].length : identityIn(objects, value as object));
        if (!container) continue;
        ancestors.set(value as object, ancestors.size);
        pending.push({ value, leaving: true });
        for (const part of container[1]) pending.push({ value: part });
      }
    }
    return text.join();
  };
}
