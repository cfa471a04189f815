// Watches the functions that run tasks and end with one outcome.
import { signatureOf } from '../../compat/signatures.js';
import { isArrayLike } from '../../core/iterate/collection.js';
import { hasKey, mapObject } from '../../core/platform/keys.js';
import { nextTurn } from '../../core/schedule/pace.js';
import { sourceOf } from '../../core/style/source-text.js';
import type { Callable, Keyed } from '../../core/types.js';
import { beginCall, endCall, isSettled, track, type Call } from './calls.js';
import type { Site } from './sites.js';
import { watchTask, watchTasks, type Watch } from './tasks.js';
import { shortened, shown } from './text.js';

/** Replaces the user's functions among the arguments with stand-ins. Gives the first place where a callback may be. */
type Instrument = (args: unknown[], watch: Watcher, site: Site, call: Call) => number;
type Watcher = (label: Watch['label'], more?: Partial<Watch>) => Watch;

const keyText = (key: string): string => (/^\d+$/.test(key) ? key : shown(key));
const fixed =
  (text: string): Watch['label'] =>
  () =>
  () =>
    text;

/** Labels the calls of one function by their number. */
function counting(noun: string): Watch['label'] {
  let calls = 0;
  return () => {
    const count = ++calls;
    return () => `${noun} ${count}`;
  };
}

function overItems(iterateeAt: (args: unknown[]) => number, itemAt = 0): Instrument {
  return (args, watch, { name, major }) => {
    const at = iterateeAt(args);
    const items = args[0] as Keyed;
    const hasKeys =
      typeof items === 'object' &&
      items &&
      !isArrayLike(items) &&
      (major <= 1 || !(items[Symbol.iterator] || items[Symbol.asyncIterator]));
    const keys = hasKeys ? Object.keys(items) : undefined;
    let started = 0;
    const label: Watch['label'] = (given) => {
      const count = started++;
      const index = name === 'reduceRight' && isArrayLike(items) ? items.length - 1 - count : count;
      return () => `item ${keys ? keyText(keys[index]) : index} (${shown(given[itemAt])})`;
    };
    args[at] = watchTask(args[at], watch(label));
    return at + 1;
  };
}

function overTasks(callbackAt: number): Instrument {
  return (args, watch, { name, major }) => {
    const noun = name === 'waterfall' ? 'step' : 'task';
    args[0] = watchTasks(args[0], major, (key) => watch(() => () => `${noun} ${keyText(key)}`));
    return callbackAt;
  };
}

const overGraph: Instrument = (args, watch, { name: caller }, call) => {
  if (typeof args[0] !== 'object' || !args[0]) return 1;
  const needs = new Map<string, unknown[]>();
  const succeeded = new Set<unknown>();
  args[0] = mapObject(args[0], (definition, name) => {
    const parts: unknown[] = Array.isArray(definition) ? [...definition] : [definition];
    const task = parts.pop();
    const injected = caller === 'autoInject' && !parts.length && sourceOf(task as Callable).parameters;
    needs.set(name, injected ? injected.map((parameter) => parameter.name) : parts);
    const label: Watch['label'] = () => (needs.delete(name), () => `task ${shown(name)}`);
    const standIn = watchTask(task, watch(label, { ended: (error) => error || succeeded.add(name) }));
    return Array.isArray(definition) ? [...parts, standIn] : standIn;
  });
  const known = args[0] as Keyed;
  call.details = () => {
    const blocked = [...needs].map(([name, all]) => {
      const missing = all.filter((need) => hasKey(known, need as string) && !succeeded.has(need));
      return `${shown(name)} (needs ${missing.length ? shortened(missing.map(shown).join(', ')) : 'a free place'})`;
    });
    return blocked.length
      ? `blocked: ${blocked.slice(0, 10).join(', ')}${blocked.length > 10 ? ` and ${blocked.length - 10} more` : ''}`
      : undefined;
  };
  return 1;
};

