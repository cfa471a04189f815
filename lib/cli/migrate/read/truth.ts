// What is certain of a value on one path through a function. Only this may drop a branch. Names and other guesses
// are in evidence/guesses.ts, under a type of their own.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { assertedAbsent } from './assertions.js';
import { endOf, startOf } from './position.js';
import {
  alwaysLeaves,
  bare,
  bindingOf,
  constantOf,
  contains,
  findInside,
  isGlobal,
  isNothing,
  outerOf,
  parentOf,
  statementsOf,
  type Maybe,
} from './syntax.js';

/** `noError` is the first argument of a callback after a success, where `null` and `undefined` count as one. */
export type Fact = 'truthy' | 'falsy' | 'nullish' | 'noError';
export type Facts = ReadonlyMap<Binding | undefined, Fact>;

export const NO_FACTS: Facts = new Map();

/** What a constant holds at this use of it. A `var` that a branch declares may still be undefined. */
function certainValueOf(use: t.Node): t.Node | undefined {
  const declarator = bindingOf(use)?.path.node;
  if (!t.isVariableDeclarator(declarator) || endOf(declarator) > startOf(use)) return undefined;
  const holder = parentOf(parentOf(declarator));
  return t.isBlock(holder) && contains(holder, use) ? constantOf(use) : undefined;
}

/** The variable that a node names, if it keeps its value from there on. Another module may change an import. */
export function steadyBindingOf(node: Maybe): Binding | undefined {
  const binding = bindingOf(node);
  if (!node || !binding?.constant || binding.kind === 'module') return undefined;
  return binding.kind === 'var' && endOf(binding.path.node) > startOf(node) ? undefined : binding;
}

/** Whether every path through a function returns something truthy. */
export function returnsTruthy(fn: t.Function, seen: t.Node[] = []): boolean {
  if (seen.includes(fn)) return false;
  const body = statementsOf(fn.body);
  const returns = body.flatMap((each) => findInside<t.ReturnStatement>(each, t.isReturnStatement));
  return alwaysLeaves(body) && returns.every(({ argument }) => truthOf(argument, NO_FACTS, [...seen, fn]));
}

/** A call of `Error`, or of such a function in the same file. */
function givesTruthy({ callee }: t.CallExpression, seen: t.Node[]): boolean {
  const factory = constantOf(callee);
  return t.isFunction(factory)
    ? returnsTruthy(factory, seen)
    : isGlobal(callee, /^(Type|Range|Syntax|Reference)?Error$/);
}

function isFilledText(given: t.Node): boolean {
  const node = bare(given);
  if (t.isBinaryExpression(node, { operator: '+' }))
    return isFilledText(node.left) || isFilledText(node.right);
  if (t.isTemplateLiteral(node)) return node.quasis.some(({ value }) => value.cooked);
  return t.isStringLiteral(node) && !!node.value;
}

/** `value == null` and the three other tests of that kind. */
export function comparedWithNothing(node: t.Node) {
  if (!t.isBinaryExpression(node) || !/^[=!]==?$/.test(node.operator)) return undefined;
  const value = isNothing(node.right) ? node.left : isNothing(node.left) ? node.right : undefined;
  return (
    value && { value: bare(value), isStrict: node.operator.length === 3, isEqual: node.operator[0] === '=' }
  );
}

function factOf(node: t.Node, facts: Facts): Fact | undefined {
  const binding = bindingOf(bare(node));
  return binding && facts.get(binding);
}

function isNullish(node: t.Node, facts: Facts, isStrict = false): boolean | undefined {
  const fact = factOf(node, facts);
  if (fact === 'noError' || (fact === 'nullish' && !isStrict)) return true;
  return truthOf(node, facts) ? false : undefined;
}

export function truthOf(given: Maybe, facts: Facts, seen: t.Node[] = []): boolean | undefined {
  if (!given || isNothing(bare(given))) return false;
  const node = bare(given);
  const of = (inner: Maybe): boolean | undefined => truthOf(inner, facts, seen);
  if (t.isIdentifier(node)) {
    const [fact, value] = [factOf(node, facts), certainValueOf(node)];
    if (fact) return fact === 'truthy';
    return (
      (value && !t.isLiteral(value) && !t.isIdentifier(value) && truthOf(value, NO_FACTS, seen)) || undefined
    );
  }
  if (t.isNewExpression(node) || t.isObjectExpression(node) || t.isArrayExpression(node)) return true;
  if (t.isStringLiteral(node) || t.isNumericLiteral(node) || t.isBooleanLiteral(node)) return !!node.value;
  const comparison = comparedWithNothing(node);
  if (comparison) {
    const nullish = isNullish(comparison.value, facts, comparison.isStrict);
    return nullish === undefined ? undefined : nullish === comparison.isEqual;
  }
  if (t.isUnaryExpression(node, { operator: '!' })) {
    const inner = of(node.argument);
    return inner === undefined ? undefined : !inner;
  }
  if (t.isConditionalExpression(node)) {
    const [test, yes, no] = [of(node.test), of(node.consequent), of(node.alternate)];
    return test === undefined ? (yes === no ? yes : undefined) : test ? yes : no;
  }
  if (t.isLogicalExpression(node) && node.operator === '??')
    return isNullish(node.left, facts) ? of(node.right) : of(node.left) || undefined;
  if (t.isLogicalExpression(node)) {
    const [left, right, decisive] = [of(node.left), of(node.right), node.operator === '||'];
    return left === decisive || right === decisive ? decisive : left === undefined ? undefined : right;
  }
  return isFilledText(node) || (t.isCallExpression(node) && givesTruthy(node, seen)) || undefined;
}

