// A function's callback, and the usual openings that make it optional or let it come early.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { isFromOutside } from './library.js';
import {
  bare,
  bindingOf,
  callIn,
  callOf,
  constantOf,
  contains,
  findInside,
  functionAround,
  isAmong,
  isBareReturn,
  isErrorName,
  isNothing,
  lastName,
  parentOf,
  statementsAfter,
  statementsOf,
  withTypes,
  type Maybe,
} from './syntax.js';

export interface Shift {
  statement: t.IfStatement;
  parameter: t.Node;
  rest: t.Statement[];
}

export interface Callback {
  /** The parameter, and any variable that is declared as it or a function that does nothing. */
  bindings: Binding[];
  /** Where it is called or handed on. */
  uses: t.Node[];
  isOptional: boolean;
  /** The statements and declarators that only give it a default. */
  defaults: Set<t.Node>;
  /** Tests that are true whenever there is a callback. */
  guards: Set<t.Node>;
  /** `if (typeof options === 'function') { callback = options; … }`, and what else it does. */
  shift?: Shift;
  /** A test or an assignment by which the function does something else without a callback. */
  oddUse?: t.Node;
}

const USUAL_NAME = /^_?(cb|callback|next|done|clb|cbk|\w+(Cb|Callback|Next|Done))\d?$/;

/** The operand that a comparison tests for being a function. */
export function testedAsFunction(test: t.Node): t.Node | undefined {
  if (t.isCallExpression(test) && lastName(test.callee) === 'isFunction') return test.arguments[0];
  if (!t.isBinaryExpression(test)) return undefined;
  const sides = [test.left, test.right];
  const tested = sides.find((side) => t.isUnaryExpression(side, { operator: 'typeof' }));
  return t.isUnaryExpression(tested) && sides.some((side) => t.isStringLiteral(side, { value: 'function' }))
    ? bare(tested.argument)
    : undefined;
}

export const parameterOf = (node: Maybe): Binding | undefined =>
  bindingOf(t.isAssignmentPattern(node) ? node.left : node);

function doesNothing(node: Maybe): boolean {
  const fn = constantOf(node) ?? node;
  if (t.isFunction(fn)) return statementsOf(fn.body).every(isBareReturn);
  return /^(noop|noOp|nop)$/.test(lastName(node) ?? '');
}

/** The name is enough only where nothing in the use of a parameter speaks against it. */
function looksLikeCallback(
  { identifier, referencePaths }: Binding,
  isFinal: (use: t.Node) => boolean,
): boolean {
  const uses = referencePaths.map(({ node }) => node);
  const getsErrorFirst = (use: t.Node): boolean => {
    const [first] = callOf(use)?.arguments ?? [];
    return (
      !!first &&
      (t.isNullLiteral(first) ||
        /Error$/.test(t.isNewExpression(first) ? (lastName(first.callee) ?? '') : '') ||
        /err/i.test(isErrorName(lastName(first)) ? `${lastName(first)}` : ''))
    );
  };
  return (
    uses.length > 0 &&
    (USUAL_NAME.test(identifier.name) || uses.some((use) => isFinal(use) || getsErrorFirst(use)))
  );
}

function readShift(callback: Callback, fn: t.Function, assignment: t.AssignmentExpression): boolean {
  const parameter = fn.params.at(-2);
  const shifted = bindingOf(parameter);
  const block = parentOf(parentOf(assignment));
  const statement = t.isIfStatement(block) ? block : parentOf(block);
  if (
    !shifted ||
    bindingOf(assignment.right) !== shifted ||
    !t.isIfStatement(statement) ||
    statement.alternate
  )
    return false;
  const rest = statementsOf(statement.consequent).filter((each) => each !== parentOf(assignment));
  const resets = (each: t.Node): boolean =>
    t.isExpressionStatement(each) &&
    t.isAssignmentExpression(each.expression) &&
    bindingOf(each.expression.left) === shifted;
  const asksForShift = (given: t.Node): boolean => {
    const test = bare(given);
    if (t.isLogicalExpression(test, { operator: '&&' }))
      return asksForShift(test.left) && asksForShift(test.right);
    const isPositive = !t.isBinaryExpression(test) || test.operator.startsWith('=');
    return (isPositive && bindingOf(testedAsFunction(test)) === shifted) || isAbsenceOf(test, callback);
  };
  if (
    callback.shift ||
    parentOf(statement) !== fn.body ||
    !rest.every(resets) ||
    !asksForShift(statement.test)
  )
    return false;
  callback.shift = { statement, parameter: parameter!, rest };
  return true;
}

/** Whether a test asks if the callback is there (true) or missing (false). */
function presenceIn(given: t.Node, { bindings }: Callback): boolean | undefined {
  const test = bare(given);
  const isIt = (node: Maybe): boolean => isAmong(node, bindings);
  if (isIt(test)) return true;
  if (t.isUnaryExpression(test, { operator: '!' })) {
    const inner = presenceIn(test.argument, { bindings } as Callback);
    return inner === undefined ? inner : !inner;
  }
  if (isIt(testedAsFunction(test))) return !t.isBinaryExpression(test) || test.operator.startsWith('=');
  if (t.isBinaryExpression(test) && isIt(test.left) && isNothing(test.right))
    return test.operator.startsWith('!');
}

const isAbsenceOf = (test: t.Node, callback: Callback): boolean => presenceIn(test, callback) === false;