const overLoop =
  (testAt: number, bodyAt: number): Instrument =>
  (args, watch, { name, major }) => {
    // A test that only returns its result cannot hang.
    if (major === 3 || /during/i.test(name))
      args[testAt] = watchTask(args[testAt], watch(fixed('the test'), { mayReturn: true }));
    args[bodyAt] = watchTask(args[bodyAt], watch(counting('round')));
    return 2;
  };

/** For the functions whose one task is their first argument that is a function. */
function overOneTask(noun?: string): Instrument {
  return (args, watch, { name }) => {
    const at = /^(retry|repeat)$/.test(name) && typeof args[0] !== 'function' ? 1 : 0;
    args[at] = watchTask(args[at], watch(noun ? counting(noun) : fixed('the task')));
    return at + 1;
  };
}

const OTHER_FLOWS: [RegExp, Instrument][] = [
  [/^transform$/, overItems((args) => (args.length < 4 && typeof args[1] === 'function' ? 1 : 2), 1)],
  [/^auto/, overGraph],
  [/^(forever|repeat|waitFor)$/, overOneTask('round')],
  [/^retry$/, overOneTask('attempt')],
  [/^(withTimeout|settle|timed)$/, overOneTask()],
  [/^(sleep|readAll)$/, () => 1],
];

function instrumentOf(name: string): Instrument | undefined {
  const other = OTHER_FLOWS.find(([pattern]) => pattern.test(name))?.[1];
  const parameters = signatureOf(name)?.parameters;
  if (other || !parameters) return other;
  if (parameters.includes('test')) return overLoop(parameters.indexOf('test'), parameters.indexOf('body'));
  if (parameters.includes('tasks')) return overTasks(parameters.length);
  return overItems(() => parameters.indexOf('iteratee'), Number(parameters.includes('memo')));
}

/** Notes how a call that gave `promise` is used. Before v3 that may be not at all. */
function noteStyle(site: Site, promise: unknown): void {
  if (site.major === 3) site.awaited = true;
  else {
    site.awaited ||= !!site.promise?.observed;
    site.promise = promise as Site['promise'];
  }
}

export function watchFlow(
  name: string,
): ((run: Callable, args: unknown[], site: Site) => unknown) | undefined {
  const instrument = instrumentOf(name);
  if (!instrument) return undefined;
  return (run, args, site) => {
    const call = beginCall(site);
    let result: Site['promise'];
    let hasCallback = false;
    let hasFailed = false;
    const noteFailure = (): void => {
      hasFailed = true;
      if (!hasCallback && site.major < 3)
        nextTurn(() => result?.observed || site.findings.add('unheard-error'));
    };
    const watch: Watcher = (label, more) => ({
      ...more,
      label,
      // One that does not tell its end may have been taken for over between two tasks.
      call: () => (hasCallback || result ? call : track(call)),
      ended(error) {
        more?.ended?.(error, call);
        if (error && !/^(retry|tryEach)$/.test(name)) noteFailure();
      },
    });
    const from = instrument(args, watch, site, call);
    const at = args.findIndex((arg, index) => index >= from && typeof arg === 'function');
    if (at >= 0) {
      const callback = args[at] as Callable;
      hasCallback = site.byCallback = true;
      args[at] = function (this: unknown, ...outcome: unknown[]) {
        endCall(call);
        return callback.apply(this, outcome);
      };
    }
    try {
      result = run(...args) as Site['promise'];
    } catch (thrown) {
      endCall(call);
      throw thrown;
    }
    if (typeof result === 'function') {
      // The `retry` of v0 or v1 has given a task, and runs nothing now.
      site.findings.add('retry-task');
      site.byCallback = true;
      endCall(call);
    } else if (!hasCallback) {
      // The exact entry points before v3 return no promise.
      call.isOver = () => (result ? isSettled(result) : hasFailed || !(call.tasks.size || call.details?.()));
      noteStyle(site, result);
    }
    return result;
  };
}
