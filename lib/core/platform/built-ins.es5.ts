// built-ins.ts for an engine that may have nothing newer than ES5. Each part uses the engine's own where there is
// one, and nothing global is changed. `Promise` is looked for at each use, for its polyfill may load after us.
import type { Keyed } from '../types.js';
import type * as HasAdditions from './built-ins.js';
import { HashTable, WeakHashTable } from './tables.es5.js';

type Same = typeof HasAdditions;

const hasSymbols = (): boolean => typeof Symbol === 'function';
const hasMaps = (): boolean =>
  typeof Map === 'function' && typeof WeakMap === 'function' && !!Map.prototype.keys;
export const hasPromises = (): boolean => typeof Promise === 'function';

export function assign(target: Keyed, ...sources: Keyed[]): Keyed {
  for (const source of sources)
    for (const key of source ? ownKeys(source) : [])
      if ({}.propertyIsEnumerable.call(source, key)) target[key] = source[key];
  return target;
}

export function ownKeys(object: object): (string | symbol)[] {
  const { getOwnPropertyNames: names, getOwnPropertySymbols: symbols } = Object;
  return (names(object) as (string | symbol)[]).concat(symbols ? symbols(object) : []);
}

export const setPrototype: Same['setPrototype'] = (object, prototype) =>
  Object.setPrototypeOf?.(object, prototype) ?? object;

const chooseTable = (): unknown => (hasMaps() ? Map : HashTable);
const chooseWeakTable = (): unknown => (hasMaps() ? WeakMap : WeakHashTable);
export const Table = chooseTable() as Same['Table'];
export const WeakTable = chooseWeakTable() as Same['WeakTable'];

export const sharedKey = (name: string): string | symbol => (hasSymbols() ? Symbol.for(name) : `@@${name}`);
export const privateKey = (name: string): string | symbol => (hasSymbols() ? Symbol(name) : `@@${name}`);

export const setHidden: Same['setHidden'] = (holder, key, value) => {
  if (typeof key === 'string')
    Object.defineProperty(holder, key, { value, writable: true, configurable: true });
  else holder[key] = value;
};

const wellKnown = (name: 'iterator' | 'asyncIterator' | 'toStringTag'): string | symbol =>
  (hasSymbols() && Symbol[name]) || `@@${name}`;
export const ITERATOR = wellKnown('iterator');
export const ASYNC_ITERATOR = wellKnown('asyncIterator');
export const TAG = wellKnown('toStringTag');

export function listFrom(items: ArrayLike<unknown>): unknown[] {
  if (Array.from) return Array.from(items);
  const list = [];
  for (let index = 0; index < items.length; index++) list.push(items[index]);
  return list;
}

export const newPromise: Same['newPromise'] = (start) => {
  if (!hasPromises()) throw new Error('async-classic: pass a callback, or load a Promise polyfill');
  return new Promise(start);
};

type Settle = (outcome: unknown) => void;

/** Without Promise, it has a `then` that serves a callback, and that cannot be chained. */
export function adopt(value: unknown): unknown {
  if (hasPromises()) return Promise.resolve(value);
  return {
    then(resolve?: Settle, reject?: Settle) {
      let calls = 0;
      const later = (settle?: Settle) => (outcome: unknown) => calls++ || setTimeout(() => settle?.(outcome));
      if ((value as Keyed | undefined)?.then)
        (value as PromiseLike<unknown>).then(later(resolve), later(reject));
      else later(resolve)(value);
    },
  };
}

export const requireBuiltIns: Same['requireBuiltIns'] = (caller, names) => {
  const has = {
    'Promise': hasPromises(),
    'Symbol.iterator': typeof ITERATOR !== 'string',
    'Symbol.asyncIterator': typeof ASYNC_ITERATOR !== 'string',
    'TextEncoder': typeof TextEncoder === 'function',
  } as Keyed;
  const missing = names.filter((name) => !has[name]);
  if (missing.length) throw new Error(`${caller} needs ${missing.join(' and ')}, which this engine lacks`);
};

export const construct: Same['construct'] = (Class, args, Derived) => {
  if (hasMaps() && typeof Reflect === 'object')
    return Reflect.construct(Class as never, args, Derived as never);
  const instance = Object.create((Derived as Keyed).prototype as object) as object;
  const returned = (Class as () => object).apply(instance, args as []);
  return Object(returned) === returned ? returned : instance;
};

/** Duktape has a Proxy with only some of the traps, and no Map. */
export const newProxy: Same['newProxy'] = (target, traps) =>
  hasMaps() && typeof Proxy === 'function' ? new Proxy(target, traps) : undefined;

export const inheritFromPromise: Same['inheritFromPromise'] = (prototype) => {
  if (hasPromises()) setPrototype(prototype, Promise.prototype);
  (prototype as Promise<unknown>).catch ??= function (this: Promise<unknown>, reject) {
    return this.then(undefined, reject);
  };
};

export const contentOf: Same['contentOf'] = (value) => {
  if (!hasMaps() || !Array.from) return undefined;
  const isCollection = [Map, Set].some(({ prototype }) => prototype === Object.getPrototypeOf(value));
  const isBytes = ArrayBuffer.isView(value) && 'length' in value;
  return isCollection || isBytes ? [value.constructor.name, Array.from(value as Set<unknown>)] : undefined;
};
