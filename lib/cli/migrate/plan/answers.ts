// What each callback may be given, and when. The keys are callbacks, and the calls and steps that are given one.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { LOOPS, runsSideBySide, TASK_LISTS, type Flow, type Step } from '../read/flows.js';
import type { Project } from '../read/project.js';
import {
  bare,
  bindingOf,
  callEndingIn,
  callOf,
  contains,
  functionAround,
  lastName,
  parentOf,
} from '../read/syntax.js';
import { statementsAfter, usesOf } from '../read/syntax.js';
import type { Invocation } from '../read/trace.js';
import { PROMISE } from '../read/values.js';
import { lastParameterOf, TIMERS, type Evidence } from './evidence.js';
import { Facts } from './facts.js';
import { isFailure, isNothing, isOddError } from './guards.js';

export type Channel = Binding | t.Node;

export enum Gives {
  NoResult = 1,
  OneResult = 2,
  SeveralResults = 4,
  /** As many results as a function outside the project gives. */
  UnknownResults = 8,
  /** On success, an error argument that may be other than `null`. */
  OtherThanNull = 16,
  ResultBesideError = 32,
  OddError = 64,
  Thenable = 128,
  /** More than one answer. */
  Repeats = 256,
  /** Some of its work follows in the tick of its call, or in a turn of its own, where `await` would move it. */
  AtOnce = 512,
  /** An error in the tick of its call. */
  FailureAtOnce = 1024,
}

export const COUNTS = Gives.NoResult | Gives.OneResult | Gives.SeveralResults | Gives.UnknownResults;
const FOREIGN = Gives.UnknownResults | Gives.OtherThanNull | Gives.ResultBesideError;
const THROUGH_ANY_STEP = Gives.OddError | Gives.Repeats;

export const givesResults = (count: number): Gives =>
  count > 1 ? Gives.SeveralResults : count > 0 ? Gives.OneResult : Gives.NoResult;

/** How many arguments a function is given, the callback included. In a waterfall that is up to the step before. */
export function argumentCount({ args, step }: Invocation, fn: t.Function): number {
  if (!step) return args.some((arg) => t.isSpreadElement(arg)) ? NaN : args.length;
  const isChained = step.flow.family === 'waterfall' && step !== step.flow.steps[0];
  return isChained ? Math.max(fn.params.length, args.length + 1) : args.length + step.flow.stepArguments + 1;
}

export const channelOf = (step: Step): Channel => (step.inline && lastParameterOf(step.inline)) ?? step.node;

function stepsBefore(step: Step): Channel[] {
  const { family, steps } = step.flow;
  return /^(waterfall|series)$/.test(family) ? steps.slice(0, steps.indexOf(step)).map(channelOf) : [];
}

/** A use that only asks whether there is a callback, as in `cb = cb || noop` or `if (cb)`. */
export function isPresenceTest(use: t.Node): boolean {
  const parent = parentOf(use);
  if (t.isUnaryExpression(parent) || t.isIfStatement(parent) || t.isConditionalExpression(parent))
    return true;
  return (
    t.isLogicalExpression(parent) || (t.isCallExpression(parent) && lastName(parent.callee) === 'isFunction')
  );
}

/** A way for a callback to fail at once: when all of `waits` have answered at once, with an error of its own or of `source`. */
export interface Failure {
  channel: Channel;
  source?: Channel;
  waits: Channel[];
}

export interface Answers {
  gives(channel: Channel): number;
  failures: Failure[];
}

