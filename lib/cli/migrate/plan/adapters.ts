// How a converted function reaches a callee that still takes a callback.
import { createRequire, isBuiltin } from 'node:module';
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { required } from '../read/library.js';
import { sourceOf } from '../read/source.js';
import { append, bindingOf, constantOf, findInside, lastName, noBorder, parentOf } from '../read/syntax.js';
import { isOpaque } from '../read/values.js';
import { partsOf, type Call, type Code, type List, type Statement } from './code.js';
import type { Draft } from './draft.js';
import type { Conversion } from './function.js';
import { refuse } from './reasons.js';

export interface Adapter {
  name: 'cbToPromise' | 'cbToPromiseAll';
  /** The function or the object that it adapts. */
  subject: t.Node;
  /** The variable beside which it is declared once for the file. Without one, it is made where it is used. */
  shared: Binding | undefined;
  /** The statement of the function before which it is declared, if several calls there use it. */
  before?: Statement;
}

/** The names that `cbToPromiseAll` leaves alone. */
const UNADAPTED =
  /(Sync|Stream)$|^(on|once|off|emit|pipe|unpipe|toString|toJSON|valueOf|listeners)$|Listeners?$/;

/** The module and the name of an imported variable. */
function importOf(node: t.Node): [request: string | undefined, name: string | undefined] {
  const path = bindingOf(node)?.path;
  if (t.isImportDeclaration(path?.parent))
    return [
      path.parent.source.value,
      t.isImportSpecifier(path.node) ? lastName(path.node.imported) : undefined,
    ];
  const declared = path?.node;
  if (t.isVariableDeclarator(declared) && t.isObjectPattern(declared.id) && declared.init)
    return [importOf(declared.init)[0], lastName(parentOf(bindingOf(node)!.identifier))];
  const origin = constantOf(node) ?? node;
  if (t.isMemberExpression(origin)) return [importOf(origin.object)[0], lastName(origin)];
  return [required(sourceOf(origin), origin)?.value, undefined];
}

/** Node gives a promise of `exec` or `fs.read` other results than it gives to their callbacks. */
function hasOwnPromiseForm(callee: t.Node): boolean {
  const [request, name] = importOf(callee);
  if (!request || !name || !isBuiltin(request)) return false;
  const fn = (createRequire(__filename)(request) as Record<string, object | undefined>)[name] ?? {};
  return Object.getOwnPropertySymbols(fn).some((symbol) => /promisify/i.test(String(symbol)));
}

/** Whether a variable holds the same object or function from its declaration on, for all calls of the function. */
function canShare({ knowledge }: Draft, subject: t.Node, isInConverted: (node: t.Node) => boolean): boolean {
  const binding = bindingOf(subject);
  if (!binding || (!binding.constant && binding.kind !== 'module') || isInConverted(binding.identifier))
    return false;
  const { path, scope, kind } = binding;
  const { block } = scope;
  const body = t.isFunction(block) ? block.body : block;
  const statement = path.getStatementParent()!;
  const holder = statement.parentPath!.isExportDeclaration()
    ? statement.parentPath!.parent
    : statement.parent;
  if (!t.isBlock(body) || (kind !== 'param' && holder !== body)) return false;
  // An import of the project's own may be in a cycle, and not have its value yet.
  const [request, name] = importOf(subject);
  if (request)
    return !request.startsWith('.') || (kind === 'module' ? path.isImportNamespaceSpecifier() : !name);
  const origin = constantOf(subject);
  if (origin) return t.isFunction(origin) || t.isObjectExpression(origin) || t.isNewExpression(origin);
  return kind === 'param' && !knowledge.project.trace.valuesOf(subject).some(isOpaque) && isMixin(block);
}

/** A function that runs as its module loads: one that is called on the spot, or that is the whole of its module. */
function isMixin(fn: t.Node): boolean {
  const parent = parentOf(fn);
  if (t.isParenthesizedExpression(parent)) return isMixin(parent);
  return (
    (t.isCallExpression(parent) && parent.callee === fn) ||
    (t.isAssignmentExpression(parent) && lastName(parent.left) === 'exports')
  );
}

export function adapterFor(
  draft: Draft,
  { callee, node }: Call,
  isInConverted: (node: t.Node) => boolean,
): Adapter {
  const isMethod = t.isMemberExpression(callee);
  if (isMethod && (UNADAPTED.test(lastName(callee) ?? '') || t.isPrivateName(callee.property)))
    refuse('adapters', node);
  if (hasOwnPromiseForm(callee)) refuse('several', node);
  if (draft.knowledge.project.trace.valuesOf(callee).some(({ fn }) => fn?.node.async))
    refuse('signature', node);
  const subject = isMethod ? callee.object : callee;
  const shared = canShare(draft, subject, isInConverted) ? bindingOf(subject) : undefined;
  return { name: isMethod ? 'cbToPromiseAll' : 'cbToPromise', subject, shared };
}

/** Whether an expression is the same object all through a function: a constant, or a member that is set in one place. */
function isSteady(draft: Draft, node: t.Node): boolean {
  if (!t.isMemberExpression(node)) return t.isThisExpression(node) || !!bindingOf(node)?.constant;
  const isWrite = (each: t.Node): boolean =>
    t.isAssignmentExpression(each) &&
    t.isMemberExpression(each.left) &&
    lastName(each.left) === lastName(node);
  const [inFile, inFunction] = [draft.file.source.program, draft.fn].map(
    (root) => findInside(root, isWrite, noBorder).length,
  );
  return !node.computed && inFile < 2 && !inFunction && isSteady(draft, node.object);
}

const holds = (code: Code, call: Call, intoBlocks: boolean): boolean =>
  code === call ||
  ((intoBlocks ||
    (Array.isArray(code) && !code.includes(') => ')) ||
    (code as Call | List).kind === 'list') &&
    partsOf(code).some((part) => holds(part, call, intoBlocks)));

/** Gives the calls of one function on one object a single adapter, if the first of them is sure to run. */
export function shareWithinFunction({ draft, body }: Conversion, adapters: Map<Call, Adapter>): void {
  const groups = new Map<string, Call[]>();
  for (const [call, { name, subject, shared }] of adapters) {
    let root = subject;
    while (t.isMemberExpression(root)) root = root.object;
    if (!shared)
      append(
        groups,
        `${name} ${bindingOf(root)?.identifier.start} ${draft.file.source.slice(subject)}`,
        call,
      );
  }
  for (const calls of groups.values()) {
    const before = calls.length > 1 && body.find(({ code }) => calls.some((call) => holds(code, call, true)));
    const adapter = adapters.get(calls[0])!;
    if (
      !before ||
      !calls.some((call) => holds(before.code, call, false)) ||
      !isSteady(draft, adapter.subject)
    )
      continue;
    const common = { ...adapter, before };
    for (const call of calls) adapters.set(call, common);
  }
}
