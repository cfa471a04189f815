// What the queues of the main entry have beyond those of async 3.
import { finish } from '../../core/call/finish.js';
import {
  aCount,
  aFunction,
  aLimit,
  anything,
  aSignal,
  checkEach,
  isOptions,
  type Rule,
} from '../../core/check.js';
import { assign } from '../../core/platform/built-ins.js';
import { defaultPolicy } from '../../core/policy.js';
import type { CallPromise, UserFunction } from '../../core/types.js';
import type { Plan } from '../../flow/retry-plan.js';
import { defaultPlan } from '../../flow/retry-plan.js';
import { SCHEDULER } from '../controls.js';
import { LanedTasks } from '../limits/laned-tasks.js';
import { checkKeyed, type Limits, type RateName } from '../limits/lanes.js';
import { checkRate, type Rate } from '../limits/window.js';
import { Queue } from '../queue-object.js';
import type { CargoOptions, QueueOptions, TaskOptions } from '../types.js';
import { applyOptions, queueRules, type OptionHooks } from './hooks.js';

type Options = CargoOptions & Limits;

export interface Setting {
  concurrency: number | undefined;
  options?: Options | undefined;
  retry?: Plan | undefined;
}

const aRetry: Rule = ['a number of attempts, or an object', (value) => isOptions(value) || aCount[1](value)];

/** Reads the second argument of `queue` and `priorityQueue`: the concurrency, or an object of options. */
export function readSetting(name: string, setting: number | QueueOptions | undefined): Setting {
  if (!isOptions(setting)) return { concurrency: setting as number | undefined };
  const rules = { key: aFunction, perKey: aLimit, rate: anything, ratePerKey: anything, weight: aFunction };
  const options: Options = checkEach(name, setting, { ...queueRules, ...rules, retry: aRetry });
  const retry = setting.retry ? defaultPlan(name, setting.retry) : undefined;
  checkKeyed(name, options);
  checkRate(name, 'rate', options.rate);
  checkRate(name, 'ratePerKey', options.ratePerKey);
  if (options.weight && !options.rate && !options.ratePerKey)
    throw new TypeError(`${name}: option weight needs rate or ratePerKey`);
  if (options.signal && retry?.signal && retry.signal !== options.signal)
    throw new TypeError(`${name}: options signal and retry.signal must be the same`);
  return { concurrency: options.concurrency ?? (options.perKey && Infinity), options, retry };
}

export const hooksOf = (queue: Queue): OptionHooks => queue[SCHEDULER].useHooks!() as OptionHooks;

const limitsOf = (queue: Queue): Limits => (queue._tasks as Partial<LanedTasks>).lanes?.limits ?? {};

function assignRate(queue: Queue, name: RateName, value: Rate | undefined): void {
  const limits = limitsOf(queue);
  const takesRate = name === 'rate' ? !queue[SCHEDULER].waiting.singles : limits.key;
  if (limits[name] || (takesRate && value?.count && 'per' in value)) {
    hooksOf(queue).useLanes().lanes.setRate(name, value);
    queue[SCHEDULER].schedule();
  } else if (value !== undefined) {
    // Programs written for async may keep data of their own under this name.
    Object.defineProperty(queue, name, { value, writable: true, enumerable: true, configurable: true });
  }
}

/**
 * A queue whose rates take effect as soon as they are assigned. A cargo has no rates. It is of this class too, because
 * one more shape of queue slows the scheduler by a fifth.
 */
export class RatedQueue extends Queue {
  get rate(): Rate | undefined {
    return limitsOf(this).rate;
  }
  set rate(value) {
    assignRate(this, 'rate', value);
  }
  get ratePerKey(): Rate | undefined {
    return limitsOf(this).ratePerKey;
  }
  set ratePerKey(value) {
    assignRate(this, 'ratePerKey', value);
  }
}

/** Gives a queue its additions. Its hooks are made when they are first needed. */
export function withAdditions<Plain extends Queue>(
  name: string,
  queue: Plain,
  { options, retry }: Setting,
): Plain & Record<'ready' | 'onIdle' | 'close', (callback?: UserFunction) => CallPromise> {
  const scheduler = queue[SCHEDULER];
  const hooks = (): OptionHooks =>
    (scheduler.hooks ??= applyOptions(name, scheduler, options ?? {}, retry)) as OptionHooks;
  scheduler.useHooks = hooks;
  if (options) hooks();
  scheduler.readSignal = (given) => {
    hooks();
    return checkEach(name, given as TaskOptions, { signal: aSignal }).signal;
  };
  return assign(queue, {
    ready: (callback?: UserFunction) => finish(defaultPolicy, callback, hooks().ready),
    onIdle: (callback?: UserFunction) => finish(defaultPolicy, callback, hooks().onIdle),
    close(callback?: UserFunction) {
      hooks().close();
      return finish(defaultPolicy, callback, hooks().onIdle);
    },
  });
}
