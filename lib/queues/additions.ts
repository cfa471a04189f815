// What the queues of the main entry have beyond those of async 3.
import { assign } from '../core/platform/built-ins.js';
import { aFunction, aLimit, anything, aSignal, checkEach, isOptions } from '../core/check.js';
import { finish } from '../core/call/finish.js';
import { modern } from '../core/policy.js';
import { SCHEDULER } from './controls.js';
import { checkKeyed, type Limits } from './lanes.js';
import { applyOptions, queueRules, type OptionHooks } from './options.js';
import type { Queue } from './queue-object.js';
import type { CargoOptions, TaskOptions } from './types.js';
import { checkRate } from './window.js';

type Options = CargoOptions & Limits;

/** Reads the second argument of `queue` and `priorityQueue`: the concurrency, or an object of options. */
export function readSetting(name: string, setting: unknown): [concurrency: unknown, options?: Options] {
  if (!isOptions(setting)) return [setting];
  const rules = { key: aFunction, perKey: aLimit, rate: anything, ratePerKey: anything, weight: aFunction };
  const options: Options = checkEach(name, setting, { ...queueRules, ...rules });
  checkKeyed(name, options);
  checkRate(name, 'rate', options.rate);
  checkRate(name, 'ratePerKey', options.ratePerKey);
  if (options.weight && !options.rate && !options.ratePerKey)
    throw new TypeError(`${name}: option weight needs rate or ratePerKey`);
  return [options.concurrency ?? (options.perKey && Infinity), options];
}

/** Gives a queue its additions. Returns the function that gives its hooks, which are made when first needed. */
export function addAdditions(name: string, queue: Queue, options: Options | undefined): () => OptionHooks {
  const scheduler = queue[SCHEDULER];
  const hooks = (): OptionHooks =>
    (scheduler.hooks ??= applyOptions(name, scheduler, options ?? {})) as OptionHooks;
  if (options) hooks();
  scheduler.readSignal = (given) => {
    hooks();
    return checkEach(name, given as TaskOptions, { signal: aSignal }).signal;
  };
  assign(queue, {
    ready: (callback: unknown) => finish(modern, callback, hooks().ready),
    onIdle: (callback: unknown) => finish(modern, callback, hooks().onIdle),
    close(callback: unknown) {
      hooks().close();
      return finish(modern, callback, hooks().onIdle);
    },
  });
  return hooks;
}
