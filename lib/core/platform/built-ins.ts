// All that the library takes from after ES5. The ES5 builds have built-ins.es5.ts in this file's place, so the
// modern ones carry no fallback. ESLint refuses these built-ins anywhere else.

export const assign = Object.assign;
export const ownKeys: (object: object) => (string | symbol)[] = Reflect.ownKeys;
export const setPrototype: <Target>(object: Target, prototype: object) => Target = Object.setPrototypeOf;

/** The part of `Map` that an ES5 engine can have too. */
export type Table<Key, Value> = Pick<Map<Key, Value>, 'size' | 'has' | 'get' | 'delete' | 'clear'> & {
  set(key: Key, value: Value): unknown;
  forEach(visit: (value: Value, key: Key) => void): void;
  keys(): { next(): { value?: Key | undefined } };
};
export const Table: new <Key, Value>() => Table<Key, Value> = Map;

export type WeakTable<Key extends object, Value> = Pick<Table<Key, Value>, 'has' | 'get' | 'set' | 'delete'>;
export const WeakTable: new <Key extends object, Value>() => WeakTable<Key, Value> = WeakMap;

/** A key that every copy of the library, and Node, agree on. */
export const sharedKey: SymbolConstructor['for'] = Symbol.for;
export const privateKey: SymbolConstructor = Symbol;

/** Sets a property under such a key, which must stay out of listings and JSON. */
export function setHidden<Holder, Key extends keyof Holder>(
  holder: Holder,
  key: Key,
  value: Holder[Key],
): void {
  holder[key] = value;
}

export const ITERATOR: typeof Symbol.iterator = Symbol.iterator;
export const ASYNC_ITERATOR: typeof Symbol.asyncIterator = Symbol.asyncIterator;
export const TAG: typeof Symbol.toStringTag = Symbol.toStringTag;

/** The items of an array, of an object with a length, or of an iterable, in a new array without holes. */
export const listFrom: <Item>(items: Iterable<Item> | ArrayLike<Item>) => Item[] = Array.from;

export const newPromise = <Result = unknown>(
  start: (resolve: (result: Result | PromiseLike<Result>) => void, reject: (error: unknown) => void) => void,
): Promise<Result> => new Promise(start);

/** Makes a foreign thenable settle once and late, however it behaves. A native promise is returned as it is. */
export const adopt = (value: unknown): PromiseLike<unknown> => Promise.resolve(value);

/** Fails unless the engine has the built-ins that `caller` cannot do without. A modern one has them all. */
export function requireBuiltIns(_caller: string, _names: string[]): void {}

export const construct: (Class: object, args: unknown[], Derived: object) => object =
  Reflect.construct as never;

/** Returns nothing on an engine without Proxy. */
export const newProxy = (target: object, traps: ProxyHandler<object>): object | undefined =>
  typeof Proxy === 'function' ? new Proxy(target, traps) : undefined;

export const hasPromises = (): boolean => true;

/** Gives a class with a `then` the other methods of a promise, and makes it an instance of Promise. */
export function inheritFromPromise(prototype: PromiseLike<unknown>): void {
  Object.setPrototypeOf(prototype, Promise.prototype);
}

/** The kind and the content of a Map, a Set or a typed array. */
export function contentOf(value: object): [kind: string, parts: unknown[]] | undefined {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Map.prototype) return ['Map', Array.from(value as Map<unknown, unknown>)];
  if (prototype === Set.prototype) return ['Set', Array.from(value as Set<unknown>)];
  if (ArrayBuffer.isView(value) && 'length' in value)
    return ['Bytes', [prototype, (value as Uint8Array).join()]];
}
