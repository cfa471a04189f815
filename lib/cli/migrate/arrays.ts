// Since 1.1, async also takes objects and null, and fixes an array's length at the start. `for…of` does neither.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { callersOf, isPrivate } from './callers.js';
import type { Site } from './sites.js';
import { lastName, type Source } from './source.js';

const GIVES_ARRAY = /^(from|split|map|filter|slice|concat|flat|flatMap|sort|readdirSync)$/;
const CHANGES_ARRAY = /^(push|pop|shift|unshift|splice)$/;
const LONGEST_COMMENT = 4000;

/** A parameter that is declared as an array, or that is given one by every caller. */
function isArrayParameter(source: Source, { identifier, scope }: Binding, seen: Set<Binding>): boolean {
  const fn = scope.block as t.Function;
  const index = fn.params.indexOf(identifier);
  const parent = source.parentOf(fn);
  if (t.isCallExpression(parent)) return lastName(parent.callee) === 'readdir' && index === 1;
  const { start, loc } = source.around(
    fn.body,
    (outer) => t.isStatement(outer) || t.isMethod(outer) || t.isProperty(outer),
  )!;
  const comment = source
    .commentsBetween(start! - LONGEST_COMMENT, start!)
    .find((each) => each.loc!.end.line === loc!.start.line - 1);
  const tags = [...(comment?.value ?? '').matchAll(/@param +\{(?:Array\b[^|}=]*|\w+\[\])\} +(\w+)/g)];
  if (tags.some(([, name]) => name === identifier.name)) return true;
  const callers = callersOf(source, fn);
  return (
    !!callers.length &&
    isPrivate(source, fn) &&
    callers.every((call) => isArray(source, call.arguments[index], seen))
  );
}

function isArray(source: Source, node: t.Node | null | undefined, seen = new Set<Binding>()): boolean {
  if (t.isCallExpression(node))
    return (
      t.isMemberExpression(node.callee) &&
      (GIVES_ARRAY.test(lastName(node.callee) ?? '') ||
        /^(Object|_)\.(keys|values|entries)$/.test(source.slice(node.callee)))
    );
  const binding = source.bindingOf(node);
  if (!binding?.constant || seen.has(binding)) return t.isArrayExpression(node);
  const type = binding.identifier.typeAnnotation;
  if (t.isTSTypeAnnotation(type))
    return (
      /^(readonly )?[\w.]+\[\]$|^(Readonly)?Array</.test(source.slice(type.typeAnnotation)) &&
      !binding.identifier.optional
    );
  const further = new Set(seen).add(binding);
  const { node: declared } = binding.path;
  if (binding.kind === 'param')
    return declared === binding.identifier && isArrayParameter(source, binding, further);
  return (
    t.isVariableDeclarator(declared) &&
    t.isIdentifier(declared.id) &&
    !t.isIdentifier(declared.init) &&
    isArray(source, declared.init, further)
  );
}

/** Whether the array that `items` names may change its length while the loop runs. */
function mayChange(source: Source, items: t.Node): boolean {
  const binding = source.bindingOf(items);
  const owner = source.around(items, t.isFunction);
  const changesHere = binding?.referencePaths.some(({ node, parent }) => {
    const changes =
      t.isMemberExpression(parent) &&
      (CHANGES_ARRAY.test(lastName(parent) ?? '') ||
        t.isAssignmentExpression(source.parentOf(parent), { left: parent }));
    const isHandedOn = node !== items && t.isCallExpression(parent);
    return (
      (changes || isHandedOn) && (node.start! > items.start! || source.around(node, t.isFunction) !== owner)
    );
  });
  if (changesHere || binding?.kind !== 'param') return !!changesHere;
  const fn = binding.scope.block as t.Function;
  const given = callersOf(source, fn).map((call) => call.arguments[fn.params.indexOf(binding.identifier)]);
  return given.some((arg) => (source.bindingOf(arg)?.references ?? 0) > 1);
}

export const suitsForOf = (source: Source, { major }: Site, items: t.Node): boolean =>
  major === 0 || (isArray(source, items) && !mayChange(source, items));
