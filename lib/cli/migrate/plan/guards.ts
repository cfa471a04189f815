// How a callback deals with its error, and what the first argument of an answer is.
import * as t from '@babel/types';
import {
  alwaysLeaves,
  bare,
  bindingOf,
  callIn,
  constantOf,
  contains,
  findInside,
  isGlobal,
} from '../read/syntax.js';
import { lastName, parentOf, statementsOf, usesOf, type Maybe } from '../read/syntax.js';

export interface Guard {
  kind: 'branch' | 'assertion' | 'shared' | 'noting';
  /** The statement that looks at the error. A `shared` one serves success too, as `cb(err, value)` does. A `noting` one is followed by such a statement. */
  statement: t.Statement;
  /** What runs on an error. */
  failure: t.Statement[];
  /** What runs on success. */
  success: t.Statement[];
}

export const isSame = (a: Maybe, b: Maybe): boolean =>
  !!a && !!bindingOf(b) && bindingOf(bare(a)) === bindingOf(b);

/** The operands of `a || b || c`. */
export function alternatives(node: t.Node): t.Node[] {
  return t.isLogicalExpression(node, { operator: '||' }) ? [...alternatives(node.left), node.right] : [node];
}

/** The names along `a.b(c).d`. */
function chainOf(node: t.Node): string {
  if (t.isCallExpression(node)) return `${chainOf(node.callee)}()`;
  return t.isMemberExpression(node) ? `${chainOf(node.object)}.${lastName(node)}` : (lastName(node) ?? '?');
}

const ASSERTS_NO_ERROR =
  /^(\w+\.ifError\(\)|should\.not\.exists?\(\)|assert\.(notOk|isNotOk|notExists)\(\)|expect\(\)\.(to\.not\.exist|not\.to\.exist|to\.not\.be\.ok|toBeFalsy\(\)))$/;

function assertsNoError(statement: t.Statement, error: t.Node): boolean {
  if (!t.isExpressionStatement(statement)) return false;
  const [use, ...more] = usesOf(error).filter((each) => contains(statement, each));
  if (!use) return false;
  const chain = chainOf(statement.expression);
  const parent = parentOf(use);
  if (t.isUnaryExpression(parent, { operator: '!' }))
    return /^assert(\.ok)?\(\)$/.test(chain) && callIn(statement)?.arguments[0] === parent;
  if (t.isCallExpression(parent) && chain === 'assert.equal()')
    return parent.arguments[0] === use && isNothing(parent.arguments[1]) && !more.length;
  return !more.length && t.isCallExpression(parent) && ASSERTS_NO_ERROR.test(chain);
}

/** Whether a statement is `cb(err)`, `cb(err, value)` or `cb(err || other)`, for a parameter `cb`. */
export function passesOn(statement: Maybe, error: Maybe): boolean {
  const call = callIn(statement);
  const first = call?.arguments[0];
  return !!first && bindingOf(call.callee)?.kind === 'param' && isSame(alternatives(first)[0], error);
}

/** `saved = result`, which an error may skip unseen. */
function isHandover(statement: t.Statement, fn: t.Function): boolean {
  const step = t.isExpressionStatement(statement) && statement.expression;
  if (!step || !t.isAssignmentExpression(step, { operator: '=' })) return false;
  const declared = bindingOf(step.left);
  return !!declared && !declared.scope.path.isProgram() && isSame(step.right, fn.params[1]);
}

export function guardOf(fn: t.Function): Guard | undefined {
  const [error] = fn.params;
  const all = statementsOf(fn.body);
  const [statement, ...rest] = all;
  if (!t.isIdentifier(error) || !statement) return undefined;
  if (assertsNoError(statement, error)) return { kind: 'assertion', statement, failure: [], success: rest };
  const answer = all.find((each) => !isHandover(each, fn));
  if (passesOn(answer, error))
    return { kind: 'shared', statement: answer!, failure: [answer!], success: all };
  if (!t.isIfStatement(statement)) return undefined;
  const [first, ...others] = alternatives(statement.test);
  const failure = statementsOf(statement.consequent);
  const isNoting =
    !others.length &&
    !statement.alternate &&
    passesOn(rest[0], error) &&
    !findInside(statement, t.isReturnStatement).length;
  if (isNoting && isSame(first, error))
    return { kind: 'noting', statement, failure: [...failure, rest[0]], success: rest };
  if (!isSame(first, error) || (rest.length && !alwaysLeaves(failure))) return undefined;
  if (others.length) return { kind: 'shared', statement, failure, success: all };
  return { kind: 'branch', statement, failure, success: [...statementsOf(statement.alternate), ...rest] };
}

/** The first statement of a callback after which it has no error. */
export function lastWithError(fn: t.Function): t.Statement | undefined {
  const [error] = fn.params;
  const stops = (each: t.Statement): boolean =>
    t.isIfStatement(each) &&
    alternatives(each.test).some((operand) => isSame(operand, error)) &&
    alwaysLeaves(statementsOf(each.consequent));
  return error && statementsOf(fn.body).find((each) => stops(each) || assertsNoError(each, error));
}

/** Whether a variable stands where an `if` or a `catch` has shown it to be truthy. */
export function isTested(use: t.Node): boolean {
  const binding = bindingOf(use);
  if (binding?.path.isCatchClause()) return true;
  for (let inner = use, outer = parentOf(use); outer && binding; inner = outer, outer = parentOf(outer)) {
    if (!t.isIfStatement(outer) || outer.consequent !== inner) continue;
    let test = bare(outer.test);
    while (t.isLogicalExpression(test, { operator: '&&' })) test = bare(test.left);
    if (isSame(test, use)) return !binding.constantViolations.some(({ node }) => contains(inner, node));
  }
  return false;
}

export const isNothing = (node: Maybe): boolean =>
  !node || t.isNullLiteral(node) || isGlobal(node, /^undefined$/);

/** A text or a plain object, which async would wrap in an Error. */
export function isOddError(given: t.Node): boolean {
  const node = constantOf(given) ?? bare(given);
  if (t.isBinaryExpression(node, { operator: '+' })) return isOddError(node.left);
  if (t.isLogicalExpression(node)) return isOddError(node.right);
  if (t.isConditionalExpression(node)) return isOddError(node.consequent) || isOddError(node.alternate);
  if (t.isTemplateLiteral(node)) return node.quasis.some(({ value }) => value.raw);
  return (t.isStringLiteral(node) && !!node.value) || t.isObjectExpression(node);
}

/** Whether an expression is certain to be truthy. A member in capitals is taken for a constant error. */
export function isFailure(given: t.Node): boolean {
  const node = bare(given);
  if (t.isNewExpression(constantOf(node) ?? node) || isOddError(node)) return true;
  if (t.isCallExpression(node)) return isGlobal(node.callee, /Error$/);
  if (t.isMemberExpression(node)) return /^[A-Z][A-Z\d_]+$/.test(lastName(node) ?? '');
  if (t.isConditionalExpression(node)) return isFailure(node.consequent) && isFailure(node.alternate);
  return t.isLogicalExpression(node, { operator: '||' }) ? isFailure(node.right) : isTested(node);
}
