// Questions about syntax that hold in any file of the project.
import type { Binding, NodePath, Scope } from '@babel/traverse';
import * as t from '@babel/types';
import { endOf, startOf } from './position.js';

export type Maybe = t.Node | null | undefined;
export type Inline = t.FunctionExpression | t.ArrowFunctionExpression;

/** What we note on each node. Weak maps with millions of keys would take most of the time of a run. */
interface Noted {
  [PATH]?: NodePath;
  /** Babel looks through every scope around a name, each time that it is asked. */
  [BINDING]?: Binding | null;
}
const PATH = Symbol('path');
const BINDING = Symbol('binding');
const notesOn = (node: t.Node): t.Node & Noted => node;

export const remember = (path: NodePath): void => void (notesOn(path.node)[PATH] = path);
/** The node around this one. The outermost has none, and nor has one that was not parsed. */
export const outerOf = (node: t.Node): t.Node | undefined => notesOn(node)[PATH]?.parent;
const NO_PARENT = t.noop();
/** The same, for asking what the parent is. Where there is none, this gives a node that no test accepts. */
export const parentOf = (node: t.Node): t.Node => outerOf(node) ?? NO_PARENT;
export const scopeOf = (node: t.Node): Scope => notesOn(node)[PATH]!.scope;

export function bindingOf(node: Maybe): Binding | undefined {
  if (node?.type !== 'Identifier' && node?.type !== 'JSXIdentifier') return undefined;
  let binding = notesOn(node)[BINDING];
  if (binding === undefined) {
    binding = (isVariableName(node) && scopeOf(node).getBinding(node.name)) || null;
    notesOn(node)[BINDING] = binding;
  }
  return binding ?? undefined;
}

/** Whether a node names a variable, and not a property, a label or a tag of HTML. */
export function isVariableName(node: t.Node): node is t.Identifier {
  const path = node.type === 'Identifier' || node.type === 'JSXIdentifier' ? notesOn(node)[PATH] : undefined;
  if (!path) return false;
  const { key, parent } = path;
  if (t.isJSXIdentifier(node))
    return key === 'object' || (/Element$/.test(parent.type) && /^[A-Z]/.test(node.name));
  return key === 'key' || key === 'property' ? !!(parent as t.MemberExpression).computed : key !== 'label';
}

/** The variable that a declaration makes. Its own parameters cannot hide it. */
export const declaredBy = (declaration: t.Node, id: t.Identifier): Binding | undefined =>
  scopeOf(parentOf(declaration)).getBinding(id.name);

/** Whether a node names one of these variables. */
export const isAmong = (node: Maybe, bindings: Binding[]): boolean =>
  bindings.some((each) => each === bindingOf(node));

export const usesOf = (node: Maybe): t.Node[] =>
  bindingOf(node)?.referencePaths.map((path) => path.node) ?? [];

export const isGlobal = (node: Maybe, name: RegExp): boolean =>
  t.isIdentifier(node) && name.test(node.name) && !bindingOf(node);

export const isNothing = (node: Maybe): boolean =>
  !node || t.isNullLiteral(node) || isGlobal(node, /^undefined$/);

export const isErrorName = (name = ''): boolean => /^(e|er|ex|_?\w*[eE]rr(or)?s?([A-Z\d_]\w*)?)$/.test(name);

export const isInline = (node: Maybe): node is Inline =>
  t.isFunctionExpression(node) || t.isArrowFunctionExpression(node);

export const contains = (outer: t.Node, inner: { start?: number | null }): boolean =>
  startOf(outer) <= startOf(inner) && startOf(inner) < endOf(outer);

export const mentions = (node: t.Node, binding: Binding | undefined): boolean =>
  !!binding?.referencePaths.some((use) => contains(node, use.node));

/** What an assignment, `++` or `--` changes. */
export const writtenBy = (node: t.Node): t.Node | undefined =>
  t.isAssignmentExpression(node) ? node.left : t.isUpdateExpression(node) ? node.argument : undefined;

