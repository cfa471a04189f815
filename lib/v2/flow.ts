import { parallelForm, seriesForm } from '../core/makers.js';
import { nextTurn } from '../core/pace.js';

import { makeAuto } from '../flow/auto.js';
import { makeAutoInject } from '../flow/auto-inject.js';
import { makeRace, trying } from '../flow/first.js';
import { makeForever } from '../flow/forever.js';
import { askByCallback, askDirectly, makeLoop } from '../flow/loops.js';
import { makeParallelLimit, overTasks, running } from '../flow/parallel.js';
import { classicPlan, makeRetry, makeRetryable, type Planner } from '../flow/retry.js';
import { applier, applying, makeSeq, reversed } from '../flow/seq.js';
import type {
  Auto,
  AutoInject,
  BodyFirst,
  Compose,
  FirstResult,
  Forever,
  Parallel,
  Retry,
  Retryable,
  Seq,
  Series,
  TestFirst,
  Waterfall,
} from '../flow/types.js';
import { makeWaterfall } from '../flow/waterfall.js';
import { nowOrLater } from './apply-each.js';
import { calls, loops } from './policy.js';
import type { ApplyEach, DirectTest } from './types.js';

export const parallel: Parallel = overTasks(parallelForm('parallel', running, loops));
export const parallelLimit: Parallel<[limit: number]> = makeParallelLimit(loops);
export const series: Series = overTasks(seriesForm('series', running, loops));
export const race: FirstResult = makeRace(calls);
export const tryEach: FirstResult = overTasks(seriesForm('tryEach', trying, loops));
export const waterfall: Waterfall = makeWaterfall(calls);
export const seq: Seq = makeSeq(loops);
export const compose: Compose = reversed(seq);
export const auto: Auto<number> = makeAuto(loops);
export const autoInject: AutoInject = makeAutoInject(calls, auto);
export const forever: Forever = makeForever(calls, nextTurn);

/**
 * Runs `body` for as long as `test` returns something truthy. `until`, `doWhilst` and `doUntil` take such tests too.
 * @example
 * let count = 0;
 * await async.whilst(() => count < 3, async () => ++count); // => 3
 */
export const whilst: TestFirst<DirectTest> = makeLoop(calls, { ask: askDirectly });

/**
 * Runs `body` until `test` returns something truthy, and gives its last result.
 * @example
 * let count = 0;
 * await async.until(() => count === 2, async () => ++count); // => 2
 */
export const until: TestFirst<DirectTest> = makeLoop(calls, { ask: askDirectly, until: true });
export const doWhilst: BodyFirst<DirectTest> = makeLoop(calls, { ask: askDirectly, bodyFirst: true });
export const doUntil: BodyFirst<DirectTest> = makeLoop(calls, {
  ask: askDirectly,
  bodyFirst: true,
  until: true,
});

/**
 * `whilst` with a test that takes a callback or is async. It gives no result.
 * @example
 * let count = 0;
 * await async.during((callback) => callback(null, count < 3), async () => ++count);
 * count; // => 3
 */
export const during: TestFirst = makeLoop(calls, { ask: askByCallback, dropsResults: true });

/**
 * `during`, with the body first. The test is given the body's results.
 * @example
 * let count = 0;
 * await async.doDuring(async () => ++count, async (last) => last < 2);
 * count; // => 2
 */
export const doDuring: BodyFirst = makeLoop(calls, {
  ask: askByCallback,
  dropsResults: true,
  bodyFirst: true,
});

/** async 2 gives an interval function the number of the attempt to come. */
const planner: Planner = (_name, options) => {
  const plan = classicPlan(options);
  return { ...plan, wait: (attempts) => plan.wait(attempts + 1) };
};

export const retry: Retry<false> = makeRetry(calls, planner);
export const retryable: Retryable<false> = makeRetryable(calls, planner, () => 0);

/**
 * Calls all the functions at once with the same arguments. Given the functions alone, it makes a function that does.
 * @example
 * await async.applyEach([async (n) => n + 1, async (n) => n * 2], 5); // => [6, 10]
 */
export const applyEach: ApplyEach = nowOrLater(applier(parallelForm('applyEach', applying, loops)));

/**
 * `applyEach`, one function after another.
 * @example
 * await async.applyEachSeries([async (n) => n + 1, async (n) => n * 2], 5); // => [6, 10]
 */
export const applyEachSeries: ApplyEach = nowOrLater(applier(seriesForm('applyEachSeries', applying, loops)));
