// Which functions of an object `nodeifyAll` and `cbToPromiseAll` adapt, and what they make of the others.
import { isBuiltIn } from '../core/any-style.js';
import { check, type Rule } from '../core/check.js';
import { asPromisified, isPromisified, markOrigin } from '../core/style.js';
import type { Callable, Keyed } from '../core/types.js';
import { viewOf } from './view.js';

export interface MethodOptions<Included = string | RegExp, Excluded = string | RegExp> {
  /** Adapts only the methods with these names, even ones that would be left alone. */
  include?: readonly Included[];
  /** Leaves the methods with these names alone. */
  exclude?: readonly Excluded[];
}

const EMITTER_METHODS = [
  'on',
  'once',
  'off',
  'emit',
  'addListener',
  'removeListener',
  'prependListener',
  'prependOnceListener',
  'removeAllListeners',
  'listeners',
  'rawListeners',
  'listenerCount',
  'eventNames',
  'setMaxListeners',
  'getMaxListeners',
  'addEventListener',
  'removeEventListener',
  'dispatchEvent',
  'pipe',
  'unpipe',
] as const;

/** The language calls these, and needs their result at once. */
const CONVERSIONS = ['toString', 'toJSON', 'valueOf'] as const;

type KeptByDefault<Source> =
  | symbol
  | (typeof CONVERSIONS)[number]
  | (Source extends { on: unknown } | { addEventListener: unknown }
      ? (typeof EMITTER_METHODS)[number]
      : never);

/** The keys of `Source` whose functions are adapted. A pattern among the names is beyond the types. */
export type AdaptedKeys<Source, Included, Excluded, Kept = never> = Exclude<
  [Included] extends [never]
    ? Exclude<keyof Source, KeptByDefault<Source> | Kept>
    : RegExp extends Included
      ? keyof Source
      : Included,
  string extends Excluded ? never : Excluded
>;

const isName = (name: unknown): boolean => typeof name === 'string' || name instanceof RegExp;
const someNames: Rule = [
  'an array of names or patterns',
  (list) => Array.isArray(list) && list.every(isName),
];
export const methodRules = { include: someNames, exclude: someNames };

const matches = (key: string, names: MethodOptions['include'] = []): boolean =>
  names.some((name) => (typeof name === 'string' ? name === key : key.search(name) >= 0));

export function nameLike(fn: Callable, original: Callable, length: number): Callable {
  return Object.defineProperties(fn, {
    name: { value: original.name, configurable: true },
    length: { value: length, configurable: true },
  });
}

const isGenerator = (fn: unknown): boolean => /Generator/.test(String((fn as Keyed)[Symbol.toStringTag]));

/** A `class`, or an ES5 constructor whose prototype has members or a parent. */
function isClass(fn: Callable): boolean {
  const { prototype } = fn as { prototype?: object };
  if (!prototype || isGenerator(fn)) return false;
  const parent: unknown = Object.getPrototypeOf(prototype);
  return (
    /^class\b/.test(Function.prototype.toString.call(fn)) ||
    (/^[A-Z]/.test(fn.name) &&
      (Object.getOwnPropertyNames(prototype).length > 1 || !!(parent && Object.getPrototypeOf(parent))))
  );
}

/** Whether a method belongs to a protocol that has its own use for callbacks and results. */
function isProtocol(source: Keyed, key: string, method: Callable): boolean {
  const isEmitter = 'on' in source || 'addEventListener' in source;
  return (
    isGenerator(method) ||
    matches(key, CONVERSIONS) ||
    (isEmitter && matches(key, EMITTER_METHODS)) ||
    (/^(?:keys|values|entries|next|return|throw)$/.test(key) && isBuiltIn(method))
  );
}

interface Adapting extends MethodOptions {
  adapt(method: Callable): Callable;
  /** The names that this adapter leaves alone, beside the protocols. */
  kept?: RegExp;
}

/** Gives a view of `source` whose methods run on it, adapted where the options and their kind allow. */
export function adaptAll(name: string, source: object, { adapt, include, exclude, kept }: Adapting): object {
  check(name, 'source', source, ['an object', (value) => Object(value) === value]);

  function isAdapted(key: string, method: Callable): boolean {
    if (matches(key, exclude)) return false;
    return include ? matches(key, include) : !kept?.test(key) && !isProtocol(source as Keyed, key, method);
  }

  /** Nothing shows that a function without methods is a constructor, so `new` and `instanceof` reach it. */
  function onSource(original: Callable, call: Callable): Callable {
    const method = function (...args: unknown[]): unknown {
      return new.target ? Reflect.construct(original, args) : call.apply(source, args);
    };
    method.prototype = original.prototype as unknown;
    markOrigin(nameLike(method, original, call.length), call, { isForwarded: true });
    return isPromisified(call) ? asPromisified(method) : method;
  }

  function leftAlone(method: Callable, key: PropertyKey): Callable {
    if (!/\bthis\b|\bsuper\b|\[native code\]/.test(Function.prototype.toString.call(method))) return method;
    const chaining = (...args: unknown[]): unknown => {
      const returned = method.apply(source, args);
      // An iterator that returns itself must not have its `next` adapted.
      return returned === source && typeof key === 'string' ? view : returned;
    };
    return Object.setPrototypeOf(onSource(method, nameLike(chaining, method, method.length)), method);
  }

  function present(method: Callable, key: PropertyKey): Callable {
    if (isClass(method)) return method;
    const adapts = typeof key === 'string' && isAdapted(key, method);
    return adapts ? onSource(method, adapt(method)) : leftAlone(method, key);
  }

  const fn = typeof source === 'function' && (source as Callable);
  const view = viewOf(source, fn ? onSource(fn, isClass(fn) ? fn : adapt(fn)) : {}, present);
  return view;
}