/** An expression without its parentheses and type assertions. */
export function bare(node: t.Node): t.Node {
  const isWrapper =
    t.isParenthesizedExpression(node) ||
    t.isTSAsExpression(node) ||
    t.isTSNonNullExpression(node) ||
    t.isTSSatisfiesExpression(node);
  return isWrapper ? bare(node.expression) : node;
}

/** A node with the parentheses and type assertions around it. */
export function withTypes(node: t.Node): t.Node {
  const parent = parentOf(node);
  return bare(parent) === bare(node) ? withTypes(parent) : node;
}

/** The nearest node around this one for which `test` holds. */
export function around<Found extends t.Node>(
  node: t.Node,
  test: (outer: t.Node) => outer is Found,
): Found | undefined {
  let outer = outerOf(node);
  while (outer && !test(outer)) outer = outerOf(outer);
  return outer;
}

export const functionAround = (node: t.Node): t.Function | undefined => around(node, t.isFunction);

/** The name of a variable, or of the property that an expression reads or declares. */
export function lastName(node: Maybe): string | undefined {
  if (t.isIdentifier(node)) return node.name;
  const isMember = t.isMemberExpression(node) || t.isOptionalMemberExpression(node);
  if (!isMember && !t.isProperty(node) && !t.isMethod(node)) return undefined;
  const key = isMember ? node.property : node.key;
  if (t.isStringLiteral(key)) return key.value;
  if (t.isPrivateName(key)) return `#${key.id.name}`;
  return 'computed' in node && node.computed ? undefined : lastName(key);
}

export function childrenOf(node: t.Node): t.Node[] {
  const children: t.Node[] = [];
  for (const key of t.VISITOR_KEYS[node.type]) {
    const part = node[key as keyof t.Node] as Maybe | Maybe[];
    for (const child of Array.isArray(part) ? part : [part]) if (child) children.push(child);
  }
  return children;
}

/** The nodes in `node` for which `test` holds, without a look inside those for which `isBorder` holds. */
export function findInside<Found extends t.Node = t.Node>(
  node: t.Node,
  test: (inner: t.Node) => boolean,
  isBorder: (inner: t.Node) => boolean = t.isFunction,
  found: Found[] = [],
): Found[] {
  if (test(node)) found.push(node as Found);
  if (!isBorder(node)) for (const child of childrenOf(node)) findInside(child, test, isBorder, found);
  return found;
}

export const noBorder = (): boolean => false;
export const hasOwnThis = (node: t.Node): node is t.Function =>
  t.isFunction(node) && !t.isArrowFunctionExpression(node);

export const usesThis = (fn: t.Function): boolean =>
  findInside(fn.body, t.isThisExpression, hasOwnThis).length > 0;

/** Whether a function reads `arguments`, `new.target` or `super` outside a class, which do not survive a move. */
export function usesItsCall(fn: t.Function): boolean {
  const isOfCall = (node: t.Node): boolean =>
    t.isIdentifier(node, { name: 'arguments' }) ||
    (t.isSuper(node) && !t.isClassMethod(fn)) ||
    (t.isMetaProperty(node) && node.meta.name === 'new');
  return hasOwnThis(fn) && findInside(fn.body, isOfCall, hasOwnThis).length > 0;
}

/** The statements of a body or a branch. The expression of an arrow function counts as a `return`. */
export function statementsOf(node: Maybe): t.Statement[] {
  if (!node) return [];
  if (t.isBlockStatement(node)) return node.body.filter((statement) => !t.isEmptyStatement(statement));
  if (t.isStatement(node)) return [node];
  const { start, end, loc } = node;
  return [{ type: 'ReturnStatement', argument: node, start, end, loc } as t.ReturnStatement];
}

export const isBareReturn = (node: Maybe): boolean => t.isReturnStatement(node) && !node.argument;

