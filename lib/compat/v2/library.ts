import { makeAsyncify } from '../../adapters/asyncify.js';
import { numbersBelow } from '../../collections/times.js';
import { oneOrMany } from '../../core/call/outcome.js';
import { Trampoline } from '../../core/call/trampoline.js';
import { collectionReader } from '../../core/iterate/collection.js';
import { stepUpTo, type Loop, type Loops } from '../../core/iterate/general-loop.js';
import { ITERATOR } from '../../core/platform/built-ins.js';
import type { Policy } from '../../core/policy.js';
import { inNextTick } from '../../core/schedule/defer.js';
import type { Keyed } from '../../core/types.js';
import { makeAutoInject } from '../../flow/auto-inject.js';
import { makeAuto } from '../../flow/auto.js';
import { callDirectly, callWithCallback, makeLoop, makeLoops } from '../../flow/loops.js';
import type { Planner } from '../../flow/retry-plan.js';
import { classicPlan } from '../../flow/retry-plan.js';
import { makeRetry, makeRetryable } from '../../flow/retry.js';
import { applier, makeSeq, reversed } from '../../flow/seq.js';
import type { Auto, BodyFirst, Seq, TestFirst } from '../../flow/types.js';
import { makeConstant } from '../../wrappers/apply.js';
import { makeMemoize, wholeOutcomes } from '../../wrappers/memoize.js';
import { makeReflect, makeReflectAll } from '../../wrappers/reflect.js';
import { makeDefer, makeEnsureAsync } from '../../wrappers/ticks.js';
import { makeTimeout } from '../../wrappers/timeout.js';
import { ALIASES, withAliases } from '../aliases.js';
import { nowOrLater } from './apply-each.js';
import { collectionFunctions, commonWrappers, flowFunctions } from './inherited.js';
import { policyOfAsync2, unlessBelowOne, type Flavour } from './policy.js';
import { makeQueues } from './queues.js';
import type { ApplyEach, DirectTest } from './types.js';

/** async 2 rounds a count up, and takes one below 0 for 0. */
const roundedUp: typeof numbersBelow = (count, name) =>
  numbersBelow(Math.max(Math.ceil(count as number), 0), name);

/** async 2 gives an interval function the number of the attempt to come. */
const planner: Planner = (_name, options) => {
  const plan = classicPlan(options);
  return { ...plan, wait: (attempts) => plan.wait(attempts + 1) };
};

const read = collectionReader(ITERATOR);

function loopsOf(policy: Policy): Loops {
  if (!policy.quirks?.startsInsideCallback)
    return {
      policy,
      read,
      hasArrayLoops: true,
      all: stepUpTo,
      series: stepUpTo,
      limited: unlessBelowOne(stepUpTo),
    };
  const upTo: Loop<number | undefined> = (call, family, limit) =>
    stepUpTo(call, family, limit, new Trampoline(call.done));
  return {
    policy,
    read,
    all: upTo,
    series: upTo,
    limited: unlessBelowOne(upTo),
  };
}

/** Makes async 2.6.4 in one flavour. */
export function makeAsync2(flavour: Flavour) {
  const policy = policyOfAsync2(flavour);
  const loops = loopsOf(policy);
  const runGraph = makeAuto(policy);
  const auto: Auto<number> = runGraph;
  const chain = makeSeq(loops);
  const seq: Seq = chain;
  const reflect = makeReflect(policy, (error, ...results) =>
    error ? { error } : { value: oneOrMany(results) },
  );

  const during: TestFirst = makeLoop(policy, { invoker: callWithCallback, success: [null] });
  const doDuring: BodyFirst = makeLoop(policy, {
    invoker: callWithCallback,
    success: [null],
    bodyFirst: true,
  });
  const applyEach: ApplyEach = nowOrLater(applier(loops, 'all'));
  const applyEachSeries: ApplyEach = nowOrLater(applier(loops, 'series'));
  const library = {
    ...collectionFunctions(loops, roundedUp),
    ...flowFunctions(loops),
    ...makeLoops<DirectTest>(policy, { invoker: callDirectly }),
    ...makeQueues(policy),
    ...commonWrappers(policy),
    during,
    doDuring,
    auto,
    autoInject: makeAutoInject(
      policy,
      runGraph,
      () => 'autoInject task functions require explicit parameters.',
    ),
    seq,
    compose: reversed(chain),
    applyEach,
    applyEachSeries,
    retry: makeRetry<false>(policy, planner),
    retryable: makeRetryable<false>(policy, planner, () => 0),
    memoize: makeMemoize(
      policy,
      wholeOutcomes(() => Object.create(null) as Keyed),
    ),
    asyncify: makeAsyncify(policy),
    constant: makeConstant(policy),
    ensureAsync: makeEnsureAsync(policy),
    timeout: makeTimeout(policy),
    reflect,
    reflectAll: makeReflectAll(reflect),
    setImmediate: makeDefer(policy.defer, policy.returnsPromises && policy.defer),
    nextTick: makeDefer(inNextTick, policy.returnsPromises && inNextTick),
  };
  return withAliases(library, ALIASES[2]);
}
