import { makeAsyncify } from '../../adapters/asyncify.js';
import { deliver } from '../../core/call/call.js';
import { assign } from '../../core/platform/built-ins.js';
import type { Policy } from '../../core/policy.js';
import { immediately } from '../../core/schedule/defer.js';
import type { Awaitable } from '../../core/types.js';
import { makeConstant } from '../../wrappers/apply.js';
import { makeMemoize, wholeOutcomes } from '../../wrappers/memoize.js';
import { makeEnsureAsync } from '../../wrappers/ticks.js';
import type { Constant } from '../../wrappers/types.js';
import { ALIASES, withAliases } from '../aliases.js';
import { declaring } from '../lengths.js';
import { commonWrappers } from '../v2/inherited.js';
import type { Flavour } from '../v2/policy.js';
import { makeAuto } from './auto.js';
import { collectionFunctions } from './collections.js';
import { flowFunctions } from './flow.js';
import { makeGlobals } from './globals.js';
import { makeLoops1 } from './loops.js';
import { policyOfAsync1 } from './policy.js';
import { makeQueues } from './queues.js';
import { makeRetry } from './retry.js';

/** Its task finds the callback in first place too, where `auto` and `retry` put it. */
function makeConstant1(policy: Policy): Constant {
  const constant = makeConstant(policy);
  return function (...values: unknown[]) {
    const task = constant(...values) as Awaitable;
    return function (this: unknown, ...args: unknown[]) {
      return task.apply(this, typeof args[0] === 'function' ? [args[0]] : args);
    };
  };
}

/** In async 1, what the callback of a fulfilled promise throws comes back to it as an error. */
const deliverAndCatch: typeof deliver = (promise, callback, policy) =>
  (promise as Promise<unknown>)
    .then((value) => callback(null, value))
    .catch((reason: unknown) => callback(policy!.toError(reason)));

/** Makes async 1.5.2 in one flavour. */
export function makeAsync1(flavour: Flavour) {
  const globals = makeGlobals(flavour, immediately);
  const policy = policyOfAsync1(flavour, (task) => globals.setImmediate(task));
  const loops = makeLoops1(policy);
  const library = assign(globals, {
    ...collectionFunctions(loops),
    ...flowFunctions(loops),
    ...makeQueues(policy),
    ...commonWrappers(policy),
    auto: makeAuto(policy),
    retry: makeRetry(policy),
    memoize: makeMemoize(
      policy,
      wholeOutcomes(() => ({})),
    ),
    asyncify: makeAsyncify(policy, policy.endsOnce ? deliver : deliverAndCatch),
    constant: makeConstant1(policy),
    ensureAsync: makeEnsureAsync(policy),
  });
  // In async 1 these also take a limit, for their `Limit` forms are the same code.
  declaring(library, 4, /^(some|every|detect|detectSeries)$/);
  return withAliases(library, ALIASES[1]);
}
