import { deliver, isThenable } from '../core/call/call.js';
import { bothStyles } from '../core/call/finish.js';
import { asError } from '../core/errors.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import type { BothStyles, SomeFunction, Unchecked } from '../core/public-types.js';
import { markOrigin } from '../core/style/marks.js';
import type { Callable } from '../core/types.js';

export interface Asyncify {
  <Args extends unknown[], Returned>(fn: (...args: Args) => Returned): BothStyles<Args, [Awaited<Returned>]>;
  (fn: SomeFunction): (...args: Unchecked[]) => Unchecked;
}

export function makeAsyncify(policy: Policy, handOver = deliver): Asyncify {
  return function (given: SomeFunction) {
    const fn = given as Callable;
    const task = bothStyles(policy, (self, args, done) => {
      let returned;
      try {
        returned = fn.apply(self, args);
      } catch (thrown) {
        return done(thrown || asError(thrown));
      }
      if (isThenable(returned)) return handOver(returned, done, policy);
      done(null, returned);
    });
    return policy.detectsStyle ? markOrigin(task, fn, { returnsResult: true }) : task;
  };
}

/**
 * Turns a function that returns its result into one that takes a callback.
 * @param fn A function that returns a value or a promise. What it throws becomes the error.
 * @returns A function that takes the same arguments as `fn`, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * await async.waterfall([async () => '{"port":80}', async.asyncify(JSON.parse)]); // => { port: 80 }
 * @example
 * async.asyncify(JSON.parse)('{', (error) => console.log(error.name)); // prints: SyntaxError
 */
export const asyncify: Asyncify = makeAsyncify(defaultPolicy);
