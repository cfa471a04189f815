import { isThenable } from '../../core/call/call.js';
import { hasKey } from '../../core/platform/keys.js';
import { isNativeAsync, isPromisified, PROMISIFIED } from '../../core/style/marks.js';
import type { Callable } from '../../core/types.js';
import { beginTask, cancel, current, endTask, type Call } from './calls.js';
import { isTruthTest, takesTruth } from './findings.js';
import { framesAbove, isOwn } from './sites.js';
import { shortened } from './text.js';

export interface Watch {
  /** The call that the function is working for. */
  call(): Call;
  /** Told the arguments at each start. Gives what says, if need be, which task this is. */
  label(args: unknown[]): () => string;
  ended?(error: unknown, call: Call): void;
  /** A loop's test may return its result. */
  mayReturn?: boolean;
}

/** The functions behind the stand-ins that `watchTask` makes. */
export const originals = new WeakMap<object, Callable>();

function explainSecondCall(thrown: unknown, first: NodeJS.CallSite[]): void {
  if (
    !(thrown instanceof Error) ||
    thrown.message !== 'Callback was already called.' ||
    'firstCall' in thrown
  )
    return;
  const firstCall = first
    .filter((frame) => !isOwn(frame))
    .map((frame) => `    at ${String(frame)}`)
    .join('\n');
  Object.defineProperty(thrown, 'firstCall', { value: firstCall });
  thrown.stack += `\nThe first call came from:\n${firstCall}`;
}

function runWatched(fn: Callable, self: unknown, args: unknown[], watch: Watch): unknown {
  const call = watch.call();
  const { site } = call;
  // In v0 and v1, an async function gets a callback if it declares one, and the tasks of auto and retry get it first.
  const at = site.major <= 1 && /^(auto|retry)$/.test(site.name) ? 0 : args.length - 1;
  const isAsync = site.isExact
    ? site.major > 1 && isNativeAsync(fn)
    : isPromisified(fn) || (isNativeAsync(fn) && (site.major > 1 || fn.length <= at));
  const hasCallback = typeof args[at] === 'function' && !isAsync;
  const label = watch.label(hasCallback ? args.slice(0, at) : args);
  const task = beginTask(call, () => `${label()}${fn.name ? ` in ${shortened(fn.name)}()` : ''}`);
  let firstCall: NodeJS.CallSite[] | undefined;
  let ended = false;
  let hasReturned = false;
  if (call.hadSyncCallback && site.major === 1 && /series$|^reduce/i.test(site.name))
    site.findings.add('sync-step');

  function end(error: unknown): void {
    if (ended) return;
    ended = true;
    endTask(task);
    watch.ended?.(error, call);
  }

  if (hasCallback) {
    const callback = args[at] as Callable;
    args[at] = function watchedCallback(this: unknown, ...outcome: unknown[]) {
      const first = firstCall;
      const error = isTruthTest(site.name, site.major) ? null : outcome[0];
      firstCall ??= framesAbove(watchedCallback, 3);
      end(error);
      if (!hasReturned && !error) call.hadSyncCallback = true;
      if (call.hadSyncCallback && site.major <= 1 && site.name === 'waterfall')
        site.findings.add('sync-step');
      const isBareTruth = site.major === 3 && takesTruth(site.name) && typeof error === 'boolean';
      if (isBareTruth) site.findings.add('truth-test');
      if (error === false && site.major < 3) site.findings.add('false-error');
      else if (error === false && !/^race|[qQ]ueue$|^cargo/.test(site.name)) {
        if (!isBareTruth) site.findings.add('false-cancels');
        cancel(call);
      }
      try {
        const returned = callback.apply(this, outcome);
        if (first && site.major <= 1) site.findings.add('called-twice');
        return returned;
      } catch (thrown) {
        if (first) explainSecondCall(thrown, first);
        throw thrown;
      }
    };
  }

  let returned;
  try {
    returned = current.run(task, () => fn.apply(self, args));
  } catch (thrown) {
    end(thrown);
    throw thrown;
  }
  hasReturned = true;
  const declaresNone = !hasCallback || fn.length <= at;
  const isFollowed = site.isExact ? isAsync : declaresNone;
  task.returnedPromise = !isFollowed && isThenable(returned);
  if (isFollowed && isThenable(returned)) {
    const promise = Promise.resolve(returned);
    promise.then(
      () => end(null),
      (reason) => end(reason || true),
    );
    return promise;
  }
  if (
    !hasCallback ||
    (watch.mayReturn &&
      !site.isExact &&
      declaresNone &&
      !ended &&
      (typeof returned === 'boolean' || /^[\w\s$]*\(\s*\)/.test(String(fn))))
  ) {
    end(null);
  }
  return returned;
}

/** Gives a stand-in for a user's function, with its name, length, style and source. */
export function watchTask(fn: unknown, watch: Watch): unknown {
  if (typeof fn !== 'function') return fn;
  const standIn: Callable = new Proxy(fn as Callable, {
    apply: (target, self, args: unknown[]) => runWatched(target, self, args, watch),
    get(target, key) {
      if (key === PROMISIFIED && isPromisified(target)) return standIn;
      return key === 'toString' ? () => String(target) : Reflect.get(target, key);
    },
  });
  originals.set(standIn, fn as Callable);
  return standIn;
}

/** Gives a stand-in for a collection of tasks, which stays as live as the collection is. */
export function watchTasks(tasks: unknown, major: number, watchAt: (key: string) => Watch): unknown {
  if (typeof tasks !== 'object' || !tasks) return tasks;
  const source = tasks as Iterable<unknown> & AsyncIterable<unknown> & ArrayLike<unknown>;
  let count = 0;
  if (typeof source.length !== 'number') {
    if (major === 3 && source[Symbol.asyncIterator]) {
      return (async function* () {
        for await (const task of source) yield watchTask(task, watchAt(String(count++)));
      })();
    }
    if (major > 1 && source[Symbol.iterator]) {
      const watched = (function* () {
        for (const task of source) yield watchTask(task, watchAt(String(count++)));
      })();
      return Object.assign(watched, { size: (tasks as Set<unknown>).size });
    }
  }
  // A proxy may not answer for a frozen object with anything but its own values.
  const target = Object.isFrozen(tasks) ? (Array.isArray(tasks) ? [...tasks] : { ...tasks }) : tasks;
  return new Proxy(target, {
    get(holder, key) {
      const value: unknown = Reflect.get(holder, key);
      return typeof key === 'string' && hasKey(holder, key) ? watchTask(value, watchAt(key)) : value;
    },
  });
}
