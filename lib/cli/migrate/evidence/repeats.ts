// The signs that a function calls back more than once.
import * as t from '@babel/types';
import type { Callback } from '../read/callback.js';
import { runsSideBySide } from '../read/flows.js';
import {
  around,
  bindingOf,
  callIn,
  contains,
  functionAround,
  lastName,
  mentions,
  parentOf,
  statementsAfter,
  variableOf,
} from '../read/syntax.js';
import type { Calls } from './calls.js';
import { isKeptForGood } from './subscribers.js';

const isInBranch = (node: t.Node): boolean =>
  t.isIfStatement(around(node, (outer): outer is t.Node => t.isIfStatement(outer) || t.isFunction(outer)));

/** Whether a node is in a step that runs beside others, each of which may call back too. */
function isInRival(node: t.Node, fn: t.Function, calls: Calls): boolean {
  const inner = functionAround(node);
  if (!inner || inner === fn) return false;
  const step = calls.stepOf(inner);
  return (!!step && runsSideBySide(step.flow)) || isInRival(inner, fn, calls);
}

/** What makes a use of a callback one of several: a later use on its path, or a loop or an event around it. */
export function repeatAround(
  call: t.Node,
  use: t.Node,
  fn: t.Function,
  { uses }: Callback,
  calls: Calls,
): t.Node | undefined {
  const statement = parentOf(call);
  const isDirect = t.isExpressionStatement(statement) && (call as t.CallExpression).callee === use;
  // In a step, whatever follows a forgotten `return` leads to the final callback.
  const isMissingReturn = functionAround(use) !== fn && isInBranch(call);
  const usesAgain = (next: t.Node): boolean => !t.isLoop(next) && uses.some((other) => contains(next, other));
  const callsBackAgain = (next: t.Node): boolean =>
    usesAgain(next) || (isMissingReturn && bindingOf(callIn(next)?.callee)?.kind === 'param');
  const own = variableOf(functionAround(use)!) ?? bindingOf((functionAround(use) as t.FunctionExpression).id);
  if (isDirect && statementsAfter(statement).some((next) => callsBackAgain(next) || mentions(next, own)))
    return call;
  if (isKeptForGood(call) || isInRival(use, fn, calls)) return call;
  for (
    let part = around(call, t.isStatement);
    part && contains(fn.body, part);
    part = around(part, t.isStatement)
  ) {
    // A branch that starts work and lacks its `return`.
    const startsWork =
      t.isExpressionStatement(part) &&
      t.isCallExpression(part.expression) &&
      !calls.mayRepeat(part.expression);
    if (startsWork && isInBranch(part) && statementsAfter(part).some(usesAgain)) return call;
  }
  const isEndless = (outer: t.Node): boolean =>
    t.isCallExpression(outer) &&
    (/^(forEach|setInterval)$/.test(lastName(outer.callee) ?? '') ||
      calls.callsForEachItem(outer) ||
      (/^(on|addListener)$/.test(lastName(outer.callee) ?? '') &&
        !/^(end|close|finish|error|exit|open|connect|ready|listening|done|complete)$/.test(
          (outer.arguments[0] as t.StringLiteral).value,
        )));
  if (isEndless(call)) return call;
  const outer = around(
    call,
    (node): node is t.Node =>
      node === fn || t.isConditional(node) || t.isLoop(node) || t.isReturnStatement(node) || isEndless(node),
  );
  return outer && (t.isLoop(outer) || isEndless(outer)) ? call : undefined;
}