/** An expression without the parts that the facts have settled. */
export function simplified(given: t.Node, facts: Facts): t.Node {
  const node = bare(given);
  const settled = (test: t.Node): boolean | undefined =>
    hasEffects(test) ? undefined : truthOf(test, facts);
  if (t.isConditionalExpression(node) && settled(node.test) !== undefined)
    return simplified(settled(node.test) ? node.consequent : node.alternate, facts);
  if (!t.isLogicalExpression(node)) return given;
  const left = simplified(node.left, facts);
  if (node.operator === '??')
    return settled(left) ? left : isNullish(left, facts) ? simplified(node.right, facts) : given;
  if (settled(left) === undefined) return given;
  return simplified(settled(left) === (node.operator === '||') ? left : node.right, facts);
}

const isEffect = (node: t.Node): boolean =>
  /^(Call|OptionalCall|New|Assignment|Update|TaggedTemplate|Await|Yield)Expression$/.test(node.type) ||
  t.isUnaryExpression(node, { operator: 'delete' });

export const hasEffects = (node: t.Node): boolean => findInside(node, isEffect).length > 0;

/** The facts on the side of a test where it has that value. */
export function learn(given: t.Node, value: boolean, facts: Facts): Facts {
  const test = bare(given);
  const comparison = comparedWithNothing(test);
  const binding = steadyBindingOf(comparison?.value ?? test);
  if (binding && facts.get(binding) === 'noError') return facts;
  if (binding && !comparison) return new Map(facts).set(binding, value ? 'truthy' : 'falsy');
  if (binding && comparison?.isEqual === value) return new Map(facts).set(binding, 'nullish');
  if (t.isUnaryExpression(test, { operator: '!' })) return learn(test.argument, !value, facts);
  if (t.isLogicalExpression(test, { operator: value ? '&&' : '||' }))
    return learn(test.right, value, learn(test.left, value, facts));
  return facts;
}

/** Without what is known of the variables that a statement assigns. */
export function forgetAssigned(statement: t.Node, facts: Facts): Facts {
  const isAssigned = (binding: Binding | undefined): boolean =>
    !!binding?.constantViolations.some(({ node }) => contains(statement, node));
  return [...facts.keys()].some(isAssigned)
    ? new Map([...facts].filter(([each]) => !isAssigned(each)))
    : facts;
}

/** What the tests around a node, and the guards before it, say in the function that declares `binding`. */
export function factsAt(node: t.Node, binding: Binding | undefined): Facts {
  let facts = NO_FACTS;
  const border = binding?.scope.block;
  for (
    let inner = node, outer = outerOf(node);
    outer && inner !== border;
    inner = outer, outer = outerOf(outer)
  ) {
    if (t.isConditional(outer) && inner !== outer.test)
      facts = learn(outer.test, inner === outer.consequent, facts);
    if (t.isLogicalExpression(outer) && inner === outer.right && outer.operator !== '??')
      facts = learn(outer.left, outer.operator === '&&', facts);
    if (t.isCatchClause(outer) && outer.param) facts = learn(outer.param, true, facts);
    for (const before of t.isBlockStatement(outer) ? outer.body : []) {
      if (before === inner) break;
      if (t.isIfStatement(before) && alwaysLeaves(statementsOf(before.consequent)))
        facts = learn(before.test, false, facts);
      const asserted = assertedAbsent(before);
      if (asserted) facts = learn(asserted.error, false, facts);
    }
    if (!binding && t.isFunction(outer)) break;
  }
  return facts;
}

/**
 * What the `if` directly around a call has just found of its first argument, as in `if (body.error) cb(body.error)`.
 * Nothing runs between the two, so this holds for members and for variables that change.
 */
export function justTested(call: t.Node, argument: t.Node): 'truthy' | 'notNullish' | undefined {
  const statement = parentOf(call);
  const block = parentOf(statement);
  const holder = t.isBlockStatement(block) && block.body[0] === statement ? parentOf(block) : block;
  if (!t.isIfStatement(holder) || !contains(holder.consequent, call) || hasEffects(argument))
    return undefined;
  const comparison = comparedWithNothing(bare(holder.test));
  const tested = comparison?.value ?? bare(holder.test);
  if (!t.isNodesEquivalent(t.isAssignmentExpression(tested) ? tested.left : tested, bare(argument)))
    return undefined;
  return !comparison ? 'truthy' : comparison.isEqual || comparison.isStrict ? undefined : 'notNullish';
}

/** What the statements directly before a call have assigned to a variable, with nothing between that could change it. */
export function justAssigned(call: t.Node, variable: t.Node): t.Node | undefined {
  const [statement, binding] = [parentOf(call), bindingOf(variable)];
  const block = parentOf(statement);
  if (!binding || !t.isBlockStatement(block) || !t.isStatement(statement)) return undefined;
  for (const before of block.body.slice(0, block.body.indexOf(statement)).reverse()) {
    const assignment = t.isExpressionStatement(before) ? before.expression : undefined;
    if (!t.isAssignmentExpression(assignment, { operator: '=' })) break;
    if (bindingOf(assignment.left) === binding) return assignment.right;
    if (!t.isMemberExpression(assignment.left) || [assignment.left, assignment.right].some(hasEffects)) break;
  }
  return undefined;
}
