import { finish } from '../core/call/finish.js';
import { afterHook } from '../core/call/hook.js';
import { aDuration, aFunction, aSignal, check, checkOptions } from '../core/check.js';
import { ignore } from '../core/errors.js';
import { defaultPolicy } from '../core/policy.js';
import type { OnEnd, Progress } from '../core/public-types.js';
import { now } from '../core/schedule/clock.js';
import { Lifetime } from '../core/schedule/timer.js';
import { optionsAndCallback } from './arguments.js';

export interface SleepOptions {
  /** Aborting it fails the call with the signal's reason. */
  signal?: AbortSignal;
  /** Called with `{ done, total }` in milliseconds, about a hundred times and at least once a second. */
  onProgress?: (progress: Progress & { total: number }) => void;
}

/**
 * Waits for some time.
 * @param ms How long, in milliseconds. There is no upper limit.
 * @param options {@link SleepOptions}.
 * @returns None.
 * @example
 * await async.sleep(60_000, { signal: AbortSignal.abort('enough') }).catch((reason) => reason); // => 'enough'
 */
export function sleep(ms: number, options?: SleepOptions): Promise<void>;
export function sleep(ms: number, callback: OnEnd): void;
export function sleep(ms: number, options: SleepOptions | undefined, callback: OnEnd): void;
export function sleep(ms: number, ...rest: unknown[]): unknown {
  const [options, callback] = optionsAndCallback<SleepOptions>(rest);
  return finish(defaultPolicy, callback, (done) => {
    check('sleep', 'ms', ms, aDuration);
    const { signal, onProgress } = checkOptions('sleep', options, { signal: aSignal, onProgress: aFunction });
    const lifetime = new Lifetime(done, signal);
    const began = now();
    /** The last report is waited for, so that a failure of any is that of the call. */
    const report = (slept: number, next: () => void): void =>
      lifetime.run(() => {
        const settled = (error: unknown): void => {
          if (error && lifetime.ended) throw error;
          if (error) lifetime.end(error);
          else next();
        };
        if (!afterHook(onProgress?.({ done: slept, total: ms }), settled)) next();
      });
    const reportLater = (): void =>
      lifetime.after(Math.min(Math.max(ms / 100, 10), 1000), () => {
        const slept = now() - began;
        if (slept < ms) report(slept, ignore);
        reportLater();
      });

    lifetime.after(ms, () => report(ms, () => lifetime.end(null)));
    if (onProgress) reportLater();
  });
}
