// What a function does right after it has called back. That would come before the code that follows an `await`.
import * as t from '@babel/types';
import { firstAfter, lastName } from '../read/syntax.js';

/** Its callback may have to be in time for an event, or to use something that is about to end. */
const NOTICEABLE = /^(emit|end|close|destroy|release|commit|rollback|abort|reset|clear|exit)$/;

export function goesOnAfter(call: t.Node): t.Node | undefined {
  const isNoticeable = (node: t.Node): boolean =>
    t.isCallExpression(node)
      ? NOTICEABLE.test(lastName(node.callee) ?? '')
      : t.isAssignmentExpression(node) && t.isMemberExpression(node.left);
  return firstAfter(call, isNoticeable);
}
