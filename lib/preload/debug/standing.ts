// Watches what outlives the call that made it: queues, and the functions that wrappers give.

import { hasKey } from '../../core/platform/keys.js';
import { isNativeAsync } from '../../core/style/marks.js';
import type { Callable, Keyed } from '../../core/types.js';
import { beginCall, endCall, now, track, type Call } from './calls.js';
import { calledByLibrary, siteOf, type Site } from './sites.js';
import { originals, watchTask, watchTasks, type Watch } from './tasks.js';
import { shown } from './text.js';

type Watching = (run: Callable, args: unknown[], site: Site) => unknown;
type Queue = Keyed & { length(): number; running(): number; paused: boolean };

/** The `error` handler that each queue was made with, which tells nobody. */
const handlersAtFirst = new WeakMap<Queue, unknown>();

/** Notes where `q.tasks` is read or assigned. */
function watchTasksOf(queue: Queue, major: number): void {
  let holder: object | null = queue;
  while (holder && !hasKey(holder, 'tasks')) holder = Object.getPrototypeOf(holder) as object | null;
  if (!holder) return;
  const original = Object.getOwnPropertyDescriptor(holder, 'tasks')!;
  function get(): unknown {
    siteOf(get, 'queue.tasks', major).findings.add('queue-tasks');
    return original.get ? original.get.call(queue) : original.value;
  }
  function set(value: unknown): void {
    if (!calledByLibrary(set)) siteOf(set, 'queue.tasks', major).findings.add('queue-tasks');
    if (original.set) original.set.call(queue, value);
    else original.value = value;
  }
  Object.defineProperty(queue, 'tasks', { get, set, enumerable: original.enumerable, configurable: true });
}

/** A push before v3 never raises an unhandled rejection, so a handler on its promise hides nothing. */
function watchQuietly(promise: Promise<unknown>, site: Site, queue: Queue): void {
  let awaited = false;
  const { then } = promise;
  void promise.catch(
    () =>
      awaited ||
      (queue.error && queue.error !== handlersAtFirst.get(queue)) ||
      site.findings.add('unheard-error'),
  );
  function watchedThen(...handlers: []): unknown {
    if (!calledByLibrary(watchedThen)) awaited = site.awaited = true;
    return then.apply(promise, handlers);
  }
  // With no constructor of its own, `await` too goes through `then`.
  Object.defineProperties(promise, { constructor: { value: undefined }, then: { value: watchedThen } });
}

function watchAdding(queue: Queue, key: string, call: Call): void {
  const add = queue[key] as Callable | undefined;
  if (!add) return;
  queue[key] = function watched(...args: unknown[]) {
    const site = siteOf(watched, `${call.site.name}.${key}`, call.site.major);
    const hasCallback = args.length > 1 && typeof args[args.length - 1] === 'function';
    if (hasCallback) site.byCallback = true;
    else if (site.major === 3) site.awaited = true;
    const result = add(...args);
    if (site.major < 3 && result instanceof Promise) watchQuietly(result, site, queue);
    track(call);
    return result;
  };
}

const watchQueue: Watching = (run, [worker, ...settings], site) => {
  const call: Call = { site, parent: undefined, tasks: new Set() };
  const standIn = watchTask(worker, {
    call: () => track(call),
    label:
      ([task]) =>
      () =>
        `task (${shown(task)})`,
  });
  const queue = run(standIn, ...settings) as Queue;
  handlersAtFirst.set(queue, queue.error);
  call.isOver = () => !queue.running() && !queue.length();
  call.details = () =>
    `${+queue.running()} running, ${queue.length()} waiting${queue.paused ? ', paused' : ''}`;
  for (const key of ['push', 'pushAsync', 'unshift', 'unshiftAsync']) watchAdding(queue, key, call);
  watchTasksOf(queue, site.major);
  noteWorker(site, worker);
  return queue;
};

function noteWorker(site: Site, fn: unknown): void {
  if (typeof fn !== 'function') return;
  if (isNativeAsync(fn)) site.awaited = true;
  else site.byCallback = true;
}

/** Each call of a wrapped function is a call of its own, placed at the line that made the wrapper. */
function passing(site: Site, label: Watch['label']): Watch {
  return {
    label,
    call: () => beginCall(site),
    ended(error, call) {
      if (error && site.name === 'memoize' && site.major < 3) site.findings.add('memoized-error');
      if (error !== false) endCall(call);
    },
  };
}

const withArguments: Watch['label'] = (args) => () =>
  `the call with (${args.slice(0, 3).map(shown).join(', ')})`;

/** A call that has timed out has an outcome, whatever its function does. Timers round, and so may be a little early. */
function expiring(call: Call, ms: number): Call {
  const deadline = now() + ms - 2;
  return Object.assign(call, { isOver: () => now() >= deadline });
}

const watchWrapper: Watching = (run, args, site) => {
  const at = site.name === 'retryable' && args[1] ? 1 : site.name === 'mapStream' ? 2 : 0;
  const fn = args[at];
  noteWorker(site, fn);
  const watch = passing(site, withArguments);
  if (site.name === 'timeout') watch.call = () => expiring(beginCall(site), Number(args[1]));
  args[at] = watchTask(fn, watch);
  const wrapper = run(...args) as Keyed;
  if (wrapper.unmemoized) wrapper.unmemoized = fn;
  return originals.get(wrapper) ?? wrapper;
};

const watchChain: Watching = (run, steps, site) => {
  for (const step of steps) noteWorker(site, step);
  return run(
    ...steps.map((step, index) =>
      watchTask(
        step,
        passing(site, () => () => `function ${index}`),
      ),
    ),
  );
};

const watchApplyEach: Watching = (run, [functions, ...args], site) => {
  site.byCallback = true;
  return run(
    watchTasks(functions, site.major, (key) => passing(site, () => () => `function ${key}`)),
    ...args,
  );
};

const STANDING: [RegExp, Watching][] = [
  [/^(queue|priorityQueue|cargo|cargoQueue)$/, watchQueue],
  [
    /^(memoize|timeout|reflect|ensureAsync|retryable|mapStream|limit|rateLimit|debounce|throttle|once|restrict|delay|negate|dedupe)$/,
    watchWrapper,
  ],
  [/^(seq|compose)$/, watchChain],
  [/^applyEach/, watchApplyEach],
];

export function watchStanding(name: string): Watching | undefined {
  return STANDING.find(([pattern]) => pattern.test(name))?.[1];
}