export function findAnswers(project: Project, evidence: Evidence): Answers {
  const { trace, flows, steps } = project;
  const facts = new Facts<Channel>();
  /** Each use of a callback, with what must answer before it is reached, from the inside out. */
  const answers: { callback: Binding; use: t.Node; waits: Channel[] }[] = [];

  function addInvocation(invocation: Invocation): void {
    const { node, callee } = invocation;
    if (
      evidence.hasOtherUse(node, callee) &&
      !/^(once|then|catch|call|apply|bind|log)$/.test(lastName(callee)!)
    )
      facts.add(node, TIMERS.test(lastName(callee)!) ? 0 : Gives.Repeats);
    for (const { fn, nodeifiedResults } of trace.valuesOf(callee)) {
      const callback = fn && lastParameterOf(fn.node);
      if (nodeifiedResults !== undefined) facts.add(node, givesResults(nodeifiedResults));
      else if (!callback) facts.add(node, FOREIGN);
      else if (argumentCount(invocation, fn.node) === fn.node.params.length) facts.link(callback, node);
      else {
        facts.add(node, FOREIGN);
        facts.link(callback, node, THROUGH_ANY_STEP | Gives.AtOnce);
      }
    }
  }

  function addFlow({ call, family, major, steps: own }: Flow): void {
    const isChained = family === 'waterfall';
    const isEach = /^each/.test(family);
    // A second answer of a step throws, where async guards against it.
    const isGuarded = major > 1 || (major > 0 && !isChained && !LOOPS.test(family));
    const passing = isGuarded ? ~Gives.Repeats : -1;
    const ending = passing & ~(Gives.AtOnce | Gives.FailureAtOnce);
    for (const step of own)
      facts.link(
        channelOf(step),
        call,
        (THROUGH_ANY_STEP | (stepsBefore(step).length ? 0 : Gives.AtOnce)) & passing,
      );
    // With nothing to go through, it ends at once.
    const [items] = call.arguments;
    if (!own.length || (!TASK_LISTS.test(family) && !(t.isArrayExpression(items) && items.elements.length)))
      facts.add(call, Gives.AtOnce);
    // Before async 2, a waterfall defers its steps.
    if (major < 1) facts.add(call, Gives.OtherThanNull | (isChained ? Gives.AtOnce : 0));
    if (isChained && own.length) {
      for (const step of own) facts.link(channelOf(step), call, Gives.ResultBesideError);
      facts.link(channelOf(own.at(-1)!), call, ending);
    } else if (isChained) facts.add(call, FOREIGN);
    else if (LOOPS.test(family) && major > 0 && own.length) facts.link(channelOf(own[0]), call, ending);
    else
      facts.add(
        call,
        isEach || LOOPS.test(family) ? Gives.NoResult : Gives.OneResult | Gives.ResultBesideError,
      );
    if (LOOPS.test(family)) facts.add(call, Gives.NoResult);
  }

  function isThenable(result: t.Node): boolean {
    return trace
      .valuesOf(result)
      .some((value) => value === PROMISE || !!value.members.get('then')?.values.size);
  }

  function flagsOfAnswer([error, ...results]: t.Node[]): number {
    if ([error, ...results].some((arg) => t.isSpreadElement(arg))) return FOREIGN;
    const beside =
      results.some((result) => !isNothing(result)) && !isNothing(error) ? Gives.ResultBesideError : 0;
    const branches = t.isConditionalExpression(error) ? [error.consequent, error.alternate] : [error];
    const odd = error && isOddError(error) ? Gives.OddError : 0;
    if (error && isFailure(error)) return beside | odd;
    const isNull = branches.every((branch) => branch && (t.isNullLiteral(branch) || isFailure(branch)));
    const thenable = results.some(isThenable) ? Gives.Thenable : 0;
    return givesResults(results.length) | beside | odd | thenable | (isNull ? 0 : Gives.OtherThanNull);
  }

  /** Takes in the functions between a use of a callback and its owner, each of which somebody else calls. */
  function addContext(callback: Binding, use: t.Node, uses: t.Node[]): void {
    const owner = callback.scope.block;
    let inner: t.Node = use;
    let outermost: t.Node | undefined;
    /** The first call on the way to the use that is waited for. A flow starts its first step without waiting. */
    let waited: t.Node | undefined;
    const waits: Channel[] = [];
    for (;;) {
      const fn = functionAround(inner)!;
      const step = steps.get(fn);
      // A step that goes on to its own callback leads its flow to the final one.
      const others = step ? [...uses, ...usesOf(fn.params.at(-1))] : uses;
      const isFollowed = statementsAfter(inner).some((next) => others.some((other) => contains(next, other)));
      if (isFollowed) facts.add(callback, Gives.Repeats);
      if (fn === owner) break;
      if (step && runsSideBySide(step.flow.name)) facts.add(callback, Gives.Repeats);
      outermost = step?.flow.call ?? callEndingIn(fn);
      if (outermost) facts.link(outermost, callback, THROUGH_ANY_STEP);
      else if (lastName((parentOf(fn) as t.CallExpression).callee) === 'setInterval')
        facts.add(callback, Gives.Repeats);
      const before = step ? stepsBefore(step) : [outermost ?? fn];
      waits.push(...before);
      if (before.length) waited = outermost;
      inner = outermost ?? fn;
    }
    answers.push({ callback, use, waits });
    for (const call of new Set([outermost, waited])) if (call) facts.link(call, callback, Gives.AtOnce);
    if (waits.length) return;
    if (callOf(use)) facts.add(callback, Gives.AtOnce);
    else if (callEndingIn(use)) facts.link(parentOf(use)!, callback, Gives.AtOnce);
  }

  function addCallback(callback: Binding): void {
    const uses = callback.referencePaths
      .map(({ node }) => node as t.Node)
      .filter((use) => !isPresenceTest(use));
    for (const use of uses) {
      const [answer, parent] = [callOf(use), parentOf(use)];
      const isTimed =
        t.isCallExpression(parent) &&
        parent.arguments[0] === use &&
        TIMERS.test(lastName(parent.callee) ?? '');
      if (answer) facts.add(callback, flagsOfAnswer(answer.arguments.map(bare)));
      else if (isTimed)
        facts.add(
          callback,
          flagsOfAnswer(parent.arguments.slice(lastName(parent.callee) === 'setTimeout' ? 2 : 1)),
        );
      else if (callEndingIn(use)) facts.link(parent!, callback, ~(Gives.AtOnce | Gives.FailureAtOnce));
      else
        facts.add(
          callback,
          FOREIGN |
            (t.isCallExpression(parent) || t.isMemberExpression(parent) ? Gives.AtOnce : Gives.Repeats),
        );
      addContext(callback, use, uses);
    }
  }

  for (const invocation of trace.invocations.values()) addInvocation(invocation);
  for (const flow of flows.values()) addFlow(flow);
  for (const fn of trace.functions.keys()) {
    const callback = lastParameterOf(fn);
    if (evidence.isCallback(callback)) addCallback(callback!);
    else if (callback) facts.add(callback, FOREIGN | (isStored(callback, evidence) ? Gives.Repeats : 0));
  }
  const ways = answers.flatMap(({ callback: channel, use, waits }): Failure[] => {
    if (callEndingIn(use)) return [{ channel, source: parentOf(use)!, waits }];
    const [error] = callOf(use)?.arguments ?? [];
    const isPassedOn = bindingOf(error)?.kind === 'param' && waits.length;
    if (isPassedOn) return [{ channel, source: waits[0], waits: waits.slice(1) }];
    return isNothing(error) ? [] : [{ channel, waits }];
  });
  for (const { call, steps: own } of flows.values())
    for (const step of own) ways.push({ channel: call, source: channelOf(step), waits: stepsBefore(step) });
  const givesSoFar = facts.spread();
  const failures = ways.filter(({ waits }) => waits.every((each) => givesSoFar(each) & Gives.AtOnce));
  for (const { channel, source } of failures)
    if (source) facts.link(source, channel, Gives.FailureAtOnce);
    else facts.add(channel, Gives.FailureAtOnce);
  return { gives: facts.spread(), failures };
}

/** Whether a parameter is put somewhere, or given to something that calls it many times. */
function isStored({ referencePaths }: Binding, evidence: Evidence): boolean {
  return referencePaths.some(({ node, parent }) => {
    if (!t.isCallExpression(parent)) return !isPresenceTest(node) && !t.isMemberExpression(parent);
    return !TIMERS.test(lastName(parent.callee) ?? '') && evidence.hasOtherUse(parent, parent.callee);
  });
}
