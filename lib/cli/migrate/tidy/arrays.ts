// Whether an expression is surely an array without holes. async also takes objects, `null` and more.
import * as t from '@babel/types';
import type { Flow } from '../read/flows.js';
import { endOf, startOf } from '../read/position.js';
import {
  bare,
  bindingOf,
  constantOf,
  contains,
  functionAround,
  isGlobal,
  lastName,
  parentOf,
  usesOf,
} from '../read/syntax.js';

export function isArray(given: t.Node, seen: t.Node[] = []): boolean {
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
    const outer = parentOf(member);
    return (
      t.isMemberExpression(member) &&
      (t.isAssignmentExpression(outer, { left: member }) ||
        t.isUnaryExpression(outer, { operator: 'delete' }))
    );
  };
  const { typeAnnotation, optional } = binding.identifier;
  const isTyped =
    !optional && t.isTSTypeAnnotation(typeAnnotation) && t.isTSArrayType(typeAnnotation.typeAnnotation);
  const value = constantOf(node);
  const isSet =
    !!value &&
    endOf(value) < startOf(node) &&
    t.isBlock(parentOf(parentOf(binding.path.node))) &&
    endOf(parentOf(parentOf(binding.path.node))) > startOf(node);
  return (
    !usesOf(node).some((use) => makesHoles(use)) && (isTyped || (isSet && isArray(value, [...seen, node])))
  );
}

const ONLY_READS = /^(length|map|filter|slice|join|concat|indexOf|includes|some|every|find|forEach|reduce)$/;

/**
 * Whether an array keeps its length while a loop goes through it. async fixes the length at the start, and `for…of`
 * does not. So nothing that may run meanwhile may change the array, or hold on to it.
 */
export function keepsItsLength(
  list: t.Node,
  loop: t.Node,
  isInOrder: (fn: t.Function | undefined) => boolean,
): boolean {
  const node = bare(list);
  const binding = bindingOf(node);
  if (!binding) return !t.isCallExpression(node) || !/^(sort|reverse)$/.test(lastName(node.callee) ?? '');
  const value = constantOf(node);
  if (!value || bindingOf(value) || !keepsItsLength(value, loop, isInOrder)) return false;
  return usesOf(node).every((use) => {
    const member = parentOf(use);
    const isMember = t.isMemberExpression(member, { object: use });
    if (use === node || (isMember && ONLY_READS.test(lastName(member) ?? ''))) return true;
    const isOwn = isInOrder(functionAround(use)) && isInOrder(functionAround(binding.identifier));
    return isOwn && (startOf(use) >= endOf(loop) || (isMember && endOf(use) <= startOf(loop)));
  });
}

/** Before async 1.1, a parallel loop also visits what its iteratee adds to the array, and `map` does not. */
export const mayGrow = ({ major, call }: Flow, list: t.Node): boolean =>
  !major && !keepsItsLength(list, call, (fn) => !fn || !contains(call, fn));
