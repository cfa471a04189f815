// async 3 in parts, so that a bundler can leave out those that a program does not use.
import { makeAsyncify } from '../../../adapters/asyncify.js';
import { makeTransform } from '../../../collections/reduce.js';
import { oneOrMany } from '../../../core/call/outcome.js';
import { collectionReader } from '../../../core/iterate/collection.js';
import { stepLimited, stepUpTo, type Loops } from '../../../core/iterate/general-loop.js';
import { ASYNC_ITERATOR, ITERATOR, newPromise } from '../../../core/platform/built-ins.js';
import { isDeclaredAsync, type Policy } from '../../../core/policy.js';
import { immediately, inMicrotask, inNextTick } from '../../../core/schedule/defer.js';
import type { Callback } from '../../../core/types.js';
import { makeAutoInject } from '../../../flow/auto-inject.js';
import { makeAuto } from '../../../flow/auto.js';
import { callWithCallback, makeLoops } from '../../../flow/loops.js';
import type { Planner } from '../../../flow/retry-plan.js';
import { classicPlan } from '../../../flow/retry-plan.js';
import { declaredArguments, makeRetry, makeRetryable } from '../../../flow/retry.js';
import { makeApplyEach, makeSeq, reversed } from '../../../flow/seq.js';
import type { Auto, LoopTestOfResults, Seq } from '../../../flow/types.js';
import { makeConstant } from '../../../wrappers/apply.js';
import { makeMemoize, resultsOnly } from '../../../wrappers/memoize.js';
import { describeBoth, makeReflect, makeReflectAll } from '../../../wrappers/reflect.js';
import { makeDefer, makeEnsureAsync } from '../../../wrappers/ticks.js';
import { makeTimeout } from '../../../wrappers/timeout.js';
import { declaring } from '../../lengths.js';
import type { Quirks } from '../../quirks.js';
import { collectionFunctions, commonWrappers, flowFunctions } from '../../v2/inherited.js';
import { exact } from '../flavour.js';
import { makeQueues } from './queues.js';

const settling =
  (resolve: (result: never) => void, reject: (error: unknown) => void): Callback =>
  (error, ...results) =>
    error ? reject(error) : resolve(oneOrMany(results) as never);

/** For the wrappers, which in async 3 give no promise. */
const plainPolicy = (quirks: Quirks): Policy => ({
  ...exact,
  quirks,
  falseCancels: true,
  emptyOutcome: [undefined],
  isAsync: isDeclaredAsync,
  relaysReturnValue: true,
  defer: quirks.defersByImmediate ? (task) => immediately(task) : inMicrotask,
  toError: (reason) => (reason instanceof Error && !quirks.wrapsBlankErrors ? reason : exact.toError(reason)),
});

/** For most flows: a throw rejects their promise, but only while the call has not returned. */
const awaitablePolicy = (quirks: Quirks): Policy => ({
  ...plainPolicy(quirks),
  returnsPromises: true,
  withoutCallback: (start) => newPromise((resolve, reject) => start(settling(resolve, reject))),
});

/** For `auto`, `retry`, `seq` and `transform`, where even that throw reaches the caller. */
const throwingPolicy = (quirks: Quirks): Policy => ({
  ...awaitablePolicy(quirks),
  withoutCallback(start) {
    let done!: Callback;
    const promise = newPromise<never>((resolve, reject) => (done = settling(resolve, reject)));
    start(done);
    return promise;
  },
});

const loopsOf = (policy: Policy): Loops => ({
  policy,
  hasArrayLoops: true,
  read: collectionReader(ASYNC_ITERATOR, ITERATOR),
  all: stepUpTo,
  series: stepUpTo,
  limited: stepLimited,
});

/** These hide their parameters behind a rest parameter. */
const AWAITABLE =
  /^((each|eachOf|map|filter|reject|detect|some|every|concat)(Series|Limit)?|(groupBy|mapValues)Limit|sortBy|reduce|race|tryEach|waterfall|forever|whilst|doWhilst)$/;

/** Makes one of the families in v2/families.ts. */
export const family = (make: (loops: Loops) => object, quirks: Quirks): object =>
  declaring(make(loopsOf(awaitablePolicy(quirks))), 0, AWAITABLE);

export function collections(quirks: Quirks) {
  const functions = {
    ...collectionFunctions(loopsOf(awaitablePolicy(quirks))),
    transform: makeTransform(loopsOf(throwingPolicy(quirks))),
  };
  return declaring(functions, 0, AWAITABLE);
}

export const whilst = (quirks: Quirks) =>
  declaring(
    makeLoops<LoopTestOfResults>(awaitablePolicy(quirks), { invoker: callWithCallback }),
    0,
    AWAITABLE,
  );

export const auto = (quirks: Quirks): { auto: Auto<number> } => ({ auto: makeAuto(throwingPolicy(quirks)) });

const planner: Planner = (_name, options) => classicPlan(options);

export const retry = (quirks: Quirks) => ({ retry: makeRetry<false>(throwingPolicy(quirks), planner) });

export function seq(quirks: Quirks) {
  const loops = loopsOf(awaitablePolicy(quirks));
  const chain = makeSeq(loopsOf(throwingPolicy(quirks)));
  const seq: Seq = chain;
  return {
    seq,
    compose: reversed(chain),
    applyEach: makeApplyEach(loops, 'all'),
    applyEachSeries: makeApplyEach(loops, 'series'),
  };
}

export function flows(quirks: Quirks) {
  const throwing = throwingPolicy(quirks);
  return {
    ...declaring(flowFunctions(loopsOf(awaitablePolicy(quirks))), 0, AWAITABLE),
    ...whilst(quirks),
    ...auto(quirks),
    autoInject: makeAutoInject(throwing, makeAuto(throwing)),
    ...seq(quirks),
    ...retry(quirks),
    retryable: makeRetryable<false>(throwing, planner, declaredArguments),
  };
}

export const queues = (quirks: Quirks) => makeQueues(plainPolicy(quirks));

export const ticks = (quirks: Quirks) => ({
  setImmediate: makeDefer(plainPolicy(quirks).defer),
  nextTick: makeDefer(inNextTick),
});

export function wrappers(quirks: Quirks) {
  const plain = plainPolicy(quirks);
  const reflect = makeReflect(plain, describeBoth);
  const functions = {
    ...commonWrappers(plain),
    memoize: makeMemoize(plain, resultsOnly),
    asyncify: makeAsyncify(plain),
    constant: makeConstant(plain),
    ensureAsync: makeEnsureAsync(plain),
    timeout: makeTimeout(plain),
    reflect,
    reflectAll: makeReflectAll(reflect),
    ...ticks(quirks),
  };
  return declaring(functions, 1, /^memoize$/);
}
