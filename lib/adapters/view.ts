// A live view of an object: reads and writes reach it, and each of its functions is shown as another.
import type { Callable, Keyed } from '../core/types.js';

type Key = string | symbol;

/** True for `Object.prototype` and `Function.prototype`, of any realm. */
function isBuiltInRoot(holder: object): boolean {
  const constructor: unknown = Object.getOwnPropertyDescriptor(holder, 'constructor')?.value;
  return (
    typeof constructor === 'function' &&
    Object.prototype.isPrototypeOf.call(holder, constructor) &&
    constructor.prototype === holder
  );
}

/** The object and the prototypes that its author gave it. */
function holdersOf(source: object | null): object[] {
  return source && !isBuiltInRoot(source) ? [source, ...holdersOf(Object.getPrototypeOf(source))] : [];
}

/** Makes the view out of `base`, an empty object or the function that a call of the view runs. */
export function viewOf(source: object, base: object, present: (fn: Callable, key: Key) => Callable): object {
  const shown = new Map<Key, { original: unknown; fn: unknown }>();
  const originals = new WeakMap<object, unknown>();
  const isOfBase = (key: Key): boolean =>
    typeof base === 'function' && /^(?:name|length|prototype|arguments|caller)$/.test(String(key));

  function find(key: Key): PropertyDescriptor | undefined {
    const holder = holdersOf(source).find((one) => Object.prototype.hasOwnProperty.call(one, key));
    return holder && key !== 'constructor' ? Object.getOwnPropertyDescriptor(holder, key) : undefined;
  }

  function keys(): Key[] {
    const all = ([] as Key[]).concat(...holdersOf(source).map(Reflect.ownKeys));
    return all.filter((key) => key !== 'constructor' && !isOfBase(key));
  }

  function read(key: Key): unknown {
    const original = (source as Keyed)[key];
    if (typeof original !== 'function') return original;
    if (shown.get(key)?.original !== original) {
      if (!find(key)) return original;
      const fn = present(original as Callable, key);
      shown.set(key, { original, fn });
      originals.set(fn, original);
    }
    return shown.get(key)!.fn;
  }

  /** A function that is written reads back as it is, and one that was read here is put back as the original. */
  function toStore(key: Key, fn: unknown): unknown {
    if (typeof fn !== 'function') return fn;
    const original = originals.get(fn) ?? fn;
    shown.set(key, { original, fn });
    return original;
  }

  const write = (key: Key, value: unknown): boolean => Reflect.set(source, key, toStore(key, value));

  /** Getters stay out of listings, so that copying or printing fires none. Those of a compiled module are exports. */
  function accessorFor(key: Key): PropertyDescriptor {
    const found = find(key)!;
    const isListed = 'value' in found || !!find('__esModule')?.value;
    const isMethod = typeof found.value === 'function' && typeof key === 'string';
    return {
      get: () => read(key),
      set: (value) => write(key, value),
      enumerable: isMethod || (found.enumerable && isListed),
      configurable: true,
    };
  }

  function describe(key: Key): PropertyDescriptor | undefined {
    const found = find(key);
    if (!found || !('value' in found)) return found && accessorFor(key);
    return { value: read(key), writable: true, enumerable: accessorFor(key).enumerable, configurable: true };
  }

  function mirror(): object {
    for (const key of keys()) Object.defineProperty(base, key, accessorFor(key));
    return base;
  }

  // An engine without Proxy gets the members that there are now.
  if (typeof Proxy !== 'function') return mirror();

  const traps: ProxyHandler<object> = {
    get: (_, key) => (isOfBase(key) ? (base as Keyed)[key] : read(key)),
    set: (_, key, value, receiver) =>
      receiver === view ? write(key, value) : Reflect.set({}, key, value, receiver),
    has: (_, key) => key in source || isOfBase(key),
    ownKeys: () => Array.from(new Set([...Reflect.ownKeys(base).filter(isOfBase), ...keys()])),
    getOwnPropertyDescriptor: (_, key) =>
      isOfBase(key) ? Object.getOwnPropertyDescriptor(base, key) : describe(key),
    defineProperty: (_, key, given) =>
      Reflect.defineProperty(
        source,
        key,
        'value' in given ? { ...given, value: toStore(key, given.value) } : given,
      ),
    deleteProperty: (_, key) => Reflect.deleteProperty(source, key),
    getPrototypeOf: () =>
      typeof base === 'function' ? Function.prototype : (Object.getPrototypeOf(source) ?? Object.prototype),
    // Freezing the view fixes its members, and leaves the source as it is.
    preventExtensions() {
      for (const trap of Object.keys(traps)) delete (traps as Keyed)[trap];
      return Reflect.preventExtensions(mirror());
    },
  };
  // Node prints a proxy's target.
  Object.defineProperty(base, Symbol.for('nodejs.util.inspect.custom'), {
    value: () => ({ ...view }),
    configurable: true,
  });
  const view: object = new Proxy(base, traps);
  return view;
}
