// After a rewrite, a callback hears of success by `null`, where it may have been given `undefined`.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { contains, lastName, type Source } from './source.js';

export const CALLBACK_NAME = /^(cb|callback|done|next)\d*$/i;
/** Assertions, and tape's `end`, that hold for `null` if they held before. */
const ACCEPTS_NULL = /^(isNull|isDefined|ifError|error|end|exists?|ok|notOk|equal|throw\w*)$/;

function isKnownTruthy(source: Source, use: t.Node, error: Binding): boolean {
  const isError = (test: t.Node): boolean =>
    t.isLogicalExpression(test, { operator: '&&' }) ? isError(test.left) : source.bindingOf(test) === error;
  const guards = (outer: t.Node): outer is t.Node => {
    if (t.isLogicalExpression(outer, { operator: '&&' }))
      return isError(outer.left) && contains(outer.right, use);
    return (
      (t.isIfStatement(outer) || t.isConditionalExpression(outer)) &&
      isError(outer.test) &&
      contains(outer.consequent, use)
    );
  };
  return !!source.around(use, guards);
}

const isStrictTest = (node: t.Node): boolean =>
  t.isUnaryExpression(node, { operator: 'typeof' }) ||
  (t.isBinaryExpression(node) &&
    /^[!=]==$/.test(node.operator) &&
    [node.left, node.right].some(
      (side) => t.isNullLiteral(side) || lastName(side) === 'undefined' || t.isUnaryExpression(side),
    ));

/** Whether a callback compares its error with `null` or `undefined`. */
export const comparesStrictly = (source: Source, fn: t.Function): boolean =>
  !!source.bindingOf(fn.params[0])?.referencePaths.some(({ parent }) => isStrictTest(parent));

/** Whether a callback does anything with a falsy error but test it or hand it on. */
export function showsFalsyError(source: Source, fn: t.Function): boolean {
  const error = source.bindingOf(fn.params[0]);
  return !!error?.referencePaths.some(({ node, parent }) => {
    if (isKnownTruthy(source, node, error)) return false;
    if (!t.isCallExpression(parent))
      return (
        isStrictTest(parent) ||
        !/^(If|Conditional|Logical|Unary|Binary|Throw|Member|OptionalMember)/.test(parent.type)
      );
    const name = lastName(parent.callee) ?? '';
    const isHandedOn = CALLBACK_NAME.test(name) || source.bindingOf(parent.callee)?.kind === 'param';
    return !isHandedOn && !ACCEPTS_NULL.test(name);
  });
}
