import { deliver } from '../../core/call/call.js';
import { bothStyles, finish } from '../../core/call/finish.js';
import { aBoolean, check, checkOptions, type Rule } from '../../core/check.js';
import { isPlainObject, setKey } from '../../core/platform/keys.js';
import { defaultPolicy } from '../../core/policy.js';
import type { OnResult, SomeFunction } from '../../core/public-types.js';
import type { CallPromise, Keyed } from '../../core/types.js';
import type { Path, Props, Stage } from './types.js';

/** A container on the way down from the root. */
interface Trail {
  container: object;
  key?: string;
  above?: Trail;
}

function pathOf(trail: Trail | undefined): string {
  const keys = [];
  for (; trail?.above; trail = trail.above) keys.push(trail.key);
  return keys.reverse().join('.');
}

/** Gives a copy of a container in which each value is what `resolve` promises for it. */
export async function resolveEntries(
  container: object,
  resolve: (value: unknown, key: string) => unknown,
): Promise<object> {
  const entries = Object.entries(container);
  const values = await Promise.all(entries.map(([key, value]) => resolve(value, key)));
  const copy = Array.isArray(container) ? new Array<unknown>(container.length) : {};
  entries.forEach(([key], index) => setKey(copy as Keyed, key, values[index]));
  return copy;
}

function resolveDeep(trail: Trail, seen: Set<object>): Promise<object> {
  const { container } = trail;
  // Only a container met before can be its own ancestor, which spares most the walk up.
  for (let step = seen.has(container) ? trail.above : undefined; step; step = step.above) {
    if (step.container === container)
      throw new TypeError(`props: the object contains itself at ${pathOf(trail)}`);
  }
  seen.add(container);
  return resolveEntries(container, async (given, key) => {
    const value: unknown = await given;
    return Array.isArray(value) || isPlainObject(value)
      ? resolveDeep({ container: value, key, above: trail }, seen)
      : value;
  });
}

async function resolveProps(given: unknown, options: { deep?: boolean } | undefined): Promise<object> {
  const { deep } = checkOptions('props', options, { deep: aBoolean });
  const container = (await given) as object;
  if (deep && !/^\[object (Object|Array)\]$/.test(Object.prototype.toString.call(container)))
    return container;
  check('props', 'source', container, ['an object', (value) => typeof value === 'object' && value]);
  return deep ? resolveDeep({ container }, new Set()) : resolveEntries(container, (value) => value);
}

/**
 * Resolves the promises in an object.
 * @param source An object, or a promise of one. With `deep`, any value.
 * @param options `{ deep: true }` also resolves those in nested plain objects and arrays.
 * @returns A copy with the resolved values.
 * @example
 * await fp.props({ user: { name: Promise.resolve('Ada') } }, { deep: true }); // => { user: { name: 'Ada' } }
 */
export const props: Props = bothStyles(defaultPolicy, (_self, [source, options], done) =>
  deliver(resolveProps(source, options as object), done),
);

const aPath: Rule = [
  'a string, a number or an array of keys',
  (value) => Array.isArray(value) || /^(string|number)$/.test(typeof value),
];

async function follow(keys: readonly PropertyKey[], fallback: unknown, source: unknown): Promise<unknown> {
  let value = await source;
  for (const key of keys) {
    // What every object inherits is not data.
    const isInherited = key in Object.prototype && !Object.prototype.hasOwnProperty.call(Object(value), key);
    value = isInherited ? undefined : await (value as Keyed | undefined)?.[key];
  }
  return value === undefined ? fallback : value;
}

/**
 * Reads a nested property, and awaits each promise on the way.
 * @param path A path such as `'users[0].name'` or `['users', 0, 'name']`.
 * @param fallback The result where the path leads to `undefined`.
 * @param source The object to read. Without it, a function that takes the object is returned.
 * @returns The value at that path.
 * @example
 * await fp.get('users[0].name', 'nobody')({ users: Promise.resolve([{ name: 'Ada' }]) }); // => 'Ada'
 */
export function get<Value = unknown>(path: Path, fallback?: Value): Stage<[source: unknown], Value>;
export function get<Value = unknown>(
  path: Path,
  fallback: Value | undefined,
  source: unknown,
): Promise<Value>;
export function get<Value = unknown>(
  path: Path,
  fallback: Value | undefined,
  source: unknown,
  callback: OnResult<Value>,
): void;
export function get(...args: [Path, ...unknown[]]): SomeFunction | Promise<unknown> {
  const [path, fallback, ...data] = args;
  check('get', 'path', path, aPath);
  const keys = typeof path === 'object' ? path : (String(path).match(/[^.[\]]+/g) ?? []);
  const read = (...[source, callback]: unknown[]): CallPromise =>
    finish(defaultPolicy, callback, (done) => deliver(follow(keys, fallback, source), done));
  return data.length ? read(...data) : read;
}
