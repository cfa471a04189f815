import { invoke } from '../core/call/call.js';
import { bothStyles, forwarded, wrapperOf } from '../core/call/finish.js';
import { oneOrMany } from '../core/call/outcome.js';
import { aCount, aDuration, aFunction, check, checkOptions, isOptions, type Rule } from '../core/check.js';
import { assign, Table } from '../core/platform/built-ins.js';
import { hasKey, setKey } from '../core/platform/keys.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import type {
  AnyFunction,
  ArgumentsOf,
  Dictionary,
  ResultOf,
  SomeFunction,
  Wrapper,
} from '../core/public-types.js';
import { now } from '../core/schedule/clock.js';
import { throwLater } from '../core/schedule/defer.js';
import { pacedDeferral } from '../core/schedule/pace.js';
import { takesCallback } from '../core/style/style.js';
import type { Awaitable, Callable, Keyed } from '../core/types.js';
import { keepStyle } from './apply.js';
import { CallsInFlight } from './in-flight.js';
import { structuralKeys } from './structural-key.js';
import type { ClassicMemoize, Memoized, MemoizeOptions, Unmemoize } from './types.js';

/** How a version keeps outcomes in the `memo` object that programs read and edit. */
export interface MemoFormat {
  create(): Keyed;
  /** What to keep of an outcome, if anything. */
  store(outcome: unknown[]): unknown[] | undefined;
  recall(stored: unknown[]): unknown[];
}

/** async 3 keeps the results of a success. */
export const resultsOnly: MemoFormat = {
  create: () => Object.create(null) as Keyed,
  store: ([error, ...results]) => (error ? undefined : results),
  recall: (results) => [null, ...results],
};

/** Earlier versions keep whole outcomes, errors too. */
export function wholeOutcomes(create: () => Keyed): MemoFormat {
  return { create, store: (outcome) => outcome, recall: (outcome) => outcome };
}

export function makeMemoize(policy: Policy, format: MemoFormat): ClassicMemoize {
  return function (given: SomeFunction, hasher?: SomeFunction) {
    const fn = given as Callable;
    policy.isAsync(fn, 0);
    const memo = format.create();
    const inFlight = new CallsInFlight(policy, fn);
    const defer = pacedDeferral(policy);
    const memoized = wrapperOf(policy, fn, (caller, args, done) => {
      const self = forwarded(policy, caller);
      const hash: unknown = hasher ? hasher.apply(self, args) : args[0];
      const key = typeof hash === 'symbol' ? hash : String(hash);
      if (hasKey(memo, key)) {
        const stored = memo[key] as unknown[];
        return void defer(() => done(...format.recall(stored)));
      }
      inFlight.join(key, self, args, done, (outcome, wasThrown) => {
        const stored = !wasThrown && format.store(outcome);
        if (stored) setKey(memo, key, stored);
      });
    });
    return assign(memoized, { memo: memo as Dictionary<unknown[]>, unmemoized: fn });
  };
}

export function makeUnmemoize(policy: Policy): Unmemoize {
  return function (memoized: SomeFunction | { unmemoized: SomeFunction }) {
    const fn = ((memoized as { unmemoized?: SomeFunction }).unmemoized || memoized) as Callable;
    const awaited = bothStyles(defaultPolicy, (self, args, done) =>
      invoke(defaultPolicy, fn, self, args, done),
    );
    const unmemoized: Callable = function (...args) {
      const lacksCallback = typeof args[args.length - 1] !== 'function' && takesCallback(fn, args.length);
      return (lacksCallback && policy.returnsPromises ? awaited : fn).apply(forwarded(policy, this), args);
    };
    return policy.detectsStyle ? keepStyle(unmemoized, fn) : unmemoized;
  };
}

const memoizeByHash = makeMemoize(defaultPolicy, resultsOnly);

const sharingRules: Record<string, Rule> = {
  key: aFunction,
  context: ['true, false or an object', (value) => typeof value === 'boolean' || Object(value) === value],
};

/** Results by key, least recently used first. They expire without a timer, so nothing holds the process open. */
class Cache {
  private readonly entries = new Table<string, { outcome: unknown[]; expires: number }>();

  private sweepAt = 64;

  constructor(
    private readonly ttlOf: (result: unknown) => number,
    private readonly maxSize: number,
  ) {}

  get(key: string): unknown[] | undefined {
    const entry = this.entries.get(key);
    this.entries.delete(key);
    if (!entry || entry.expires <= now()) return undefined;
    this.entries.set(key, entry);
    return entry.outcome;
  }

  set(key: string, outcome: unknown[]): void {
    const { entries } = this;
    const time = now();
    const ttl = this.ttlOf(oneOrMany(outcome.slice(1)));
    if (!ttl) return;
    entries.set(key, { outcome, expires: time + ttl });
    if (entries.size > this.maxSize) entries.delete(entries.keys().next().value!);
    if (entries.size < this.sweepAt) return;
    entries.forEach(({ expires }, expired) => expires <= time && entries.delete(expired));
    this.sweepAt = entries.size * 2 + 64;
  }

