// Whether an error may be something else than an Error. async puts an Error around a rejection of that kind.
import * as t from '@babel/types';
import { sourceOf } from '../read/source.js';
import { bare, bindingOf, callEndingIn, constantOf, lastName } from '../read/syntax.js';
import type { Trace } from '../read/trace.js';
import { truthOf } from '../read/truth.js';
import { PRIMITIVE } from '../read/values.js';

const lacksMessage = ({ properties }: t.ObjectExpression): boolean =>
  !properties.some((property) => lastName(property) === 'message');

/** Whether a constructor is named like an error, sets a message, or has a parent that may do so. */
const mayMakeError = (constructor: t.Function): boolean =>
  /Err|Exception|\b(message|super)\b|\.(call|apply)\(/.test(sourceOf(constructor).slice(constructor));

/** The error that a callback is given is judged where it comes from. */
function isPassedOn(node: t.Node): boolean {
  const binding = bindingOf(node);
  const receiver = binding?.scope.block;
  return t.isFunction(receiver) && bindingOf(receiver.params[0]) === binding && !!callEndingIn(receiver);
}

export function isOddError(given: t.Node, trace: Trace): boolean {
  const node = constantOf(given) ?? bare(given);
  if (t.isConditionalExpression(node))
    return [node.consequent, node.alternate].some((side) => isOddError(side, trace));
  if (t.isLogicalExpression(node)) return isOddError(node.right, trace);
  if (t.isLiteral(node)) return truthOf(node, new Map()) !== false;
  if (t.isArrayExpression(node) || t.isBinaryExpression(node)) return true;
  if (t.isNewExpression(node))
    return trace.valuesOf(node.callee).some(({ fn }) => fn?.node.loc && !mayMakeError(fn.node));
  const isText = t.isCallExpression(node)
    ? /^(format|join|stringify|toString|String)$/.test(lastName(node.callee) ?? '')
    : t.isMemberExpression(node) && /^(message|code|status\w*)$/.test(lastName(node) ?? '');
  const values = isPassedOn(node) ? [] : trace.valuesOf(node);
  return (
    isText || values.some((value) => value === PRIMITIVE || (value.literal && lacksMessage(value.literal)))
  );
}
