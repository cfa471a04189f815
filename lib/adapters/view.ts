// A live view of an object: reads and writes reach it, and each of its functions is shown as another.
import { newProxy, ownKeys, setPrototype, sharedKey, Table, WeakTable } from '../core/platform/built-ins.js';
import { hasKey, setKey } from '../core/platform/keys.js';
import { isNativeAsync, mark } from '../core/style/marks.js';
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
export function holdersOf(source: object | null): object[] {
  return source && !isBuiltInRoot(source) ? [source, ...holdersOf(Object.getPrototypeOf(source))] : [];
}

function succeeds(change: () => unknown): boolean {
  try {
    return change() !== false;
  } catch {
    return false;
  }
}

/** What the view shows in place of `original`, for as long as the source has that. */
interface Shown {
  original: unknown;
  value: unknown;
  /** Set where a program has written or deleted it in the view alone. */
  isLocal?: true;
  isDeleted?: true;
}

/** Makes the view out of `base`, an empty object or the function that a call of the view runs. */
export function viewOf(source: object, base: object, present: (fn: Callable, key: Key) => Callable): object {
  const shown = new Table<Key, Shown>();
  const originals = new WeakTable<object, unknown>();
  let sweepAt = 0;
  const isOfBase = (key: Key): boolean =>
    typeof base === 'function' && /^(?:name|length|prototype|arguments|caller)$/.test(String(key));

  function findInSource(key: Key): PropertyDescriptor | undefined {
    const [holder] = holdersOf(source).filter((one) => hasKey(one, key));
    return holder && key !== 'constructor' ? Object.getOwnPropertyDescriptor(holder, key) : undefined;
  }

  function find(key: Key): PropertyDescriptor | undefined {
    const known = shown.get(key);
    if (!known?.isLocal || known.original !== (source as Keyed)[key]) return findInSource(key);
    return known.isDeleted ? undefined : { value: known.value, enumerable: true };
  }

  function keys(): Key[] {
    const all = new Table<Key, true>();
    for (const holder of holdersOf(source)) for (const key of ownKeys(holder)) all.set(key, true);
    shown.forEach(({ isLocal }, key) => isLocal && all.set(key, true));
    const listed: Key[] = [];
    all.forEach((_, key) => isOfBase(key) || (find(key) && listed.push(key)));
    return listed;
  }

  /** Forgets the methods that the source has lost, or one whose methods come and go would fill the memory. */
  function sweep(): void {
    shown.forEach(({ value, isLocal }, key) => {
      if (isLocal || findInSource(key)) return;
      shown.delete(key);
      originals.delete(value as Callable);
    });
    sweepAt = shown.size * 2 + 16;
  }

  function read(key: Key): unknown {
    const known = shown.get(key);
    if (!known && isOfBase(key)) return (base as Keyed)[key];
    const original = (source as Keyed)[key];
    if (known && known.original === original) return known.value;
    shown.delete(key);
    if (typeof original !== 'function' || !findInSource(key)) return original;
    const value = present(original as Callable, key);
    if (shown.size > sweepAt) sweep();
    originals.set(value, original);
    shown.set(key, { original, value });
    return value;
  }

  /** The source calls its own methods in their old style, so it keeps them. A handler such as `onError` is data. */
  const isMethod = (key: Key): boolean =>
    typeof findInSource(key)?.value === 'function' && !/^on(?:[A-Z]|[a-z]{3})/.test(String(key));

  /** A function that is written reads back as it is. What the source cannot take stays in the view, but its read-only data is read-only here too. */
  function change(key: Key, value: unknown, store: (value: unknown) => unknown): boolean {
    const isFunction = typeof value === 'function';
    const stored = isFunction ? (originals.get(value) ?? value) : value;
    const isRestored = stored !== value && isMethod(key) && stored === (source as Keyed)[key];
    // One async method in the place of another has the style that the source expects.
    const fitsSource =
      !isMethod(key) || (isFunction && isNativeAsync(stored) && isNativeAsync((source as Keyed)[key]));
    if (isRestored || (fitsSource && succeeds(() => store(stored)))) {
      if (isFunction && !isRestored) shown.set(key, { original: stored, value });
      else shown.delete(key);
    } else if (findInSource(key)?.set) store(stored);
    else if (!isFunction && findInSource(key) && typeof (source as Keyed)[key] !== 'function') return false;
    else shown.set(key, { original: (source as Keyed)[key], value, isLocal: true });
    return true;
  }

  const write = (key: Key, value: unknown): boolean =>
    change(key, value, (stored) => {
      // The namespace of an ES module, and a frozen object in sloppy code, refuse in silence.
      if (!findInSource(key)?.set && !Object.isExtensible(source) && !hasKey(source, key)) return false;
      setKey(source as Keyed, key, stored);
    });

  function remove(key: Key): true {
    shown.delete(key);
    if (isMethod(key) || !succeeds(() => delete (source as Keyed)[key]))
      shown.set(key, { original: (source as Keyed)[key], value: undefined, isLocal: true, isDeleted: true });
    return true;
  }

  /** Getters stay out of listings, so that copying or printing fires none. Those of a compiled module are exports. */
  function accessorFor(key: Key): PropertyDescriptor {
    const found = find(key)!;
    const isListed = 'value' in found || !!find('__esModule')?.value;
    return {
      get: () => read(key),
      set: (value) => write(key, value),
      enumerable:
        (typeof found.value === 'function' && typeof key === 'string') || (found.enumerable && isListed),
      configurable: true,
    };
  }

  function describe(key: Key): PropertyDescriptor | undefined {
    const found = find(key);
    if (!found || !('value' in found)) return found && accessorFor(key);
    return { value: read(key), writable: true, enumerable: accessorFor(key).enumerable, configurable: true };
  }

  function mirror(): object {
    for (const key of keys())
      if (!/^@@/.test(String(key))) Object.defineProperty(base, key, accessorFor(key));
    return base;
  }

  /** What a proxy cannot do, the view does as a plain object with the members that it has now. */
  function asPlainObject(): object {
    for (const trap of Object.keys(traps)) delete (traps as Keyed)[trap];
    return mirror();
  }

  const traps: ProxyHandler<object> = {
    get: (_, key) => read(key),
    set: (_, key, value, receiver) =>
      receiver === view
        ? write(key, value)
        : !!Object.defineProperty(receiver, key, {
            value,
            writable: true,
            enumerable: true,
            configurable: true,
          }),
    has: (_, key) => (shown.get(key)?.isLocal ? !!find(key) : key in source || isOfBase(key)),
    ownKeys: () => ownKeys(base).filter(isOfBase).concat(keys()),
    getOwnPropertyDescriptor: (_, key) =>
      isOfBase(key) ? Object.getOwnPropertyDescriptor(base, key) : describe(key),
    defineProperty(_, key, given) {
      if (given.configurable === false) return !!Object.defineProperty(asPlainObject(), key, given);
      return 'value' in given
        ? change(key, given.value, (value) => Object.defineProperty(source, key, { ...given, value }))
        : succeeds(() => Object.defineProperty(source, key, given));
    },
    deleteProperty: (_, key) => remove(key),
    getPrototypeOf: () =>
      typeof base === 'function' ? Function.prototype : (Object.getPrototypeOf(source) ?? Object.prototype),
    // Freezing the view fixes its members, and leaves the source as it is.
    preventExtensions: () => !!Object.preventExtensions(asPlainObject()),
    setPrototypeOf: (_, prototype) => !!setPrototype(asPlainObject(), prototype!),
  };
  const view: object | undefined = newProxy(base, traps);
  // An engine without Proxy gets the members that there are now.
  if (!view) return mirror();
  // Node prints a proxy's target.
  mark(base, sharedKey('nodejs.util.inspect.custom'), () => ({ ...view }));
  return view;
}
