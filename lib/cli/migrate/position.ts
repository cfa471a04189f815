// After `await`, code that used to end in the tick of its call ends later. Code that follows it could notice.
import * as t from '@babel/types';
import type { Source } from './source.js';

const isInert = (node: t.Node): boolean => t.isFunctionDeclaration(node) || t.isEmptyStatement(node);

/** The statements that run after the one at `index`. */
export const statementsAfter = (list: t.Node[], index: number): t.Node[] =>
  list.slice(index + 1).filter((node) => !isInert(node));

function nextAfter(list: t.Node[], node: t.Node): t.Node | undefined {
  let at = list.indexOf(node) + 1;
  while (list[at] && isInert(list[at])) at++;
  return list[at];
}

/** Whether nothing runs after a call, up to the end of its function or file. */
export function isLast(source: Source, node: t.Node): boolean {
  const parent = source.parentOf(node)!;
  if (t.isFunction(parent) || t.isFile(parent)) return true;
  if (t.isReturnStatement(parent)) return !isInTry(source, parent);
  if (t.isBlockStatement(parent) || t.isProgram(parent)) {
    const next = nextAfter(parent.body, node);
    if (!next) return isLast(source, parent);
    const returnsConstant =
      t.isReturnStatement(next) &&
      (!next.argument || /^(This\w+|Null\w+|Boolean\w+)$/.test(next.argument.type));
    return returnsConstant && !isInTry(source, next);
  }
  const isBranch = (t.isIfStatement(parent) || t.isConditionalExpression(parent)) && parent.test !== node;
  return (isBranch || t.isExpressionStatement(parent)) && isLast(source, parent);
}

function isInTry(source: Source, node: t.Node): boolean {
  return t.isTryStatement(source.around(node, (outer) => t.isFunction(outer) || t.isTryStatement(outer)));
}
