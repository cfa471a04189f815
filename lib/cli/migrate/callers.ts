// Who calls a function, as far as its own file shows.
import * as t from '@babel/types';
import { isLast } from './position.js';
import { lastName, type Source } from './source.js';

const TEST_HOOK = /^(it|specify|(before|after)(Each|All)?)$/;

/** A test of Mocha, Jest or Jasmine, whose `done` reads no result and which may as well return a promise. */
export function isTest(source: Source, fn: t.Node): boolean {
  const call = source.parentOf(fn);
  return (
    t.isCallExpression(call) &&
    t.isIdentifier(call.callee) &&
    !source.bindingOf(call.callee) &&
    TEST_HOOK.test(call.callee.name)
  );
}

/** The name under which a function is declared or stored. */
export function nameOf(source: Source, fn: t.Function): t.Node | undefined {
  const parent = source.parentOf(fn);
  if (t.isFunctionDeclaration(fn)) return fn.id ?? undefined;
  if (t.isMethod(fn)) return fn.key;
  if (t.isVariableDeclarator(parent)) return parent.id;
  if (t.isAssignmentExpression(parent)) return parent.left;
  return t.isObjectProperty(parent) || t.isClassProperty(parent) ? parent.key : undefined;
}

/** The calls of a function in its own file. Those of a method are known only by its name. */
export function callersOf(source: Source, fn: t.Function): t.CallExpression[] {
  const parent = source.parentOf(fn);
  if (t.isCallExpression(parent) && parent.callee === fn) return [parent];
  const id = nameOf(source, fn);
  const name = id && lastName(id);
  if (!name) return [];
  const isVariable = t.isFunctionDeclaration(fn) || t.isVariableDeclarator(parent);
  if (!isVariable)
    return source.callsOf(name).filter(({ callee }) => t.isMemberExpression(callee) || t.isIdentifier(id));
  const references = source.scopeOf(fn).parent.getBinding(name)?.referencePaths ?? [];
  return references.flatMap(({ node, parent: call }) =>
    t.isCallExpression(call) && call.callee === node ? [call] : [],
  );
}

/** Whether a caller in this file, or one of its callers, goes on after calling the function around `node`. */
export function hasImpatientCaller(source: Source, node: t.Node, known: Map<t.Node, boolean>): boolean {
  const fn = source.around(node, t.isFunction);
  if (!fn) return false;
  if (!known.has(fn)) {
    known.set(fn, false);
    const parent = source.parentOf(fn)!;
    // A callback may be called at once, by a call that is itself made by someone impatient.
    const isCallback = t.isCallExpression(parent) && parent.callee !== fn;
    const isImpatient = (call: t.Node): boolean =>
      !t.isAwaitExpression(source.parentOf(call)) &&
      (!isLast(source, call) || hasImpatientCaller(source, call, known));
    known.set(
      fn,
      isCallback ? hasImpatientCaller(source, parent, known) : callersOf(source, fn).some(isImpatient),
    );
  }
  return known.get(fn)!;
}

/** Whether a function is held in a variable that is only ever called. */
export function isPrivate(source: Source, fn: t.Function): boolean {
  const isVariable = t.isFunctionDeclaration(fn) || t.isVariableDeclarator(source.parentOf(fn));
  const name = isVariable && lastName(nameOf(source, fn) ?? fn);
  return !!name && source.scopeOf(fn).parent.getBinding(name)?.references === callersOf(source, fn).length;
}

/** Whether another file may run `node` in the tick of its own call. */
export function isReachedFromOutside(source: Source, node: t.Node, seen = new Set<t.Node>()): boolean {
  const fn = source.around(node, t.isFunction);
  if (!fn) return source.hasExports;
  if (seen.has(fn)) return false;
  seen.add(fn);
  const parent = source.parentOf(fn);
  if (t.isCallExpression(parent)) return parent.callee === fn && isReachedFromOutside(source, parent, seen);
  return (
    !isPrivate(source, fn) || callersOf(source, fn).some((call) => isReachedFromOutside(source, call, seen))
  );
}
