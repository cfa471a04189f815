// What the receivers of each callback's answers read, and so what a conversion must keep.
import * as t from '@babel/types';
import { runsSideBySide, TASK_LISTS, type Flow, type Step } from '../read/flows.js';
import type { Project } from '../read/project.js';
import {
  bindingOf,
  callEndingIn,
  callOf,
  constantOf,
  contains,
  functionAround,
  lastName,
  parentOf,
} from '../read/syntax.js';
import { isInline, statementsAfter, usesItsCall, usesOf, type Maybe } from '../read/syntax.js';
import type { Invocation } from '../read/trace.js';
import { Exposure } from '../read/values.js';
import { channelOf, Gives, type Answers, type Channel } from './answers.js';
import type { Knowledge } from './draft.js';
import { failingAtOnce, stopsOthers } from './early-failures.js';
import { isTest, lastParameterOf, type Evidence } from './evidence.js';
import { Facts } from './facts.js';
import { guardOf, isNothing, isTested, lastWithError } from './guards.js';

export enum Needs {
  /** The next step of a waterfall has its callback first, or second. */
  NoResult = 1,
  OneResult = 2,
  /** However many results there were before. */
  SameCount = 4,
  FirstResult = 8,
  SecondResult = 16,
  ResultBesideError = 32,
  /** The error of a success is shown or compared. */
  SameFalsyError = 64,
  /** Code follows the call, and runs before or after the answer. */
  SameTick = 128,
  /** An error that comes at once keeps the steps beside it from starting, or from failing first. */
  EarlyFailure = 256,
  /** There may be no receiver, so that an error is dropped. */
  NoCallback = 512,
}

/** These follow the order of calls, and not the way of an answer. */
const TIMING = Needs.SameTick | Needs.EarlyFailure;
/** What a receiver that cannot be read may need. */
const UNSEEN = Needs.SameCount | Needs.FirstResult;
const ANYTHING = UNSEEN | Needs.ResultBesideError | Needs.SameFalsyError;

/** Whether only the truth of an expression counts. */
export function isCondition(node: t.Node): boolean {
  const parent = parentOf(node)!;
  if (t.isUnaryExpression(parent, { operator: '!' }) || t.isExpressionStatement(parent)) return true;
  if (t.isConditional(parent)) return parent.test === node;
  if (t.isLogicalExpression(parent, { operator: '||' }) && parent.left === node) return true;
  return (t.isLogicalExpression(parent) || t.isParenthesizedExpression(parent)) && isCondition(parent);
}

/** The calls that may reach a function: those that are traced to it, and those of its name or with a computed one. */
export function callersOf(
  { project: { trace }, evidence }: Pick<Knowledge, 'project' | 'evidence'>,
  fn: t.Function,
): Invocation[] {
  const parent = parentOf(fn);
  const name = lastName(t.isAssignmentExpression(parent) ? parent.left : t.isProperty(parent) ? parent : fn);
  const stray = trace.functions.get(fn)!.exposure && name ? (trace.strayCalls.get(name) ?? []) : [];
  const isCallback = (last: Maybe): boolean =>
    isInline(last)
      ? usesOf(last.params[0]).every((use) => !t.isMemberExpression(parentOf(use)) || isTested(use))
      : evidence.isCallback(bindingOf(last));
  // One with other arguments is a call of something else.
  const fitting = [...stray, ...(trace.dispatches.get(fn) ?? [])].filter(
    ({ args, step }) => !step && args.length === fn.params.length && isCallback(args.at(-1)),
  );
  return [...new Set([...(trace.callers.get(fn) ?? []), ...fitting])];
}

/** The function that a call gives its answer to, if it is written in the same file. */
export function receiverOf({ args, step }: Invocation): t.Function | undefined {
  const last = step ? undefined : args.at(-1);
  const fn = constantOf(last) ?? last;
  return t.isFunction(fn) ? fn : undefined;
}

