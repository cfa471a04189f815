import { aCount, aDuration, aFunction, aLimit, check, checkOptions } from '../core/check.js';
import { now } from '../core/clock.js';
import { inCurrentContext } from '../core/context.js';
import { throwLater } from '../core/defer.js';
import { inPlaceOf, wrapperOf } from '../core/finish.js';
import { Line } from '../core/line.js';
import { nextTurn, Pace } from '../core/pace.js';
import { modern } from '../core/policy.js';
import type { AnyFunction, Wrapper } from '../core/public-types.js';
import { startTimer } from '../core/timer.js';
import type { Callable } from '../core/types.js';
import { keepStyle } from './apply.js';
import { fly } from './flights.js';

export type Gated<Fn> = Wrapper<Fn> & { readonly running: number; readonly waiting: number };

export interface RateLimitOptions {
  /** How many calls may start in a window. */
  count: number;
  /** The length of the window in milliseconds. */
  per: number;
}

/** Decides whether a call may start now. If not, and no running call's end will change that, it calls `retry` later. */
type Admit = (running: number, retry: () => void) => boolean;

/** Lets calls through to `fn` in their order of arrival, as `admit` allows. */
function gated<Fn>(fn: Callable, admit: Admit): Gated<Fn> {
  const waiting = new Line<() => void>();
  const pace = new Pace();
  let running = 0;
  let starting = false;
  let yielding = false;

  function startWaiting(): void {
    if (starting || yielding) return;
    starting = true;
    while (waiting.length && !yielding && admit(running, startWaiting)) {
      try {
        waiting.shift()();
      } catch (thrown) {
        throwLater(thrown);
      }
      yielding = waiting.length > 0 && pace.mustYield();
    }
    starting = false;
    if (yielding) nextTurn(resume);
  }

  function resume(): void {
    yielding = false;
    startWaiting();
  }

  const onEnd = (): void => void running--;

  const wrapper = wrapperOf(modern, fn, (self, args, done) => {
    const caller = inPlaceOf(done, (...outcome) => {
      try {
        done(...outcome);
      } finally {
        startWaiting();
      }
    });
    const start = (): void => {
      running++;
      fly(modern, fn, { self, args, callers: [caller], onEnd });
    };
    if (starting || waiting.length || !admit(running, startWaiting))
      return waiting.push(inCurrentContext(start));
    starting = true;
    try {
      start();
    } finally {
      starting = false;
      startWaiting();
    }
  });
  return Object.defineProperties(wrapper, {
    running: { get: () => running },
    waiting: { get: () => waiting.length },
  }) as unknown as Gated<Fn>;
}

/**
 * Limits how many calls of `fn` run at a time. The others wait in order.
 * @param concurrency How many may run. 1 makes a mutex.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise. It also has the counts `running` and `waiting`.
 * @example
 * const save = async.limit(async (name) => name, 1);
 * const saved = Promise.all([save('a'), save('b')]);
 * [save.running, save.waiting, await saved]; // => [1, 1, ['a', 'b']]
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * await async.limit(fail, 1)().catch((error) => error.message); // => 'offline'
 */
export function limit<Fn extends AnyFunction>(fn: Fn, concurrency: number): Gated<Fn> {
  check('limit', 'fn', fn, aFunction);
  check('limit', 'concurrency', concurrency, aLimit);
  return gated(fn as unknown as Callable, (running) => running < concurrency);
}

/**
 * Limits how many calls of `fn` start in a window of time. The others wait in order.
 * @param options {@link RateLimitOptions}: at most `count` calls start in any `per` milliseconds.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * const send = async.rateLimit(async (text) => text, { count: 2, per: 20 });
 * await Promise.all(['a', 'b', 'c'].map((text) => send(text))); // => ['a', 'b', 'c']
 */
export function rateLimit<Fn extends AnyFunction>(fn: Fn, options: RateLimitOptions): Gated<Fn> {
  check('rateLimit', 'fn', fn, aFunction);
  const { count, per } = checkOptions('rateLimit', options, { count: aCount, per: aDuration });
  check('rateLimit', 'option count', count, aCount);
  check('rateLimit', 'option per', per, aDuration);
  /** A ring of the times of the last `count` starts, with the oldest at `next`. */
  const starts: number[] = [];
  let next = 0;
  let sleeping = false;

  function admit(_running: number, retry: () => void): boolean {
    if (next === starts.length) return true;
    // Fake timers can come or go, and with them the time, which must not stretch the wait.
    starts[next] = Math.min(starts[next], now());
    const wait = starts[next] + per - now();
    if (wait > 0 && !sleeping) {
      sleeping = true;
      startTimer(wait, () => {
        sleeping = false;
        retry();
      });
    }
    return wait <= 0;
  }

  const stamped = keepStyle(
    function (...args) {
      const slot = next;
      next = (next + 1) % count;
      try {
        return (fn as unknown as Callable).apply(this, args);
      } finally {
        // Taken last, so that no time which `fn` reads at its start is later than the one on record.
        starts[slot] = now();
      }
    },
    fn as unknown as Callable,
  );
  return gated(stamped, admit);
}
