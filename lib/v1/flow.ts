import { visiting } from '../collections/each.js';
import { firstOnly, invoke } from '../core/call.js';
import { attempt, finish, typed } from '../core/finish.js';
import { parallelForm, seriesForm } from '../core/makers.js';
import type { SomeFunction } from '../core/public-types.js';
import type { Callable, Callback, Rescue } from '../core/types.js';
import { makeForever } from '../flow/forever.js';
import { askByCallback, askDirectly, makeLoop, type LoopKind } from '../flow/loops.js';
import { makeParallelLimit, overTasks, running } from '../flow/parallel.js';
import { applier, applying, makeSeq, reversed } from '../flow/seq.js';
import type {
  BodyFirst,
  Compose,
  Forever,
  LoopTestOfResults,
  Parallel,
  Seq,
  Series,
  TestFirst,
  Waterfall,
} from '../flow/types.js';
import { NOT_AN_ARRAY } from '../flow/waterfall.js';
import { nowOrLater } from '../v2/apply-each.js';
import type { DirectTest } from '../v2/types.js';
import { defer } from './exported.js';
import { calls, loops, serialLoops } from './policy.js';
import type { ApplyEach, IteratorStep } from './types.js';

export const parallel: Parallel = overTasks(parallelForm('parallel', running, loops));
export const parallelLimit: Parallel<[limit: number]> = makeParallelLimit(loops);
export const series: Series = overTasks(seriesForm('series', running, serialLoops));
export const seq: Seq = makeSeq(serialLoops);
export const compose: Compose = reversed(seq);
export const forever: Forever = makeForever(calls, defer);

const applyingAll = { ...applying, begin: undefined, report: visiting.report };

/**
 * Calls all the functions at once with the same arguments, and gives no results. Given the functions alone,
 * it makes a function that does.
 * @example
 * await async.applyEach([async (n) => console.log(n)], 5); // prints: 5
 */
export const applyEach: ApplyEach = nowOrLater(applier(parallelForm('applyEach', applyingAll, loops)));

/**
 * `applyEach`, one function after another.
 * @example
 * await async.applyEachSeries([async (n) => console.log(n)], 5); // prints: 5
 */
export const applyEachSeries: ApplyEach = nowOrLater(
  applier(seriesForm('applyEachSeries', applyingAll, serialLoops)),
);

const direct: LoopKind = { ask: askDirectly, testSeesResults: true, guard: firstOnly };
const byCallback: LoopKind = { ...direct, ask: askByCallback, dropsResults: true };

export const whilst: TestFirst<DirectTest> = makeLoop(calls, direct);
export const until: TestFirst<DirectTest> = makeLoop(calls, { ...direct, until: true });
export const doWhilst: BodyFirst<DirectTest> = makeLoop(calls, { ...direct, bodyFirst: true });
export const doUntil: BodyFirst<DirectTest> = makeLoop(calls, { ...direct, bodyFirst: true, until: true });

/**
 * `whilst` with a test that takes a callback or is async. The test is given the body's results, if it has any.
 * @example
 * let count = 0;
 * await async.during((callback) => callback(null, count < 3), (callback) => (count++, callback()));
 * count; // => 3
 */
export const during: TestFirst<LoopTestOfResults> = makeLoop(calls, byCallback);
export const doDuring: BodyFirst = makeLoop(calls, { ...byCallback, bodyFirst: true });

function fall(steps: Callable[], position: number, args: unknown[], done: Callback, rescue?: Rescue): void {
  const isLast = position >= steps.length - 1;
  const proceed = (outcome: unknown[]): void => {
    if (isLast || outcome[0]) done(...outcome);
    else fall(steps, position + 1, outcome.slice(1), done, rescue);
  };
  let returned = false;
  attempt(rescue, () =>
    invoke(calls, steps[position], undefined, args, (...outcome) =>
      returned ? proceed(outcome) : defer(() => proceed(outcome)),
    ),
  );
  returned = true;
}

/**
 * Runs one step after another, each with the results of the one before. A step that calls back at once is
 * followed in a later turn, and one that calls back twice runs the rest twice.
 * @example
 * await async.waterfall([(callback) => callback(null, 2, 3), async (a, b) => a * b]); // => 6
 */
export const waterfall: Waterfall = typed((steps: Callable[], callback: unknown) =>
  finish(calls, callback, (done, rescue) => {
    if (!Array.isArray(steps)) done(new Error(NOT_AN_ARRAY));
    else if (!steps.length) done();
    else fall(steps, 0, [], firstOnly(done), rescue);
  }),
);

function stepAt(tasks: Callable[], position: number): IteratorStep {
  const next = (): IteratorStep | null => (position + 1 < tasks.length ? stepAt(tasks, position + 1) : null);
  const step = (...args: unknown[]): IteratorStep | null => {
    tasks[position]?.(...args);
    return step.next();
  };
  step.next = next;
  return step;
}

/**
 * Gives a function that calls the first task and returns the function for the second, and so on.
 * @example
 * const first = async.iterator([() => console.log('one'), () => console.log('two')]);
 * first(); // prints: one
 */
export function iterator(tasks: readonly SomeFunction[]): IteratorStep {
  return stepAt(tasks as Callable[], 0);
}
