// The assertions of tests.
import * as t from '@babel/types';
import { sourceOf } from './source.js';
import { findInside, isNothing, lastName, noBorder, parentOf, type Maybe } from './syntax.js';

export function isAssertion(node: t.Node): boolean {
  if (t.isMemberExpression(node)) return lastName(node) === 'should';
  if (!t.isCallExpression(node)) return false;
  let root: t.Node = node.callee;
  while (t.isMemberExpression(root)) root = root.object;
  return /^(assert|expect|should)$/.test(lastName(root) ?? '');
}

export const assertionIn = (node: t.Node): t.Node | undefined => findInside(node, isAssertion, noBorder)[0];

/** Whether a function is the subject of `assert.throws` or a similar assertion. */
export function isExpectedToThrow(fn: t.Function | undefined): boolean {
  const holder = fn && parentOf(fn);
  if (t.isParenthesizedExpression(holder)) return lastName(parentOf(holder)) === 'should';
  return t.isCallExpression(holder) && isAssertion(holder);
}

const ABSENCE =
  /^(assert\.(ifError|isNull|notExists|notOk)|should\.(not\.exist|ifError)|expect\.(to\.)?(not\.(to\.)?(exist|be\.ok)|be\.null|toBeNull|toBeFalsy))$/;

export interface Absence {
  error: t.Node;
  /** Whether `throw error` can take its place. A message would be lost, and Jest and Vitest count an `expect`. */
  isGuard: boolean;
}

/** `assert.ifError(err)`, `should.not.exist(err)` and the other assertions that throw just when an error is there. */
export function assertedAbsent(statement: Maybe): Absence | undefined {
  if (!t.isExpressionStatement(statement)) return undefined;
  const words: string[] = [];
  let args: t.Node[] = [];
  let node: t.Node = statement.expression;
  while (t.isCallExpression(node) || t.isMemberExpression(node)) {
    if (t.isCallExpression(node)) args = [...node.arguments, ...args];
    else words.unshift(lastName(node) ?? '');
    node = t.isCallExpression(node) ? node.callee : node.object;
  }
  const phrase = [lastName(node), ...words].join('.');
  const [first, second] = args;
  if (/^assert(\.ok)?$/.test(phrase) && t.isUnaryExpression(first, { operator: '!' }))
    return { error: first.argument, isGuard: !second };
  if (phrase === 'assert.equal' && second && isNothing(second))
    return { error: first, isGuard: args.length === 2 };
  if (!first || !ABSENCE.test(phrase)) return undefined;
  const isCounted =
    /\.toBe/.test(phrase) || (phrase.startsWith('expect') && sourceOf(statement).countsAssertions);
  return { error: first, isGuard: !second && !isCounted };
}
