// How an awaited call reaches a function that still takes a callback.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { fitsView } from '../evidence/views.js';
import type { Call } from '../lower/nodes.js';
import { unbound } from '../read/flows.js';
import { required } from '../read/library.js';
import type { PointsTo } from '../read/points-to.js';
import { endOf, startOf } from '../read/position.js';
import type { File } from '../read/project.js';
import { sourceOf } from '../read/source.js';
import { bindingOf, constantOf, findInside, functionAround } from '../read/syntax.js';
import type { Printing } from './expressions.js';
import type { Imports } from './imports.js';
import { homeOf, type SharedAdapters } from './shared-adapters.js';

/** The module that a variable holds for all of its life. */
function moduleIn(node: t.Node, { source }: File): string | undefined {
  const declaration = bindingOf(node)?.path;
  if (declaration?.parentPath?.isImportDeclaration())
    return declaration.isImportSpecifier() ? undefined : declaration.parentPath.node.source.value;
  return required(source, constantOf(node))?.value;
}

/** Whether a constant is made by `new`, or is given a member before anything can leave its block. */
function holdsObject(binding: Binding): boolean {
  const { node, parent } = binding.path;
  if (!binding.constant || (t.isVariableDeclaration(parent) && parent.declarations.at(-1) !== node))
    return false;
  if (t.isNewExpression(constantOf(binding.identifier))) return true;
  const setsMember = (each: t.Node): boolean =>
    t.isExpressionStatement(each) &&
    t.isAssignmentExpression(each.expression) &&
    t.isMemberExpression(each.expression.left) &&
    bindingOf(each.expression.left.object) === binding;
  const mayLeave = (each: t.Node): boolean => findInside(each, t.isCompletionStatement).length > 0;
  const first = homeOf(binding)?.body.find(
    (each) => startOf(each) > endOf(node) && (setsMember(each) || mayLeave(each)),
  );
  return !!first && setsMember(first);
}

/** Whether nothing else is declared after it in its statement, which might call a function that needs the adapter. */
function isLastDeclared({ path }: Binding): boolean {
  return !t.isVariableDeclaration(path.parent) || path.parent.declarations.at(-1) === path.node;
}

/** Whether a constant surely holds the object, or the function, that an adapter beside its declaration needs. */
function isSetFromStart(binding: Binding, isObject: boolean, pointsTo: PointsTo): boolean {
  const value = constantOf(binding.identifier);
  if (!value || !isLastDeclared(binding)) return isObject && holdsObject(binding);
  if (isObject)
    return (
      holdsObject(binding) ||
      t.isObjectExpression(value) ||
      (t.isCallExpression(value) && !!pointsTo.originOf(value))
    );
  if (t.isFunctionDeclaration(value)) return !sourceOf(value).mayBeCalledEarly;
  return t.isFunction(value) || unbound(value).fn !== value;
}

/**
 * Whether a view of a constant from further out can be declared once, as `cbToPromiseAll(Object(store))`. Nothing shows
 * that it holds an object, and `Object` keeps the declaration from throwing if it does not.
 */
function canBeBoxed(binding: Binding, use: t.Node): boolean {
  return (
    binding.constant &&
    isLastDeclared(binding) &&
    functionAround(use) !== functionAround(binding.identifier) &&
    !sourceOf(use).isTyped &&
    !binding.scope.getBinding('Object')
  );
}

export function throughAdapter(
  call: Call,
  file: File,
  pointsTo: PointsTo,
  imports: Imports,
  shared: SharedAdapters,
  copy: (node: t.Node) => string,
): ReturnType<Printing['reach']> {
  const { callee, self, isArrayed, isErrorless } = call;
  const isMember = t.isMemberExpression(callee) && !self;
  const member = isMember
    ? callee.computed
      ? `[${copy(callee.property)}]`
      : `.${copy(callee.property)}`
    : '';
  const options = isArrayed ? ', { multiArgs: true }' : isErrorless ? ', { errorFirst: false }' : '';
  const isInView = isMember && fitsView(callee, pointsTo);
  const subject = isInView ? callee.object : callee;
  const adapter = isInView ? 'cbToPromiseAll' : 'cbToPromise';
  // An adapter is declared beside what is surely there from the start, and stays the same.
  const request = moduleIn(subject, file);
  const binding = bindingOf(subject);
  const home =
    binding &&
    homeOf(binding) &&
    !pointsTo.rewired.has(binding.identifier.name) &&
    !shared.isRewritten(binding.path.node)
      ? binding
      : undefined;
  const isSure =
    home &&
    (request === undefined ? isSetFromStart(home, isInView, pointsTo) : isInView || !request.startsWith('.'));
  // Copied either way, for that counts as a use of the variable.
  const text = copy(subject);
  const adapted =
    home && (isSure || (isInView && canBeBoxed(home, subject)))
      ? shared.nameOf(home, adapter, options, !isSure)
      : `${imports.nameOf(adapter)}(${text}${options})`;
  if (isInView) return { callee: adapted + member };
  const receiver = self ?? (t.isMemberExpression(callee) ? callee.object : undefined);
  return receiver
    ? { callee: `${adapted}.call`, first: t.isSuper(receiver) ? 'this' : copy(receiver) }
    : { callee: adapted };
}
