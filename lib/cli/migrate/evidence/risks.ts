// The places outside a function that speak against converting it.
import * as t from '@babel/types';
import { assertionIn, isAssertion, isExpectedToThrow } from '../read/assertions.js';
import type { Invocation } from '../read/points-to.js';
import { endOf } from '../read/position.js';
import {
  around,
  bindingOf,
  callEndingIn,
  findInside,
  firstAfter,
  functionAround,
  isInline,
  lastName,
  lastTwoNames,
  noBorder,
  parentOf,
  statementsAfter,
  writtenBy,
} from '../read/syntax.js';
import { Refusal, refuse, type Risk } from '../reasons.js';
import type { Evidence } from './index.js';
import { inspectionOf } from './inspection.js';

/** The call whose value some code uses, be it behind functions that only return it. */
export function valueUsed(
  evidence: Evidence,
  fn: t.Function,
  seen = new Set<t.Function>(),
): t.Node | undefined {
  seen.add(fn);
  for (const { node, step } of evidence.calls.possibleCallersOf(fn)) {
    let parent = parentOf(node);
    while (
      t.isConditionalExpression(parent) ||
      t.isParenthesizedExpression(parent) ||
      t.isLogicalExpression(parent)
    )
      parent = parentOf(parent)!;
    if (
      step ||
      t.isExpressionStatement(parent) ||
      t.isUnaryExpression(parent, { operator: 'void' }) ||
      t.isAwaitExpression(parent)
    )
      continue;
    const owner =
      t.isReturnStatement(parent) || t.isArrowFunctionExpression(parent) ? functionAround(node) : undefined;
    const used = !owner ? node : seen.has(owner) ? undefined : valueUsed(evidence, owner, seen);
    if (used) return used;
  }
}

/** A call that is made in a `try`, or in a function that a test expects to throw. */
export function isCaught(call: t.Node): boolean {
  const outer = around(
    call,
    (node): node is t.Node =>
      t.isFunction(node) || (t.isTryStatement(node) && !!node.handler && endOf(call) <= endOf(node.block)),
  );
  return t.isFunction(outer) ? isExpectedToThrow(outer) : !!outer;
}

/** A call after which its caller reads what the callback has written. */
function readsAtOnce(call: t.Node, callback: t.Node | undefined): boolean {
  if (!isInline(callback)) return false;
  const rootOf = (node: t.Node): t.Node => (t.isMemberExpression(node) ? rootOf(node.object) : node);
  const changedBy = (node: t.Node): t.Node | undefined =>
    t.isCallExpression(node) && lastName(node.callee) === 'push' ? node.callee : writtenBy(node);
  const written = findInside(callback.body, (node) => !!changedBy(node))
    .map((node) => bindingOf(rootOf(changedBy(node)!)))
    .filter(Boolean);
  return written.length > 0 && !!firstAfter(call, (node) => written.includes(bindingOf(node)));
}

/** The process ends right after the call, or is ending already, so no microtask would run. */
export function isBeforeExit(call: t.Node): boolean {
  const exits = (node: t.Node): boolean =>
    t.isCallExpression(node) && lastTwoNames(node.callee) === 'process.exit';
  const owner = functionAround(call);
  const [event] = (owner && callEndingIn(owner)?.arguments) ?? [];
  return (
    t.isStringLiteral(event, { value: 'exit' }) ||
    statementsAfter(call).some((next) => findInside(next, exits).length)
  );
}

/** With `isFinishing`, a line of a log may lose the partial results that async gives beside an error. */
export function risksAround(evidence: Evidence, fn: t.Function, isFinishing: boolean): Refusal[] {
  const risks: Refusal[] = [];
  const note = (risk: Risk, place: t.Node | undefined | false): unknown =>
    place && risks.push(new Refusal(risk, place));
  const { marks: gives, unknown } = evidence.outcomes.of(fn);
  const { marks: caller, exact } = evidence.demands.of(fn);
  const callers = evidence.calls.possibleCallersOf(fn).filter(({ step }) => !step);

  const swallowed = (caller.ignoresError ?? caller.omitsCallback) && assertionIn(fn);
  if (swallowed) refuse('exceptions', swallowed);
  const throwing = findInside(
    fn.body,
    (node) =>
      t.isThrowStatement(node) ||
      isAssertion(node) ||
      (t.isCallExpression(node) &&
        /^(check[A-Z]|assert|validate)/.test(lastName(node.callee) ?? '') &&
        !callEndingIn(node)),
  );
  note('exceptions', throwing.length > 0 && callers.find(({ node }) => isCaught(node))?.node);
  note(
    'exceptions',
    findInside(fn.body, t.isThrowStatement, noBorder).length > 0 &&
      (caller.ignoresError ?? caller.omitsCallback),
  );
  note('results', (gives.resultBesideError ?? unknown) && caller.readsBesideError);
  const isPartial = !gives.resultBesideError || evidence.project.flows.has(gives.resultBesideError);
  note(
    'results',
    (gives.resultBesideError ?? unknown) && !(isFinishing && isPartial) && caller.printsBesideError,
  );
  note('results', gives.resultBesideError && caller.readsUnguarded);
  note('results', caller.expectsUndefined);
  note('once', gives.thenable ?? ((unknown ?? gives.guessed) && caller.readsAll));
  note('once', !!(unknown ?? gives.guessed) && exact.size > 1 && fn);
  note('timing', gives.atOnce && callers.find(({ node, args }) => readsAtOnce(node, args.at(-1)))?.node);
  note('timing', gives.atOnce && callers.find(({ node }) => isBeforeExit(node))?.node);
  note('timing', gives.failsAtOnce && caller.needsQuickFailure);
  note('timing', evidence.syncDependentOf(fn));
  note('memory', evidence.nextRoundOf(fn));
  note('outside', caller.usesThis ?? inspectionOf(fn, evidence.calls));
  const endsEarly = ({ args }: Invocation): boolean =>
    args.length > 0 && args.length < fn.params.length && evidence.data.mayBeFunction(args.at(-1)!);
  note(
    'outside',
    !evidence.calls.callbackOf(fn)?.shift &&
      evidence.calls
        .callersOf(fn)
        .filter(({ step }) => !step)
        .find(endsEarly)?.node,
  );
  // The callback may come early and be followed by `undefined`, where the wrapper would not look for it.
  const passesBoth = ({ args }: Invocation): boolean =>
    args.length === fn.params.length &&
    evidence.project.pointsTo.valuesOf(args[args.length - 2]).some((value) => value.fn) &&
    !evidence.calls.callbackOf(evidence.calls.ownerOf(args.at(-1)) ?? fn)?.shift !==
      !evidence.calls.callbackOf(fn)?.shift;
  note('outside', !!evidence.calls.callbackOf(fn)?.shift && callers.find(passesBoth)?.node);
  const returns =
    t.isExpression(fn.body) ||
    findInside(fn.body, (node) => t.isReturnStatement(node) && !!node.argument).length > 0;
  note('outside', returns && valueUsed(evidence, fn));
  return risks;
}
