// What is known of a value on one path through a function.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import {
  alwaysLeaves,
  bare,
  bindingOf,
  constantOf,
  contains,
  findInside,
  isGlobal,
  lastName,
  parentOf,
  statementsOf,
  type Maybe,
} from './syntax.js';

/** Whether each variable is truthy. */
export type Facts = ReadonlyMap<Binding, boolean>;

export const isErrorName = (name = ''): boolean => /^(e|er|ex|_?\w*[eE]rr(or)?s?([A-Z\d_]\w*)?)$/.test(name);
export const isNothing = (node: Maybe): boolean =>
  !node || t.isNullLiteral(node) || isGlobal(node, /^undefined$/);

/** The operand that a comparison tests for being a function. */
export function testedAsFunction(test: t.Node): t.Node | undefined {
  if (t.isCallExpression(test) && lastName(test.callee) === 'isFunction') return test.arguments[0];
  if (!t.isBinaryExpression(test)) return undefined;
  const sides = [test.left, test.right];
  const tested = sides.find((side) => t.isUnaryExpression(side, { operator: 'typeof' })) as t.UnaryExpression;
  return tested && sides.some((side) => t.isStringLiteral(side, { value: 'function' }))
    ? bare(tested.argument)
    : undefined;
}

/** What a constant holds at this use of it. A `var` that a branch declares may still be undefined. */
function certainValueOf(use: t.Node): t.Node | undefined {
  const declarator = bindingOf(use)?.path.node;
  if (!t.isVariableDeclarator(declarator) || declarator.end! > use.start!) return undefined;
  const holder = parentOf(parentOf(declarator)!)!;
  return t.isBlock(holder) && contains(holder, use) ? constantOf(use) : undefined;
}

/** `new Error`, a member of a table of errors, or a call of something that only makes errors. */
function makesError(node: t.Node, seen: t.Node[]): boolean {
  if (t.isMemberExpression(node))
    return (
      /^_?[eE]rrors$/.test(lastName(node.object) ?? '') &&
      !node.computed &&
      node.property.type === 'Identifier' &&
      node.property.name !== 'length'
    );
  if (!t.isCallExpression(node) || seen.includes(node)) return false;
  const factory = constantOf(node.callee);
  if (!t.isFunction(factory))
    return (
      /^(\w*[a-z])?Error$/.test(lastName(node.callee) ?? '') &&
      node.arguments.some((arg) => truthOf(arg, new Map()))
    );
  const body = statementsOf(factory.body);
  const returns = body.flatMap((each) => findInside<t.ReturnStatement>(each, t.isReturnStatement));
  return alwaysLeaves(body) && returns.every(({ argument }) => truthOf(argument, new Map(), [...seen, node]));
}

function truthOfComparison(node: t.BinaryExpression, facts: Facts): boolean | undefined {
  const { operator, left, right } = node;
  if (operator === '+')
    return (
      [left, right].some(
        (side) => !t.isIdentifier(side) && !t.isNumericLiteral(side) && truthOf(side, facts),
      ) || undefined
    );
  if (!/^[=!]==?$/.test(operator)) return undefined;
  const other = isNothing(right) ? left : isNothing(left) ? right : undefined;
  const truth = other && truthOf(other, facts);
  return truth === undefined ? undefined : truth === operator.startsWith('!');
}

export function truthOf(given: Maybe, facts: Facts, seen: t.Node[] = []): boolean | undefined {
  if (isNothing(given)) return false;
  const node = bare(given!);
  const of = (inner: Maybe): boolean | undefined => truthOf(inner, facts, seen);
  if (t.isIdentifier(node)) {
    const value = certainValueOf(node);
    return (
      facts.get(bindingOf(node)!) ??
      (value && !t.isLiteral(value) && !t.isIdentifier(value) && of(value) ? true : undefined)
    );
  }
  if (t.isNewExpression(node) || t.isObjectExpression(node) || t.isArrayExpression(node)) return true;
  if (t.isTemplateLiteral(node)) return node.quasis.some(({ value }) => value.raw) || undefined;
  if (t.isStringLiteral(node) || t.isNumericLiteral(node) || t.isBooleanLiteral(node)) return !!node.value;
  if (t.isBinaryExpression(node)) return truthOfComparison(node, facts);
  if (t.isUnaryExpression(node, { operator: '!' }))
    return of(node.argument) === undefined ? undefined : !of(node.argument);
  if (t.isConditionalExpression(node)) {
    const [test, yes, no] = [of(node.test), of(node.consequent), of(node.alternate)];
    return test === undefined ? (yes === no ? yes : undefined) : test ? yes : no;
  }
  if (t.isLogicalExpression(node) && node.operator !== '??') {
    const [left, right, decisive] = [of(node.left), of(node.right), node.operator === '||'];
    return left === decisive || right === decisive ? decisive : left === undefined ? undefined : right;
  }
  return makesError(node, seen) || undefined;
}

