// Whether a collection is known to be an array, by its origin, its type or a test.
import * as t from '@babel/types';
import {
  alwaysLeaves,
  bare,
  bindingOf,
  constantOf,
  contains,
  functionAround,
  isGlobal,
} from '../read/syntax.js';
import { lastName, parentOf, statementsOf, usesOf } from '../read/syntax.js';
import { alternatives, isSame } from './guards.js';

function isCallOf(node: t.Node, owner: RegExp, method: RegExp): boolean {
  const callee = t.isCallExpression(node) && node.callee;
  return (
    !!callee &&
    t.isMemberExpression(callee) &&
    isGlobal(callee.object, owner) &&
    method.test(lastName(callee) ?? '')
  );
}

function hasArrayType({ typeAnnotation, optional }: t.Identifier): boolean {
  let type = t.isTSTypeAnnotation(typeAnnotation) && !optional ? typeAnnotation.typeAnnotation : undefined;
  if (t.isTSTypeOperator(type)) type = type.typeAnnotation;
  return (
    t.isTSArrayType(type) || (t.isTSTypeReference(type) && isGlobal(type.typeName, /^(Readonly)?Array$/))
  );
}

/** Whether `if (!Array.isArray(use) || …) return` comes before a use. */
function isChecked(use: t.Node): boolean {
  const { scope } = bindingOf(use)!;
  const rejects = (test: t.Node): boolean =>
    t.isUnaryExpression(test, { operator: '!' }) &&
    isCallOf(test.argument, /^Array$/, /^isArray$/) &&
    isSame((test.argument as t.CallExpression).arguments[0], use);
  return statementsOf(t.isFunction(scope.block) ? scope.block.body : undefined).some(
    (statement) =>
      t.isIfStatement(statement) &&
      statement.end! <= use.start! &&
      alternatives(statement.test).some(rejects) &&
      alwaysLeaves(statementsOf(statement.consequent)),
  );
}

export function isArray(given: t.Node): boolean {
  const node = bare(given);
  // Releases of async differ in whether they visit a hole, and so do `map` and `for…of`.
  if (t.isArrayExpression(node)) return !node.elements.includes(null);
  if (isCallOf(node, /^Object$/, /^(keys|values|entries)$/) || isCallOf(node, /^Array$/, /^(from|of)$/))
    return true;
  const call = given === node && t.isCallExpression(given) ? given : undefined;
  if (t.isMemberExpression(call?.callee))
    return (
      /^(map|filter|slice|concat|sort|reverse)$/.test(lastName(call.callee) ?? '') &&
      isArray(call.callee.object)
    );
  const binding = bindingOf(given);
  if (!binding?.constant) return false;
  const origin = constantOf(given);
  // A `var` in a branch may not have been given its value.
  const holder = parentOf(binding.path.parent);
  const isSet = !!origin && !!holder && contains(holder, given) && origin.end! <= given.start!;
  return hasArrayType(binding.identifier) || isChecked(given) || (isSet && isArray(origin));
}

/** Whether an array stays as it is while a loop with this body waits: it is new, or only its own function has it. */
export function isUnchanging(collection: t.Node, body: t.Node): boolean {
  const binding = bindingOf(collection);
  if (!binding) return !/^(sort|reverse)$/.test(lastName((collection as t.CallExpression).callee) ?? '');
  const origin = constantOf(collection);
  const isOwn = !!origin && !t.isIdentifier(origin) && isUnchanging(origin, body);
  return (
    isOwn &&
    usesOf(collection).every(
      (use) =>
        use === collection ||
        (t.isMemberExpression(parentOf(use)) &&
          use.end! < collection.start! &&
          functionAround(use) === binding.scope.getFunctionParent()?.block),
    ) &&
    !binding.scope.path.isProgram()
  );
}
