import { deliver, guarded, invoke, isThenable } from '../core/call.js';
import { finish, typed } from '../core/finish.js';
import { Nesting } from '../core/nesting.js';
import { mustYield, nextTurn } from '../core/pace.js';
import { modern, type Policy } from '../core/policy.js';
import type { Callable, Callback, Rescue } from '../core/types.js';
import type { BodyFirst, TestFirst } from './types.js';

/** Puts a loop's question to its test. */
export type Ask = (policy: Policy, test: Callable, args: unknown[], answer: Callback) => void;

/** One of the loops that run a body for as long as a test says. */
export interface LoopKind {
  bodyFirst?: boolean;
  /** Goes on while the test fails. */
  until?: boolean;
  /** Whether the test is given the body's results. It is when the body comes first. */
  testSeesResults?: boolean;
  /** Whether the final callback is denied them. */
  dropsResults?: boolean;
  ask: Ask;
  /** What a second call of the final callback does. */
  guard?: typeof guarded;
}

/** More synchronous rounds than async's stack can hold. Up to here a program may rely on ending in its tick. */
const ROUNDS_IN_ONE_TICK = 10_000;

/** For a test that returns its answer, or a promise of it. */
export const askDirectly: Ask = (_policy, test, args, answer) => {
  const returned = test(...args);
  if (isThenable(returned)) deliver(returned, answer);
  else answer(null, returned);
};

export const askByCallback: Ask = (policy, test, args, answer) =>
  invoke(policy, test, undefined, args, answer);

const blindTests = new WeakMap<Callable, boolean>();

/** Whether the source shows that `test` has no way to reach a callback. */
function isBlind(test: Callable): boolean {
  if (!blindTests.has(test)) {
    const source = String(test);
    blindTests.set(test, /^[\w\s$]*\(\s*\)/.test(source) && !/\barguments\b|\[native code\]/.test(source));
  }
  return blindTests.get(test)!;
}

/** For a test of either style, or an old one that declares no callback and returns its answer. */
const askAnyStyle: Ask = (policy, test, args, answer) => {
  if (policy.isAsync(test, args.length) || test.length > args.length)
    return askByCallback(policy, test, args, answer);
  let answered = false;
  const answerOnce: Callback = (error, truth) => {
    if (answered) return;
    answered = true;
    answer(error, truth);
  };
  const returned = test(...args, answerOnce);
  if (isThenable(returned)) deliver(returned, answerOnce);
  else if (typeof returned === 'boolean' || isBlind(test)) answerOnce(null, returned);
};

function repeat(
  policy: Policy,
  kind: LoopKind,
  test: Callable,
  body: Callable,
  callback: Callback,
  rescue?: Rescue,
): void {
  const nesting = new Nesting(rescue);
  const done = (kind.guard ?? guarded)(callback);
  let results: unknown[] = [];
  let roundsInTick = 0;

  function stops(error: unknown): boolean {
    if (error) end(error);
    return !!error || (error === false && policy.falseCancels);
  }

  function end(...outcome: unknown[]): void {
    nesting.ended = true;
    done(...outcome);
  }

  const runBody = (): void => invoke(policy, body, undefined, [], afterBody);
  const runTest = (): void =>
    kind.ask(policy, test, kind.bodyFirst || kind.testSeesResults ? results : [], afterTest);

  function afterBody(error?: unknown, ...values: unknown[]): void {
    if (stops(error)) return;
    results = values;
    if (!nesting.depth) roundsInTick = Infinity;
    nesting.run(runTest);
  }

  function afterTest(error?: unknown, truth?: unknown): void {
    if (stops(error)) return;
    if (!truth === !kind.until) return end(null, ...(kind.dropsResults ? [] : results));
    if (!nesting.depth) roundsInTick = Infinity;
    if (++roundsInTick > ROUNDS_IN_ONE_TICK && mustYield()) nextTurn(() => nesting.run(runBody));
    else nesting.run(runBody);
  }

  policy.isAsync(body, 0);
  policy.isAsync(test, 0);
  nesting.run(kind.bodyFirst ? runBody : runTest);
}

export function makeLoop<Signature>(policy: Policy, kind: LoopKind): Signature {
  return typed((first: Callable, second: Callable, callback: unknown) => {
    const [test, body] = kind.bodyFirst ? [second, first] : [first, second];
    return finish(policy, callback, (done, rescue) => repeat(policy, kind, test, body, done, rescue));
  });
}

/**
 * Runs `body` for as long as `test` passes, and gives its last result.
 * @example
 * let count = 0;
 * await async.whilst(async () => count < 3, async () => ++count); // => 3
 */
export const whilst: TestFirst = makeLoop(modern, { ask: askAnyStyle });

/**
 * Runs `body` until `test` passes, and gives its last result.
 * @example
 * let count = 0;
 * await async.until((callback) => callback(null, count === 2), async () => ++count); // => 2
 */
export const until: TestFirst = makeLoop(modern, { ask: askAnyStyle, until: true });

/**
 * `whilst`, with the body first. The test is given the body's results.
 * @example
 * let page = 0;
 * await async.doWhilst(async () => ++page, async (last) => last < 3); // => 3
 */
export const doWhilst: BodyFirst = makeLoop(modern, { ask: askAnyStyle, bodyFirst: true });

/**
 * `until`, with the body first. The test is given the body's results.
 * @example
 * let page = 0;
 * await async.doUntil(async () => ++page, async (last) => last === 2); // => 2
 */
export const doUntil: BodyFirst = makeLoop(modern, { ask: askAnyStyle, bodyFirst: true, until: true });
