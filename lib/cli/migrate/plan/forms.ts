// The form that a converted function takes, and whether its place in the file allows that.
import * as t from '@babel/types';
import { required } from '../read/library.js';
import { isTypeScript, type Source } from '../read/source.js';
import {
  bindingOf,
  childrenOf,
  constantOf,
  contains,
  declaredBy,
  findInside,
  isGlobal,
  lastName,
  parentOf,
} from '../read/syntax.js';
import { isKey, type Draft } from './draft.js';
import { refuse } from './reasons.js';

/** An `async` function without its callback, one that keeps it for errors, or one inside an adapter. */
export type Form = 'async' | 'handler' | 'nodeify' | 'nodeifyVoid';

/** Whether a file is a module for certain, and no script for a browser that also knows of modules. */
export function isModule(source: Source): boolean {
  const isExports = (node: t.Node): boolean =>
    t.isMemberExpression(node) && isGlobal(node.object, /^(module|exports)$/);
  const isSign = (node: t.Node): boolean =>
    !!required(source, node) || isExports(node) || t.isTSImportEqualsDeclaration(node);
  const isConditional = (node: t.Node): boolean =>
    t.isFunction(node) || t.isConditional(node) || t.isLogicalExpression(node);
  return (
    source.program.sourceType === 'module' || findInside(source.program, isSign, isConditional).length > 0
  );
}

/** Whether a declaration can become a constant: nothing that runs before it can reach it. */
function isUnusedEarly(source: Source, fn: t.FunctionDeclaration): boolean {
  const statement = t.isExportNamedDeclaration(parentOf(fn)) ? parentOf(fn)! : fn;
  const holder = parentOf(statement)!;
  const binding = fn.id && declaredBy(fn, fn.id);
  if (!binding?.constant || !t.isBlock(holder) || !(t.isProgram(holder) || t.isFunction(parentOf(holder))))
    return false;
  const all = childrenOf(holder);
  // The statements that can lead to it: those that name it, or name a hoisted function that does.
  const leading = new Set<t.Node>([statement]);
  for (const each of leading) {
    const declared = t.isExportDeclaration(each) && 'declaration' in each ? each.declaration : each;
    const uses =
      t.isFunctionDeclaration(declared) && declared.id
        ? declaredBy(declared, declared.id)!.referencePaths
        : [];
    for (const { node } of uses) leading.add(all.find((other) => contains(other, node))!);
  }
  const first = all.findIndex((each) => leading.has(each) && !t.isFunctionDeclaration(each));
  const before = all.slice(0, all.indexOf(statement));
  const mayRun = (node: t.Node): boolean =>
    bindingOf(node) === binding ||
    ((t.isCallExpression(node) || t.isNewExpression(node)) && reachesOwnCode(source, node, holder));
  return !before.some(
    (each, index) =>
      t.isReturnStatement(each) || (first >= 0 && index >= first && findInside(each, mayRun).length),
  );
}

/** Whether a call may run a function of this file: it is handed one, or calls something that is no import. */
function reachesOwnCode(source: Source, call: t.CallExpression | t.NewExpression, holder: t.Node): boolean {
  if (required(source, call) || /^(nodeify|cbToPromise)/.test(lastName(call.callee) ?? '')) return false;
  const isOwn = (node: t.Node): boolean => {
    if (t.isFunction(node) || t.isThisExpression(node) || isGlobal(node, /^(module|exports)$/)) return true;
    const binding = t.isIdentifier(node) && !isKey(node) ? bindingOf(node) : undefined;
    if (!binding || binding.kind === 'module') return false;
    const origin = constantOf(node);
    return (
      !origin ||
      t.isFunction(origin) ||
      findInside(origin, (inner) => inner.end! <= node.start! && isOwn(inner)).length > 0
    );
  };
  return contains(holder, call) && findInside(call, isOwn).length > 0;
}

export function checkForm({ fn, file: { source } }: Draft, form: Form): void {
  const isWrapped = form.startsWith('nodeify');
  const parent = parentOf(fn)!;
  if (isWrapped && t.isFunctionDeclaration(fn) && !isUnusedEarly(source, fn)) refuse('hoisting');
  if (isWrapped && t.isClassBody(parent)) {
    const declaration = parentOf(parent);
    const isNamed =
      t.isClassDeclaration(declaration) &&
      !!declaration.id &&
      t.isClassMethod(fn, { computed: false }) &&
      t.isIdentifier(fn.key);
    if (!isNamed || isTypeScript(source.path)) refuse(isNamed ? 'types' : 'signature');
  }
  if (!isTypeScript(source.path)) return;
  const isUntyped = fn.params.slice(0, -1).some((each) => !('typeAnnotation' in each && each.typeAnnotation));
  const declared = t.isVariableDeclarator(parent) ? parent.id : parent;
  const hasContract = 'typeAnnotation' in declared && !!declared.typeAnnotation;
  const owner = t.isClassBody(parent) ? (parentOf(parent) as t.Class) : undefined;
  const isOverloaded =
    !!owner?.superClass ||
    !!owner?.implements?.length ||
    childrenOf(parent).some((each) => /^TSDeclare/.test(each.type));
  const isGeneric = !!fn.typeParameters && isWrapped;
  if (form === 'handler' || isUntyped || hasContract || isOverloaded || isGeneric) refuse('types');
}
