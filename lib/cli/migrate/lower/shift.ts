// `if (typeof options === 'function') { callback = options; options = {}; }`, once the wrapper has taken the callback.
import * as t from '@babel/types';
import type { Shift } from '../read/callback.js';
import { startOf } from '../read/position.js';
import {
  bindingOf,
  contains,
  isGlobal,
  parentOf,
  statementsAfter,
  usesOf,
  usesThis,
} from '../read/syntax.js';
import { NO_FACTS, truthOf } from '../read/truth.js';
import { refuse } from '../reasons.js';
import { source, type Statement } from './nodes.js';

/** Whether the code after a use cannot tell `undefined` from `value`, or would throw on `undefined`. */
function treatsAlike(use: t.Node, value: t.Node): boolean {
  const parent = parentOf(use);
  if (t.isObjectExpression(value))
    return (
      t.isMemberExpression(parent, { object: use }) ||
      (t.isVariableDeclarator(parent) && t.isObjectPattern(parent.id))
    );
  const isTested =
    (t.isConditional(parent) && parent.test === use) ||
    t.isUnaryExpression(parent, { operator: '!' }) ||
    t.isLogicalExpression(parent, { operator: '||', left: use });
  return isTested && truthOf(value, NO_FACTS) === false;
}

/** `options = options || {}` right after the shift does the same for an omitted argument. */
function isRepeatedBy(next: t.Node | undefined, parameter: t.Node, value: t.Node): boolean {
  const assignment = t.isExpressionStatement(next) ? next.expression : undefined;
  if (!t.isAssignmentExpression(assignment) || bindingOf(assignment.left) !== bindingOf(parameter))
    return false;
  const { right } = assignment;
  return (
    t.isLogicalExpression(right, { operator: '||' }) &&
    bindingOf(right.left) === bindingOf(parameter) &&
    (t.isNodesEquivalent(right.right, value) || truthOf(value, NO_FACTS) === false)
  );
}

/** The statement that gives an omitted argument its value. An explicit `undefined` stays what it is. */
export function lowerShift(fn: t.Function, { statement, parameter, rest }: Shift): Statement | undefined {
  const uses = usesOf(parameter).filter((use) => !contains(statement, use));
  // Without a reset, or before it, the parameter holds the callback.
  const early = uses.find((use) => !rest.length || startOf(use) < startOf(statement));
  if (early) refuse('stored', early);
  const last = rest.at(-1);
  const value =
    t.isExpressionStatement(last) && t.isAssignmentExpression(last.expression) && last.expression.right;
  if (!value || isGlobal(value, /^undefined$/)) return undefined;
  const [next] = statementsAfter(statement);
  const isAlike = isRepeatedBy(next, parameter, value) || uses.every((use) => treatsAlike(use, value));
  if (!isAlike && t.isArrowFunctionExpression(fn) && usesThis(fn)) refuse('scope', fn);
  return {
    kind: 'if',
    at: startOf(statement),
    test: isAlike
      ? { kind: 'isUndefined', value: source(parameter) }
      : { kind: 'isOmitted', position: fn.params.length - 2 },
    then: rest.map((node): Statement => ({ kind: 'kept', at: startOf(node), node })),
    otherwise: [],
    isBare: true,
  };
}