export function findNeeds(
  project: Project,
  evidence: Evidence,
  { gives, failures }: Answers,
): Facts<Channel> {
  const { trace, flows, steps } = project;
  const facts = new Facts<Channel>();

  /** The callback to which a use is handed together with the error, as in `cb(err, use)`. */
  function relayOf(use: t.Node, error: t.Node): Channel | undefined {
    const relay = usesOf(error)
      .map(parentOf)
      .find(
        (call) =>
          t.isCallExpression(call) &&
          contains(call, use) &&
          bindingOf(call.arguments[0]) === bindingOf(error),
      );
    const callback = bindingOf((relay as t.CallExpression | undefined)?.callee);
    return evidence.isCallback(callback) ? callback : undefined;
  }

  function addFunction(fn: t.Function, call: t.Node): void {
    const [error, ...results] = fn.params;
    if (usesItsCall(fn) || t.isRestElement(error) || results.some((result) => t.isRestElement(result)))
      return facts.add(call, ANYTHING);
    const [guard, last] = [guardOf(fn), lastWithError(fn)];
    const runsOnError = (use: t.Node): boolean =>
      guard ? guard.failure.some((statement) => contains(statement, use)) : !last || use.start! < last.end!;
    const need = (use: t.Node, flag: Needs): void => {
      const relay = relayOf(use, error);
      if (relay) facts.link(relay, call, flag);
      else facts.add(call, flag);
    };
    results.forEach((result, index) => {
      const uses = t.isIdentifier(result) ? usesOf(result) : [result];
      if (uses.length) facts.add(call, index ? Needs.SecondResult : Needs.FirstResult);
      for (const use of uses.filter(runsOnError)) need(use, Needs.ResultBesideError);
    });
    for (const use of usesOf(error)) {
      const parent = parentOf(use);
      const isAsserted =
        t.isCallExpression(parent) && /^(exists?|ifError|ok|assert)$/.test(lastName(parent.callee) ?? '');
      const isGuard = t.isExpressionStatement(last) && contains(last, use);
      if (!isCondition(use) && !isTested(use) && !t.isMemberExpression(parent) && !isAsserted && !isGuard)
        need(use, Needs.SameFalsyError);
    }
  }

  function addReceiver(receiver: t.Node, call: t.Node): void {
    const fn = constantOf(receiver) ?? receiver;
    const binding = bindingOf(receiver);
    if (isNothing(receiver)) facts.add(call, Needs.NoCallback);
    if (t.isFunction(fn)) addFunction(fn, call);
    else if (evidence.isCallback(binding)) facts.link(binding!, call, ~TIMING);
    else facts.add(call, binding?.kind === 'param' ? UNSEEN : ANYTHING);
  }

  /** A call that comes last leaves the question to whatever has called its function in the same tick. */
  function addTiming(call: t.Node): void {
    const owner = functionAround(call);
    const waiting = owner && callEndingIn(owner);
    const callback = owner && lastParameterOf(owner);
    const step = steps.get(owner!);
    const caller = step ? channelOf(step) : evidence.isCallback(callback) ? callback : undefined;
    // After a missing `return`, it races with the answer that was given before it.
    const followsAnswer = callback?.referencePaths.some(
      ({ node }) => callOf(node) && statementsAfter(node).some((next) => contains(next, call)),
    );
    if (statementsAfter(call).length || followsAnswer) facts.add(call, Needs.SameTick);
    if (caller) facts.link(caller, call, Needs.SameTick);
    if (waiting && !steps.has(owner) && gives(waiting) & Gives.AtOnce)
      facts.link(waiting, call, Needs.SameTick);
  }

  /** What a step of a waterfall needs of the step before it. */
  function needsOfNext({ inline, callee, fixed }: Step): number {
    const fns = inline ? [inline] : trace.valuesOf(callee).map((value) => value.fn?.node);
    return fns.reduce((flags, fn) => {
      if (!fn || !evidence.isCallback(lastParameterOf(fn))) return flags | UNSEEN;
      const count = fn.params.length - fixed.length - 1;
      return (
        flags |
        (count > 1 ? Needs.SecondResult : count > 0 ? Needs.OneResult | Needs.FirstResult : Needs.NoResult)
      );
    }, 0);
  }

  /** The test of a loop that begins with its body is given the results of that, and from async 3 on a callback after them. */
  function needsOfTest({ call, major }: Flow): number {
    const test = call.arguments[1];
    if (major > 2) return Needs.SameCount;
    return isInline(test) && test.params.length < 2 && !usesItsCall(test) ? 0 : Needs.SecondResult;
  }

  function addFlow(flow: Flow): void {
    const { call, family, steps: own, final } = flow;
    if (final) addReceiver(final, call);
    addTiming(call);
    const failing = failingAtOnce(flow, gives);
    if (failing.length > Number(TASK_LISTS.test(family)) || failing.some(stopsOthers))
      for (const step of failing) facts.add(channelOf(step), Needs.EarlyFailure);
    own.forEach((step, index) => {
      const channel = channelOf(step);
      const isChained = family === 'waterfall';
      const isLast = isChained && index === own.length - 1;
      const handsOn = (isChained ? 0 : Needs.FirstResult) | Needs.ResultBesideError;
      facts.link(call, channel, (isLast ? ~(TIMING | Needs.NoCallback) : handsOn) | Needs.SameTick);
      // Which results stand beside an error depends on which steps have ended by then.
      if (runsSideBySide(flow.name)) facts.imply(call, Needs.ResultBesideError, channel, Needs.SameTick);
      if (isChained && !isLast) facts.add(channel, needsOfNext(own[index + 1]));
      if (/^do(Whilst|Until)$/.test(family)) facts.add(channel, needsOfTest(flow));
      if (!/^(each|waterfall|series|parallel)/.test(family)) facts.add(channel, Needs.FirstResult);
    });
  }

  for (const flow of flows.values()) addFlow(flow);
  for (const { channel, source, waits } of failures) {
    if (source && !(gives(source) & Gives.FailureAtOnce)) continue;
    if (source) facts.link(channel, source, Needs.EarlyFailure);
    for (const each of waits) facts.imply(channel, Needs.EarlyFailure, each, Needs.SameTick);
  }
  const seen = new Set<Invocation>();
  for (const [fn, { exposure }] of trace.functions) {
    const callback = lastParameterOf(fn);
    if (!evidence.isCallback(callback) || steps.has(fn) || isTest(fn)) continue;
    if (exposure & ~(Exposure.Member | Exposure.Dispatched)) facts.add(callback!, UNSEEN);
    if (exposure & Exposure.Published) facts.add(callback!, Needs.ResultBesideError);
    const callers = callersOf({ project, evidence }, fn);
    if (!callers.length) facts.add(callback!, Needs.FirstResult);
    for (const caller of callers) {
      facts.link(caller.node, callback!);
      const last = caller.args.at(-1);
      const isGiven =
        caller.args.length >= fn.params.length || isInline(last) || evidence.isCallback(bindingOf(last));
      if (!caller.step && !isGiven) facts.add(callback!, Needs.NoCallback);
      if (caller.step || seen.has(caller)) continue;
      addTiming(caller.node);
      if (!isGiven) continue;
      addReceiver(caller.args[fn.params.length - 1] ?? last!, caller.node);
      seen.add(caller);
    }
  }
  return facts;
}
