import { deliver } from '../../core/call/call.js';
import { bothStyles } from '../../core/call/finish.js';
import { ignore } from '../../core/errors.js';
import { defaultPolicy } from '../../core/policy.js';
import type { Callable } from '../../core/types.js';
import type { Link } from './link.js';

/** Makes of an async function a method that takes a callback or returns a promise. */
export function method<Args extends unknown[]>(work: (...args: Args) => Promise<unknown>): Callable {
  return bothStyles(defaultPolicy, (_self, args, done) => deliver(work(...(args as Args)), done));
}

/** Knows whether anyone waits for it. */
class Watched<Result> extends Promise<Result> {
  isObserved = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<A, B>(
    onResult?: (result: Result) => A | PromiseLike<A>,
    onError?: (error: unknown) => B | PromiseLike<B>,
  ): Promise<A | B> {
    this.isObserved = true;
    return super.then(onResult, onError);
  }
}

/** A push for which nobody waits gives an outage to the error handler, if there is one, and not to the process. */
export function reportingOutages(link: Link, push: Callable): Callable {
  return (...args) => {
    const pushed = push(...args) as Promise<unknown> | undefined;
    if (!pushed) return undefined;
    const watched: Watched<unknown> = new Watched((resolve, reject) => {
      pushed.then(resolve, (error: NodeJS.ErrnoException) => {
        const isOutage =
          error.code === 'ERR_DURABLE_UNREACHABLE' ||
          [error, error.cause as Error].some((each) => each?.name === 'ReplyError');
        if (isOutage && link.hasHandler && !watched.isObserved) {
          watched.catch(ignore);
          link.report(error, args[0]);
        }
        reject(error);
      });
    });
    return watched;
  };
}