/** An expression without the parts that the facts have settled. */
export function simplified(given: t.Node, facts: Facts): t.Node {
  const node = bare(given);
  const settled = (test: t.Node): boolean | undefined => (hasCalls(test) ? undefined : truthOf(test, facts));
  if (t.isConditionalExpression(node) && settled(node.test) !== undefined)
    return simplified(settled(node.test) ? node.consequent : node.alternate, facts);
  if (!t.isLogicalExpression(node) || node.operator === '??') return given;
  const left = simplified(node.left, facts);
  if (settled(left) === undefined) return given;
  return simplified(settled(left) === (node.operator === '||') ? left : node.right, facts);
}

export const hasCalls = (node: t.Node): boolean =>
  findInside(
    node,
    (inner) => t.isCallExpression(inner) || t.isAssignmentExpression(inner) || t.isUpdateExpression(inner),
  ).length > 0;

/** The facts on the side of a test where it has that value. */
export function learn(given: t.Node, value: boolean, facts: Facts): Facts {
  const test = bare(given);
  const binding = bindingOf(test);
  if (binding?.constant) return new Map(facts).set(binding, value);
  if (t.isUnaryExpression(test, { operator: '!' })) return learn(test.argument, !value, facts);
  if (t.isLogicalExpression(test, { operator: value ? '&&' : '||' }))
    return learn(test.right, value, learn(test.left, value, facts));
  if (
    t.isBinaryExpression(test) &&
    /^[=!]==?$/.test(test.operator) &&
    isNothing(test.right) &&
    isErrorName(lastName(test.left))
  )
    return learn(test.left, value === test.operator.startsWith('!'), facts);
  return facts;
}

/** The error of `assert.ifError(err)`, `should.not.exist(err)` and their kin, which throw just when it is truthy. */
export function assertedAbsent(statement: Maybe): t.Node | undefined {
  if (!t.isExpressionStatement(statement)) return undefined;
  const words: string[] = [];
  let args: t.Node[] = [];
  let node: t.Node = statement.expression;
  for (
    ;
    t.isCallExpression(node) || t.isMemberExpression(node);
    node = 'callee' in node ? node.callee : node.object
  ) {
    if (t.isCallExpression(node)) args = [...node.arguments, ...args];
    else words.unshift(lastName(node) ?? '');
  }
  const phrase = [lastName(node), ...words].join('.');
  const [first, second] = args;
  if (/^assert(\.ok)?$/.test(phrase) && t.isUnaryExpression(first, { operator: '!' })) return first.argument;
  const isAbsence =
    /^(assert\.(ifError|isNull|notExists|notOk)|should\.(not\.exist|ifError)|expect\.(to\.)?(not\.(to\.)?(exist|be\.ok)|be\.null|toBeNull|toBeFalsy))$/;
  return isAbsence.test(phrase) || (phrase === 'assert.equal' && second && isNothing(second))
    ? first
    : undefined;
}

/** What the tests around a node, and the guards before it, say in the function that declares `binding`. */
export function factsAt(node: t.Node, binding: Binding | undefined): Facts {
  let facts: Facts = new Map();
  const border = binding?.scope.block;
  for (
    let inner = node, outer = parentOf(node);
    outer && inner !== border;
    inner = outer, outer = parentOf(outer)
  ) {
    if (t.isConditional(outer) && inner !== outer.test)
      facts = learn(outer.test, inner === outer.consequent, facts);
    if (t.isLogicalExpression(outer) && inner === outer.right)
      facts = learn(outer.left, outer.operator === '&&', facts);
    if (t.isCatchClause(outer) && outer.param) facts = learn(outer.param, true, facts);
    for (const before of t.isBlockStatement(outer) ? outer.body : []) {
      if (before === inner) break;
      if (t.isIfStatement(before) && alwaysLeaves(statementsOf(before.consequent)))
        facts = learn(before.test, false, facts);
      if (assertedAbsent(before)) facts = learn(assertedAbsent(before)!, false, facts);
    }
    if (!binding && t.isFunction(outer)) break;
  }
  return facts;
}
