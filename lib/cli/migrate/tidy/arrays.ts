// Whether an expression is surely an array without holes. async also takes objects, `null` and more.
import * as t from '@babel/types';
import type { Expression, Statement } from '../lower/nodes.js';
import type { Variables } from '../lower/variables.js';
import {
  bare,
  bindingOf,
  callEndingIn,
  constantOf,
  functionAround,
  isGlobal,
  lastName,
  parentOf,
  usesOf,
} from '../read/syntax.js';

function isArray(given: t.Node, seen: t.Node[] = []): boolean {
  const node = bare(given);
  if (t.isArrayExpression(node)) return node.elements.every(Boolean);
  if (t.isCallExpression(node) && t.isMemberExpression(node.callee)) {
    const [{ object }, method] = [node.callee, lastName(node.callee) ?? ''];
    if (isGlobal(object, /^(Object|Array)$/)) return /^(keys|values|entries|from)$/.test(method);
    return method === 'split'
      ? node.arguments.length > 0
      : /^(map|filter|slice|sort|reverse)$/.test(method) && isArray(object, seen);
  }
  const binding = bindingOf(node);
  if (!binding?.constant || seen.includes(node)) return false;
  const makesHoles = (use: t.Node): boolean => {
    const member = parentOf(use);
    const outer = member && parentOf(member);
    return (
      t.isMemberExpression(member) &&
      (t.isAssignmentExpression(outer, { left: member }) ||
        t.isUnaryExpression(outer, { operator: 'delete' }))
    );
  };
  const mayResizeLater = (use: t.Node): boolean =>
    /^(push|pop|shift|unshift|splice)$/.test(lastName(parentOf(use)) ?? '') &&
    (use.start! > node.start! || !callEndingIn(functionAround(use) ?? use)) &&
    functionAround(use) !== functionAround(binding.identifier);
  const { typeAnnotation, optional } = binding.identifier;
  const isTyped =
    !optional && t.isTSTypeAnnotation(typeAnnotation) && t.isTSArrayType(typeAnnotation.typeAnnotation);
  const value = constantOf(node);
  const isSet =
    !!value &&
    value.end! < node.start! &&
    t.isBlock(parentOf(parentOf(binding.path.node)!)) &&
    parentOf(parentOf(binding.path.node)!)!.end! > node.start!;
  return (
    !usesOf(node).some((use) => makesHoles(use) || mayResizeLater(use)) &&
    (isTyped || (isSet && isArray(value, [...seen, node])))
  );
}

/** `body` runs for each item. If it uses the array, that may grow meanwhile, which async would not notice. */
export function isSteadyArray(list: Expression, body: Statement[], variables: Variables): boolean {
  return list.kind === 'source' && isArray(list.node) && !variables.countIn(body).has(variables.at(list)!);
}