/** The call that is all that a statement does. */
export function callIn(statement: Maybe): t.CallExpression | undefined {
  let value = t.isReturnStatement(statement)
    ? statement.argument
    : t.isExpressionStatement(statement) && statement.expression;
  if (value && t.isUnaryExpression(value, { operator: 'void' })) value = value.argument;
  const call = value && bare(value);
  return call && t.isCallExpression(call) ? call : undefined;
}

/** Whether every path through the statements leaves their function. */
export function alwaysLeaves(statements: t.Statement[]): boolean {
  const last = statements.at(-1);
  if (t.isBlockStatement(last)) return alwaysLeaves(last.body);
  if (t.isIfStatement(last)) return [last.consequent, last.alternate].map(statementsOf).every(alwaysLeaves);
  return t.isReturnStatement(last) || t.isThrowStatement(last);
}

/** The call to which a node is the last argument. */
export function callEndingIn(given: t.Node): t.CallExpression | undefined {
  const node = withTypes(given);
  const parent = parentOf(node);
  return t.isCallExpression(parent) && parent.arguments.at(-1) === node ? parent : undefined;
}

/** The call of which a node is the callee. */
export function callOf(given: t.Node): t.CallExpression | undefined {
  const node = withTypes(given);
  const parent = parentOf(node);
  return t.isCallExpression(parent) && parent.callee === node ? parent : undefined;
}

/** The statements of its function that may run after a node. */
export function statementsAfter(node: t.Node): t.Node[] {
  const after: t.Node[] = [];
  for (let inner = node, outer = outerOf(node); outer; inner = outer, outer = outerOf(outer)) {
    if (t.isFunction(outer) || t.isReturnStatement(outer) || t.isThrowStatement(outer)) break;
    if (t.isLoop(outer)) after.push(outer);
    const list: t.Node[] = t.isBlock(outer) ? outer.body : t.isSwitchCase(outer) ? outer.consequent : [];
    for (const next of list.slice(list.indexOf(inner) + 1)) {
      if (t.isBreakStatement(next)) break;
      if (!isBareReturn(next) && !t.isFunctionDeclaration(next) && !t.isEmptyStatement(next))
        after.push(next);
      if (t.isReturnStatement(next) || t.isThrowStatement(next)) return after;
    }
  }
  return after;
}

/** The first node for which `test` holds in the statements after a call. A loop around the call does not count. */
export const firstAfter = (call: t.Node, test: (part: t.Node) => boolean): t.Node | undefined =>
  statementsAfter(call)
    .filter((next) => startOf(next) >= endOf(call))
    .flatMap((next) => findInside(next, test))[0];

/** What a variable holds for all of its life. */
export function constantOf(node: Maybe): t.Node | undefined {
  const binding = bindingOf(node);
  const declared = binding?.constant ? binding.path.node : undefined;
  if (t.isFunctionDeclaration(declared)) return declared;
  return t.isVariableDeclarator(declared) && t.isIdentifier(declared.id) && declared.init
    ? bare(declared.init)
    : undefined;
}

/** These stand for a member across files. */
export const lastTwoNames = (node: t.Node): string =>
  t.isMemberExpression(node) ? `${lastName(node.object)}.${lastName(node)}` : `${lastName(node)}`;

/** The variable by which the code around a function knows it. */
export function variableOf(fn: t.Function): Binding | undefined {
  const parent = parentOf(fn);
  if (t.isVariableDeclarator(parent)) return bindingOf(parent.id);
  if (!t.isFunctionDeclaration(fn) || !fn.id) return undefined;
  // In sloppy code, a declaration in an inner block is also known outside of it, by a second variable.
  const isInInnerBlock =
    t.isSwitchCase(parent) || (t.isBlockStatement(parent) && !t.isFunction(parentOf(parent)));
  return isInInnerBlock && scopeOf(fn).hasGlobal(fn.id.name) ? undefined : declaredBy(fn, fn.id);
}