/** `once(callback)`, from a package. A function that calls back once on each path has no need of it. */
export const isOnce = (node: t.CallExpression): boolean =>
  node.arguments.length === 1 && lastName(node.callee) === 'once' && isFromOutside(node.callee);

/** `callback || noop`, the same with a condition, or `once(callback)`. */
function isDefaulting(given: Maybe, callback: Callback): boolean {
  const node = given && bare(given);
  const isIt = (inner: t.Node): boolean => isAmong(inner, callback.bindings);
  if (t.isCallExpression(node) && isOnce(node))
    return isIt(node.arguments[0]) || isDefaulting(node.arguments[0], callback);
  if (t.isLogicalExpression(node))
    return node.operator !== '&&' && isIt(node.left) && doesNothing(node.right);
  return (
    t.isConditionalExpression(node) &&
    !!presenceIn(node.test, callback) &&
    isIt(node.consequent) &&
    doesNothing(node.alternate)
  );
}

/** Whether a statement gives the callback a default, and does nothing else. */
function setsDefault(statement: t.Node, callback: Callback): boolean {
  const isConditional =
    t.isIfStatement(statement) && !statement.alternate && isAbsenceOf(statement.test, callback);
  const [only, more] = isConditional ? statementsOf(statement.consequent) : [statement];
  const assignment = t.isExpressionStatement(only) && !more ? only.expression : undefined;
  if (!t.isAssignmentExpression(assignment) || !isAmong(assignment.left, callback.bindings)) return false;
  return isConditional || /^(\|\||\?\?)=$/.test(assignment.operator)
    ? doesNothing(assignment.right)
    : isDefaulting(assignment.right, callback);
}

/** The test around a use, if all that it does is to skip a call of a callback that is missing. */
function guardAround(use: t.Node, callback: Callback): t.Node | undefined {
  let test = use;
  while (
    /^(Unary|Binary|Parenthesized)Expression$/.test(parentOf(test).type) ||
    testedAsFunction(parentOf(test))
  )
    test = parentOf(test)!;
  const holder = parentOf(test);
  const callsIt = (call: Maybe): boolean =>
    t.isCallExpression(call) && isAmong(call.callee, callback.bindings);
  if (!presenceIn(test, callback)) return undefined;
  if (t.isLogicalExpression(holder, { operator: '&&', left: test }))
    return callsIt(holder.right) ? test : undefined;
  if (!t.isIfStatement(holder, { test }) || holder.alternate || statementsAfter(holder).length)
    return undefined;
  const [first, ...rest] = statementsOf(holder.consequent);
  return callsIt(callIn(first)) && rest.every(isBareReturn) ? test : undefined;
}

/** `isFinal` tells whether a node is the final callback of a call of async. */
export function readCallback(
  fn: t.Function,
  isFinal: (use: t.Node) => boolean,
  position = fn.params.length - 1,
): Callback | undefined {
  const last = fn.params[position];
  const parameter = parameterOf(last);
  if (!parameter || !looksLikeCallback(parameter, isFinal)) return undefined;
  return callbackAt(fn, position);
}

const hasDefault = (opening: t.Node): boolean =>
  findInside(opening, (node) => t.isCallExpression(node) && isOnce(node) && t.isIdentifier(node.arguments[0]))
    .length === 0;

/** Reads a parameter that is known to be a callback. */
export function callbackAt(fn: t.Function, position: number): Callback {
  const last = fn.params[position];
  const parameter = parameterOf(last);
  const callback: Callback = {
    bindings: parameter ? [parameter] : [],
    uses: [],
    isOptional: false,
    defaults: new Set(),
    guards: new Set(),
  };
  if (t.isAssignmentPattern(last) && !doesNothing(last.right)) callback.oddUse = last;
  for (const statement of statementsOf(fn.body)) {
    if (setsDefault(statement, callback)) callback.defaults.add(statement);
    for (const declarator of t.isVariableDeclaration(statement) ? statement.declarations : []) {
      const alias = bindingOf(declarator.id);
      if (!alias || !isDefaulting(declarator.init, callback)) continue;
      callback.defaults.add(declarator);
      if (!callback.bindings.includes(alias)) callback.bindings.push(alias);
    }
  }
  const isInOpening = (node: t.Node): boolean =>
    [...callback.defaults, callback.shift?.statement].some((each) => each && contains(each, node));
  for (const { node } of callback.bindings.flatMap(({ constantViolations }) => constantViolations)) {
    const isShift =
      t.isAssignmentExpression(node) && functionAround(node) === fn && readShift(callback, fn, node);
    if (!isShift && !isInOpening(node)) callback.oddUse ??= node;
  }
  for (const { node } of callback.bindings.flatMap(({ referencePaths }) => referencePaths)) {
    if (isInOpening(node)) continue;
    const guard = guardAround(node, callback);
    if (guard) callback.guards.add(guard);
    else callback.uses.push(node);
    const parent = parentOf(withTypes(node));
    if (!guard && !/Call|Member|Object|Array|Assignment|Declarator/.test(parent.type))
      callback.oddUse ??= node;
    if (t.isOptionalCallExpression(parent)) callback.isOptional = true;
  }
  callback.isOptional ||=
    t.isAssignmentPattern(last) || [...callback.defaults].some(hasDefault) || callback.guards.size > 0;
  return callback;
}
