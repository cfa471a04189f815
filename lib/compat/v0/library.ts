import { assign } from '../../core/platform/built-ins.js';
import { immediately } from '../../core/schedule/defer.js';
import type { Deferral } from '../../core/types.js';
import { makeMemoize, wholeOutcomes } from '../../wrappers/memoize.js';
import { makeDefer } from '../../wrappers/ticks.js';
import { ALIASES, withAliases } from '../aliases.js';
import { bare, makeGlobals } from '../v1/globals.js';
import { policyOfAsync1 } from '../v1/policy.js';
import { commonWrappers } from '../v2/inherited.js';
import type { Flavour } from '../v2/policy.js';
import { collectionFunctions, keyedFunctions } from './collections.js';
import { atOnce, flowFunctions } from './flow.js';
import { makeLoops0 } from './loops.js';
import { makeQueues } from './queues.js';
import { LATEST, RELEASES, type Release } from './releases.js';

/** async 0.x looks `setImmediate` up at each call, and so follows fake timers that are installed after it. */
const byCurrentImmediate: Deferral =
  typeof setImmediate === 'function' ? (task) => setImmediate(task) : immediately;

/** Makes one release from async 0.1 to 1.0, in one flavour. */
export function makeAsync0(flavour: Flavour) {
  const { like = '', usesForEach, hasBareSetImmediate } = flavour.quirks ?? {};
  const release: Release = { ...(RELEASES[like] ?? LATEST), ...(usesForEach && { visits: 'filled' }) };
  const globals = makeGlobals(flavour, release.isOnePointZero ? immediately : byCurrentImmediate);
  if (hasBareSetImmediate)
    globals.setImmediate = flavour.returnsPromises ? makeDefer(immediately, immediately) : bare(immediately);
  // Programs count on a final callback that is called as often as their tasks call back.
  const policy = policyOfAsync1({ ...flavour, endsOnce: false }, (task) => globals[release.defersBy](task));
  const recall: Deferral = release.remembersAtOnce ? atOnce : (task) => globals.nextTick(task);
  const loops = makeLoops0(policy, release);
  const library = assign(globals, {
    ...collectionFunctions(loops),
    ...(release.isOnePointZero && keyedFunctions(policy, release)),
    ...flowFunctions(loops, release),
    ...makeQueues(policy, release),
    ...commonWrappers(policy),
    memoize: makeMemoize(
      { ...policy, defer: recall },
      wholeOutcomes(() => ({})),
    ),
  });
  return withAliases(library, ALIASES[1]);
}