  clear(): void {
    this.entries.clear();
  }
}

/** A function that fails to give a time costs the result its place, and its callers nothing. */
function checkedTtl(ttlOf: (result: unknown) => number, result: unknown): number {
  try {
    const ttl = ttlOf(result);
    if (typeof ttl === 'number' && ttl <= 0) return 0;
    check('memoize', 'what option ttl gives', ttl, aDuration);
    return ttl;
  } catch (thrown) {
    throwLater(thrown);
    return 0;
  }
}

function share(inFlight: CallsInFlight, { key, context }: MemoizeOptions, cache?: Cache): Awaitable {
  const keyOf = structuralKeys();
  const defer = pacedDeferral(defaultPolicy);
  return wrapperOf(defaultPolicy, inFlight.fn, (caller, args, done) => {
    const self = context && context !== true ? context : caller;
    const id = keyOf(key ? key.apply(self, args) : args);
    const known = cache?.get(id);
    if (known) return defer(() => done(...known));
    inFlight.join(id, self, args, done, (outcome) => outcome[0] || cache?.set(id, outcome));
  });
}

/**
 * Caches the results of `fn`. Calls with the same key also share a run that is in flight. Errors are not
 * cached.
 * @param hasher Computes the key from the arguments. By default, the key is the first argument as a string.
 * @param options {@link MemoizeOptions}, in place of `hasher`. With options, all arguments are compared by
 * structure.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * let calls = 0;
 * const find = async.memoize(async (query) => ++calls, { ttl: 60_000, maxSize: 100 });
 * [await find({ id: 1 }), await find({ id: 1 }), await find({ id: '1' })]; // => [1, 1, 2]
 * @example
 * let calls = 0;
 * const load = async.memoize((id, callback) => callback(++calls < 2 ? new Error('offline') : null, id));
 * await load(7).catch(() => load(7)); // => 7
 */
export function memoize<Fn extends AnyFunction>(
  fn: Fn,
  options: MemoizeOptions<ArgumentsOf<Fn>, ResultOf<Fn>> & { call?: never },
): Memoized<Fn> & { clear(): void };
export function memoize<Fn extends AnyFunction>(
  fn: Fn,
  hasher?: (...args: ArgumentsOf<Fn>) => unknown,
): Memoized<Fn> & { memo: Dictionary<unknown[]> };
export function memoize(fn: SomeFunction, hasher?: SomeFunction): SomeFunction;
export function memoize(
  fn: SomeFunction,
  second: SomeFunction | MemoizeOptions | undefined = undefined,
): SomeFunction {
  if (!isOptions(second)) return memoizeByHash(fn, second as SomeFunction | undefined);
  check('memoize', 'fn', fn, aFunction);
  const options = checkOptions<MemoizeOptions>('memoize', second, {
    ...sharingRules,
    ttl: [
      'a number of milliseconds, 0 or more, or a function',
      (ttl) => aDuration[1](ttl) || aFunction[1](ttl),
      RangeError,
    ],
    maxSize: aCount,
  });
  const { ttl = Infinity, maxSize = Infinity } = options;
  const cache = new Cache((result) => (typeof ttl === 'function' ? checkedTtl(ttl, result) : ttl), maxSize);
  const inFlight = new CallsInFlight(defaultPolicy, fn as Callable);
  const clear = (): void => {
    cache.clear();
    inFlight.disown();
  };
  return assign(share(inFlight, options, cache), { unmemoized: fn, clear });
}

/**
 * Undoes `memoize`.
 * @param fn A function that `memoize` returned.
 * @returns A function that calls the original.
 * @example
 * let calls = 0;
 * const count = async.memoize(async () => ++calls);
 * [await count(), await count(), await async.unmemoize(count)()]; // => [1, 1, 2]
 */
export const unmemoize: Unmemoize = makeUnmemoize(defaultPolicy);

/**
 * Lets calls with the same arguments share one run of `fn` while it is in flight. Nothing is kept after that.
 * @param options `key` computes the key from the arguments. By default, all arguments are compared by
 * structure.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * let calls = 0;
 * const load = async.dedupe(async (id) => ++calls);
 * [await Promise.all([load(1), load(1)]), await load(1)]; // => [[1, 1], 2]
 */
export function dedupe<Fn extends AnyFunction>(
  fn: Fn,
  options?: Pick<MemoizeOptions<ArgumentsOf<Fn>>, 'key' | 'context'>,
): Wrapper<Fn> {
  check('dedupe', 'fn', fn, aFunction);
  return share(
    new CallsInFlight(defaultPolicy, fn as unknown as Callable),
    checkOptions('dedupe', options as MemoizeOptions, sharingRules),
  );
}
