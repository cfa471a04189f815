// The signs that a function calls back more than once.
import * as t from '@babel/types';
import type { Callback } from '../read/callback.js';
import { sourceOf } from '../read/source.js';
import {
  around,
  bindingOf,
  callIn,
  contains,
  findInside,
  functionAround,
  lastName,
  noBorder,
  parentOf,
  statementsAfter,
  variableOf,
} from '../read/syntax.js';
import type { Calls } from './calls.js';

const isInBranch = (node: t.Node): boolean =>
  t.isIfStatement(around(node, (outer): outer is t.Node => t.isIfStatement(outer) || t.isFunction(outer)));

/** The name of a list, or of the table that holds it. */
const listNameOf = (node: t.Node): string | undefined =>
  lastName(node) ?? (t.isMemberExpression(node) ? listNameOf(node.object) : undefined);

/** Whether a call puts a callback on a list that its file never empties, as one of subscribers. */
function isKeptForGood(call: t.Node): boolean {
  const method = t.isCallExpression(call) && call.callee;
  if (!method || !t.isMemberExpression(method) || !/^(push|unshift)$/.test(lastName(method) ?? ''))
    return false;
  const isList = (node: t.Node): boolean => listNameOf(node) === listNameOf(method.object);
  const inFile = (test: (node: t.Node) => boolean): number =>
    findInside(sourceOf(call).program, test, noBorder).length;
  const sets = (node: t.Node): boolean =>
    t.isAssignmentExpression(node) ? isList(node.left) : t.isVariableDeclarator(node) && isList(node.id);
  const takes = (node: t.Node): boolean =>
    t.isUnaryExpression(node, { operator: 'delete' })
      ? isList(node.argument)
      : t.isMemberExpression(node) &&
        /^(shift|pop|splice|length)$/.test(lastName(node) ?? '') &&
        isList(node.object);
  return call.arguments.length === 1 && inFile(sets) === 1 && !inFile(takes);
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
  const answersAgain = (next: t.Node): boolean =>
    usesAgain(next) || (isMissingReturn && bindingOf(callIn(next)?.callee)?.kind === 'param');
  const own = variableOf(functionAround(use)!) ?? bindingOf((functionAround(use) as t.FunctionExpression).id);
  const runsAgain = (next: t.Node): boolean => !!own?.referencePaths.some(({ node }) => contains(next, node));
  if (isDirect && statementsAfter(statement).some((next) => answersAgain(next) || runsAgain(next)))
    return call;
  if (isKeptForGood(call)) return call;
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
