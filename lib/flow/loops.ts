import { deliver, follow, invoke, isThenable, NO_ARGUMENTS } from '../core/call/call.js';
import { finish } from '../core/call/finish.js';
import { guarded, ignoreRepeat, refuseRepeat, type OnRepeat } from '../core/call/guard.js';
import { Trampoline } from '../core/call/trampoline.js';
import { stoppedWith } from '../core/iterate/stop.js';
import { listOf } from '../core/platform/list.js';
import { defaultPolicy, type Policy } from '../core/policy.js';
import { nextTurn, YieldCounter } from '../core/schedule/pace.js';
import { cannotCallBack, isOrdinary } from '../core/style/style.js';
import type { Callable, Callback, Done, UserFunction } from '../core/types.js';
import type { BodyFirst, TestFirst } from './types.js';

/** Gives a loop's test or body as a function of just a callback. `argsOf` is given where it has arguments too. */
export type Invoker = (
  policy: Policy,
  fn: Callable,
  argsOf?: () => unknown[],
) => (callback: Callback) => void;

/** One of the loops that run a body for as long as a test says. */
export interface LoopKind {
  invoker: Invoker;
  bodyFirst?: boolean;
  /** Goes on while the test fails. */
  until?: boolean;
  /** Whether the test is given the body's results. Unless set, it is when the body comes first. */
  testSeesResults?: boolean;
  /** What the final callback is given on success, in place of `null` and the last results. */
  success?: unknown[];
  /** What a second call of the final callback does. Unless set, it throws. */
  onSecondEnd?: OnRepeat;
}

/** For a test that returns its result, or a promise of it. */
export const callDirectly: Invoker = (policy, test, argsOf) => (callback) => {
  const returned = argsOf ? test(...argsOf()) : test();
  if (typeof returned === 'boolean' || !policy.detectsStyle || !isThenable(returned))
    callback(null, returned);
  else deliver(returned, callback, policy);
};

/** For a test or body of either style. Where it can be, its style is found once and not in every round. */
export const callWithCallback: Invoker = (policy, fn, argsOf) => {
  if (!argsOf && isOrdinary(fn, 0)) return fn;
  const isAsync = policy.isAsync(fn, 0);
  if (argsOf) return (callback) => invoke(policy, fn, undefined, argsOf(), callback);
  if (isAsync) return (callback) => follow(policy, fn(), fn, 0, callback);
  if (!policy.detectsStyle || fn?.length) return fn;
  return (callback) => invoke(policy, fn, undefined, NO_ARGUMENTS, callback);
};

/** For a test of either style, or an old one that declares no callback and returns its result. */
const callInAnyStyle: Invoker = (policy, test, argsOf) => {
  const byCallback = callWithCallback(policy, test, argsOf);
  if (byCallback === test) return test;
  const declared = policy.isAsync(test, Infinity) ? Infinity : test.length;
  if (declared && !argsOf) return byCallback;
  return (callback) => {
    const args = argsOf?.() ?? NO_ARGUMENTS;
    if (declared > args.length) return byCallback(callback);
    const callbackOnce = guarded(callback, ignoreRepeat);
    const returned = test(...args, callbackOnce);
    if (isThenable(returned)) deliver(returned, callbackOnce);
    else if (typeof returned === 'boolean' || cannotCallBack(test)) callbackOnce(null, returned);
  };
};

