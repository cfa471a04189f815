import {
  deliver,
  guarded,
  ignoreRepeat,
  invoke,
  isThenable,
  refuseRepeat,
  type OnRepeat,
} from '../core/call.js';
import { finish, typed } from '../core/finish.js';
import { Nesting } from '../core/nesting.js';
import { nextTurn, Pace } from '../core/pace.js';
import { modern, type Policy } from '../core/policy.js';
import type { Callable, Callback, Done } from '../core/types.js';
import type { BodyFirst, TestFirst } from './types.js';

/** Makes the function that puts a loop's question to its test, with some arguments. */
export type Ask = (policy: Policy, test: Callable, answer: Callback) => (args: unknown[]) => void;

/** One of the loops that run a body for as long as a test says. */
export interface LoopKind {
  ask: Ask;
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

const NO_ARGUMENTS: unknown[] = [];

/** For a test that returns its answer, or a promise of it. */
export const askDirectly: Ask = (policy, test, answer) => (args) => {
  const returned = args.length ? test(...args) : test();
  if (policy.adoptsThenables && isThenable(returned)) deliver(returned, answer, policy);
  else answer(null, returned);
};

/** For a test or body of either style. Its style is found once, and not in every round. */
export const askByCallback: Ask = (policy, fn, answer) => {
  const isAsync = policy.isAsync(fn, 0);
  const takesCallback = !isAsync && (!policy.adoptsThenables || fn?.length > 0);
  return (args) => {
    if (args.length) invoke(policy, fn, undefined, args, answer);
    else if (takesCallback) fn(answer);
    else if (isAsync) deliver(fn(), answer, policy);
    else invoke(policy, fn, undefined, args, answer);
  };
};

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
const askAnyStyle: Ask = (policy, test, answer) => {
  const byCallback = askByCallback(policy, test, answer);
  const declared = policy.isAsync(test, 0) ? Infinity : test.length;
  return (args) => {
    if (declared > args.length) return byCallback(args);
    const answerOnce = guarded(answer, ignoreRepeat);
    const returned = test(...args, answerOnce);
    if (isThenable(returned)) deliver(returned, answerOnce);
    else if (typeof returned === 'boolean' || isBlind(test)) answerOnce(null, returned);
  };
};

export function runWhile(policy: Policy, kind: LoopKind, test: Callable, body: Callable, done: Done): void {
  const { bodyFirst, until, testSeesResults = bodyFirst, success, onSecondEnd = refuseRepeat } = kind;
  const nesting = new Nesting(done);
  const pace = new Pace(policy.roundsPerTurn);
  const end = guarded(done, onSecondEnd);
  const callBody = askByCallback(policy, body, afterBody);
  const callTest = kind.ask(policy, test, afterTest);
  let results = NO_ARGUMENTS;

  const runBody = (): void => callBody(NO_ARGUMENTS);
  const runTest = (): void => callTest(testSeesResults ? results : NO_ARGUMENTS);
  const resume = (): void => nesting.run(runBody);

  function stops(error: unknown): boolean {
    if (error) end(error);
    return !!error || (error === false && policy.falseCancels);
  }

  function afterBody(error?: unknown, ...values: unknown[]): void {
    if (stops(error)) return;
    results = values;
    nesting.run(runTest);
  }

  function afterTest(error?: unknown, truth?: unknown): void {
    if (stops(error)) return;
    if (!truth === !until) end(...(success ?? [null, ...results]));
    else if (pace.mustYield()) nextTurn(resume);
    else nesting.run(runBody);
  }

  nesting.run(bodyFirst ? runBody : runTest);
}

export function makeLoop<Signature>(policy: Policy, kind: LoopKind): Signature {
  return typed(function (first: Callable, second: Callable, callback: unknown) {
    const test = kind.bodyFirst ? second : first;
    const body = kind.bodyFirst ? first : second;
    return finish(policy, callback, (done) => runWhile(policy, kind, test, body, done));
  });
}

interface WhileLoops<Test> {
  whilst: TestFirst<Test>;
  until: TestFirst<Test>;
  doWhilst: BodyFirst<Test>;
  doUntil: BodyFirst<Test>;
}

/** Makes the four loops that differ only in when they ask, and which answer goes on. */
export function makeLoops<Test>(policy: Policy, kind: LoopKind): WhileLoops<Test> {
  return {
    whilst: makeLoop(policy, kind),
    until: makeLoop(policy, { ...kind, until: true }),
    doWhilst: makeLoop(policy, { ...kind, bodyFirst: true }),
    doUntil: makeLoop(policy, { ...kind, bodyFirst: true, until: true }),
  };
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
