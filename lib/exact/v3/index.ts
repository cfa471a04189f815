import { makeAsyncify } from '../../adapters/asyncify.js';
import { ALIASES, withAliases } from '../../core/aliases.js';
import { makeTransform } from '../../collections/reduce.js';
import { collectionReader } from '../../core/collection.js';
import { inMicrotask, inNextTick } from '../../core/defer.js';
import { stepAll, stepLimited, stepSeries, type Loops } from '../../core/stepwise.js';
import { oneOrMany } from '../../core/outcome.js';
import { modern, type Policy } from '../../core/policy.js';
import type { Callback } from '../../core/types.js';
import { makeAuto } from '../../flow/auto.js';
import { makeAutoInject } from '../../flow/auto-inject.js';
import { askByCallback, makeLoops } from '../../flow/loops.js';
import { classicPlan, declaredArguments, makeRetry, makeRetryable, type Planner } from '../../flow/retry.js';
import { makeApplyEach, makeSeq, reversed } from '../../flow/seq.js';
import type { LoopTestOfResults } from '../../flow/types.js';
import { declaring } from '../../core/lengths.js';
import { makeConstant } from '../../wrappers/apply.js';
import { makeMemoize, resultsOnly } from '../../wrappers/memoize.js';
import { describeBoth, makeReflect, makeReflectAll } from '../../wrappers/reflect.js';
import { makeDefer, makeEnsureAsync } from '../../wrappers/ticks.js';
import { makeTimeout } from '../../wrappers/timeout.js';
import { exact } from '../flavour.js';
import { collectionFunctions, flowFunctions, commonWrappers } from '../../v2/inherited.js';
import { makeQueues } from './queues.js';

const settling =
  (resolve: (result: unknown) => void, reject: (error: unknown) => void): Callback =>
  (error, ...results) =>
    error ? reject(error) : resolve(oneOrMany(error, ...results));

/** For the wrappers, which in async 3 give no promise. */
const plain: Policy = {
  ...modern,
  ...exact,
  relaysReturnValue: true,
  toError: (reason) => (reason instanceof Error ? reason : exact.toError(reason)),
};

/** For most flows: a throw rejects their promise, but only while the call has not returned. */
const awaitable: Policy = {
  ...plain,
  returnsPromises: true,
  withoutCallback: (start) => new Promise((resolve, reject) => start(settling(resolve, reject))),
};

/** For `auto`, `retry`, `seq` and `transform`, where even that throw reaches the caller. */
const throwing: Policy = {
  ...awaitable,
  withoutCallback(start) {
    let done!: Callback;
    const promise = new Promise((resolve, reject) => (done = settling(resolve, reject)));
    start(done);
    return promise;
  },
};

const loops: Loops = {
  policy: awaitable,
  read: collectionReader(Symbol.asyncIterator, Symbol.iterator),
  hasPlainLoops: true,
  all: stepAll,
  series: stepSeries,
  limited: stepLimited,
};

const planner: Planner = (_name, options) => classicPlan(options);
const auto = makeAuto<number>(throwing);
const seq = makeSeq({ ...loops, policy: throwing });
const reflect = makeReflect(plain, describeBoth);

const library = {
  ...collectionFunctions(loops),
  ...flowFunctions(loops),
  ...makeLoops<LoopTestOfResults>(awaitable, { ask: askByCallback }),
  ...makeQueues(plain),
  ...commonWrappers(plain),
  transform: makeTransform({ ...loops, policy: throwing }),
  auto,
  autoInject: makeAutoInject(throwing, auto),
  seq,
  compose: reversed(seq),
  applyEach: makeApplyEach(loops, 'all'),
  applyEachSeries: makeApplyEach(loops, 'series'),
  retry: makeRetry<false>(throwing, planner),
  retryable: makeRetryable<false>(throwing, planner, declaredArguments),
  memoize: makeMemoize(plain, resultsOnly),
  asyncify: makeAsyncify(plain),
  constant: makeConstant(plain),
  ensureAsync: makeEnsureAsync(plain),
  timeout: makeTimeout(plain),
  reflect,
  reflectAll: makeReflectAll(reflect),
  setImmediate: makeDefer(inMicrotask),
  nextTick: makeDefer(inNextTick),
};

/** These hide their parameters behind a rest parameter. */
const AWAITABLE =
  /^((each|eachOf|map|filter|reject|detect|some|every|concat)(Series|Limit)?|(groupBy|mapValues)Limit|sortBy|reduce|race|tryEach|waterfall|forever|whilst|doWhilst)$/;

declaring(library, 0, AWAITABLE);
declaring(library, 1, /^memoize$/);

export default withAliases(library, ALIASES[3]);