export function runWhile(policy: Policy, kind: LoopKind, test: Callable, body: Callable, done: Done): void {
  const { bodyFirst, until, testSeesResults = bodyFirst, success, onSecondEnd = refuseRepeat } = kind;
  const trampoline = new Trampoline(done);
  const yieldCounter = new YieldCounter(!policy.yields);
  let hasEnded = false;
  // What the body last gave. A single result, the usual case, is kept without an array.
  let onlyResult: unknown;
  let outcome: unknown[] | undefined = NO_ARGUMENTS;
  const results = (): unknown[] => (outcome ? outcome.slice(1) : [onlyResult]);
  const runBody = callWithCallback(policy, body);
  const runTest = kind.invoker(policy, test, testSeesResults ? results : undefined);

  function mayEnd(error?: unknown): boolean {
    const isFirst = !hasEnded;
    hasEnded = true;
    return isFirst || onSecondEnd(error);
  }

  function stops(error: unknown): boolean {
    const last = stoppedWith(error);
    if (last?.length) outcome = [null, ...last];
    if (last) succeed();
    else if (error && mayEnd(error)) done(error);
    return !!error || (error === false && policy.falseCancels);
  }

  function afterBody(error?: unknown, result?: unknown): void {
    if (error !== null && stops(error)) return;
    onlyResult = result;
    outcome =
      arguments.length === 2
        ? undefined
        : arguments.length < 2
          ? NO_ARGUMENTS
          : listOf.apply(null, arguments as never);
    if (!trampoline.enter()) return trampoline.postpone(runTest, afterTest);
    try {
      runTest(afterTest);
    } catch (thrown) {
      trampoline.fail(thrown);
    } finally {
      trampoline.leave();
    }
  }

  function afterTest(error?: unknown, truth?: unknown): void {
    if (error !== null && stops(error)) return;
    if (!truth === !until) succeed();
    else if (yieldCounter.mustYield()) nextTurn(resume);
    // A test that calls back at once shares its level with the body.
    else if (trampoline.depth) runBody(afterBody);
    else resume();
  }

  function succeed(): void {
    if (!mayEnd()) return;
    if (success) done(...success);
    else done(null, ...results());
  }

  function resume(): void {
    trampoline.run(runBody, afterBody);
  }

  if (bodyFirst) resume();
  else trampoline.run(runTest, afterTest);
}

export function makeLoop(policy: Policy, kind: LoopKind) {
  return function (first: UserFunction, second: UserFunction, callback?: UserFunction) {
    const test = kind.bodyFirst ? second : first;
    const body = kind.bodyFirst ? first : second;
    return finish(policy, callback, (done) => runWhile(policy, kind, test, body, done));
  };
}

export interface WhileLoops<Test> {
  whilst: TestFirst<Test>;
  until: TestFirst<Test>;
  doWhilst: BodyFirst<Test>;
  doUntil: BodyFirst<Test>;
}

/** Makes the four loops that differ only in when they run the test, and on which result they go on. */
export function makeLoops<Test extends UserFunction>(policy: Policy, kind: LoopKind): WhileLoops<Test> {
  return {
    whilst: makeLoop(policy, kind),
    until: makeLoop(policy, { ...kind, until: true }),
    doWhilst: makeLoop(policy, { ...kind, bodyFirst: true }),
    doUntil: makeLoop(policy, { ...kind, bodyFirst: true, until: true }),
  };
}

/**
 * Runs `body` again and again, for as long as `test` is true.
 * @param test Called as `(callback)` before each round.
 * @param body Called as `(callback)` in each round.
 * @returns The results of the last round.
 * @example
 * let count = 0;
 * await async.whilst(async () => count < 3, async () => ++count); // => 3
 * @example
 * const fail = (callback) => callback(new Error('offline'));
 * async.whilst(async () => true, fail, (error) => console.log(error.message)); // prints: offline
 */
export const whilst: TestFirst = makeLoop(defaultPolicy, { invoker: callInAnyStyle });

/**
 * Runs `body` again and again, until `test` is true.
 * @param test Called as `(callback)` before each round.
 * @param body Called as `(callback)` in each round.
 * @returns The results of the last round.
 * @example
 * let count = 0;
 * await async.until((callback) => callback(null, count === 2), async () => ++count); // => 2
 */
export const until: TestFirst = makeLoop(defaultPolicy, { invoker: callInAnyStyle, until: true });

/**
 * The same as `whilst`, but runs `body` before the first test.
 * @param body Called as `(callback)` in each round.
 * @param test Called as `(...results, callback)` after each round, with the results of that round.
 * @returns The results of the last round.
 * @example
 * let page = 0;
 * await async.doWhilst(async () => ++page, async (last) => last < 3); // => 3
 */
export const doWhilst: BodyFirst = makeLoop(defaultPolicy, { invoker: callInAnyStyle, bodyFirst: true });

/**
 * The same as `until`, but runs `body` before the first test.
 * @param body Called as `(callback)` in each round.
 * @param test Called as `(...results, callback)` after each round, with the results of that round.
 * @returns The results of the last round.
 * @example
 * let page = 0;
 * await async.doUntil(async () => ++page, async (last) => last === 2); // => 2
 */
export const doUntil: BodyFirst = makeLoop(defaultPolicy, {
  invoker: callInAnyStyle,
  bodyFirst: true,
  until: true,
});
