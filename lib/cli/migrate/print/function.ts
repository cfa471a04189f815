// A converted function as a whole: its head in the form that the plan chose, its body and its adapter.
import * as t from '@babel/types';
import type { Statement } from '../lower/nodes.js';
import { namesIn } from '../lower/variables.js';
import { allExpressions } from '../lower/walk.js';
import type { Decision, Wrapper } from '../plan/decision.js';
import { classNameOf, runtimeNameOf } from '../plan/forms.js';
import { blockOf, canBeConstant } from '../plan/hoisting.js';
import { endOf, lastLineOf, lineOf, startOf } from '../read/position.js';
import {
  bindingOf,
  contains,
  findInside,
  hasOwnThis,
  lastName,
  mentions,
  noBorder,
  parentOf,
  usesThis,
  variableOf,
} from '../read/syntax.js';
import type { Printer } from './printer.js';

/** The text before and after what goes into an adapter. */
export function adapterAround({ options }: Wrapper, name: string): [string, string] {
  const entries = Object.entries(options).map(([key, value]) => `${key}: ${value}`);
  return [`${name}(`, entries.length ? `, { ${entries.join(', ')} })` : ')'];
}

/** An adapter takes its name from the function, which may have it unless that hides something which it uses. */
export function nameToGive(fn: t.Function): string | undefined {
  const name = runtimeNameOf(fn);
  const isOuter = (use: t.Node): boolean =>
    !(bindingOf(use) && contains(fn.body, bindingOf(use)!.identifier));
  const isFree = !namesIn(fn.body).some((each) => each.name === name && isOuter(each));
  return name && isFree && t.isValidIdentifier(name) ? name : undefined;
}

/** What to assign its adapter to, where a function must stay a declaration or a method. */
export function reassigned(fn: t.Function, isTyped: boolean): string | undefined {
  if (t.isFunctionDeclaration(fn)) {
    const callsItself = mentions(fn, variableOf(fn));
    return canBeConstant(fn) && (!callsItself || isTyped || !t.isProgram(parentOf(fn)))
      ? undefined
      : blockOf(fn) && lastName(fn.id);
  }
  if (!t.isClassMethod(fn)) return undefined;
  // In TypeScript, only brackets reach a private method from outside.
  const isHidden = !!fn.accessibility && fn.accessibility !== 'public';
  const member = isHidden ? `['${lastName(fn)}']` : `.${lastName(fn)}`;
  return `${classNameOf(parentOf(parentOf(fn)))!.name}${fn.static ? '' : '.prototype'}${member}`;
}

/** The type of the one result of a callback, be that written out or behind an alias of the file. */
function resultTypeOf({ draft: { fn, file } }: Decision): t.Node | undefined {
  const annotation = (fn.params.at(-1) as t.Identifier).typeAnnotation as t.TSTypeAnnotation | undefined;
  const type = annotation?.typeAnnotation;
  const isAlias = (node: t.Node): boolean =>
    t.isTSTypeAliasDeclaration(node) && t.isTSTypeReference(type) && lastName(type.typeName) === node.id.name;
  const [alias] = findInside<t.TSTypeAliasDeclaration>(
    file.source.program,
    isAlias,
    (node) => !t.isProgram(node) && !t.isExportDeclaration(node),
  );
  const signature = alias?.typeAnnotation ?? type;
  const result = t.isTSFunctionType(signature)
    ? (signature.parameters[1]?.typeAnnotation as t.TSTypeAnnotation | undefined)?.typeAnnotation
    : undefined;
  const generic = alias?.typeParameters?.params.findIndex(
    ({ name }) => t.isTSTypeReference(result) && lastName(result.typeName) === name,
  );
  return generic === undefined ? result : (type as t.TSTypeReference).typeParameters?.params[generic];
}

function returnTypeOf(decision: Decision, isInferring: boolean): string {
  const { source } = decision.draft.file;
  const { count, isOptional } = decision.results;
  if (!source.isTyped || isInferring) return '';
  if (!count || decision.kind === 'handler') return ': Promise<void>';
  const type = count === 1 && resultTypeOf(decision);
  return type ? `: Promise<${source.slice(type)}${isOptional ? ' | undefined' : ''}>` : '';
}

/** A caller's statements, in the function around it or else in an async function that is called on the spot. */
export function printCaller({ draft: { root, file }, body, host }: Decision, printer: Printer): string {
  const { source } = file;
  const indent = source.indentAt(startOf(root));
  if (host) return printer.linesOf(body, indent, endOf(root)).join('\n').trimStart();
  const [before] = t.isBlock(parentOf(root))
    ? (parentOf(root) as t.Block).body.filter((each) => endOf(each) <= startOf(root)).slice(-1)
    : [];
  const isOpen = !!before && !source.slice(before).endsWith(';') && !t.isFunctionDeclaration(before);
  return `${isOpen ? ';' : ''}(async () => ${printer.block(body, indent, endOf(root))})()${source.semicolonAt(source.endOfStatement(root))}`;
}

/** `adapter` is the name that the wrapper has in this file. */
export function printFunction(
  decision: Decision,
  printer: Printer,
  adapter: string | undefined,
  isInferring: boolean,
): string {
  const { draft, body, kind, wrapper } = decision;
  const { fn, file } = draft;
  const { source } = file;
  const indent = source.indentAt(startOf(fn));
  const copy = (node: Pick<t.Node, 'start' | 'end'>): string => printer.copy(node, indent);
  const kept = kind === 'handler' ? fn.params : fn.params.slice(0, -1);
  const isOnOneLine = kept.every((each) => lastLineOf(each) === lineOf(fn));
  const parameters =
    kept.length && isOnOneLine
      ? copy({ start: kept[0].start, end: kept.at(-1)?.end })
      : kept.map(copy).join(', ');
  const directives = t.isBlockStatement(fn.body)
    ? fn.body.directives.map((node): Statement => ({ kind: 'kept', node, at: startOf(node) }))
    : [];
  const head = `${fn.typeParameters ? copy(fn.typeParameters) : ''}(${parameters})${returnTypeOf(decision, isInferring)}`;
  const block = printer.block([...directives, ...body], indent, endOf(fn));
  const countsArguments = allExpressions(body).some((each) => each.kind === 'isOmitted');
  const arrow = `async ${head} => ${block}`;
  const written = (name = ''): string => {
    const gap = 'id' in fn && fn.id ? (source.text[endOf(fn.id)] === ' ' ? ' ' : '') : '';
    return `async function${name ? ` ${name}${gap}` : source.afterFunction}${head} ${block}`;
  };
  const key = t.isMethod(fn) ? (fn.computed ? `[${copy(fn.key)}]` : copy(fn.key)) : '';
  const modifiers = t.isClassMethod(fn)
    ? [fn.accessibility, fn.static && 'static', fn.override && 'override']
        .map((word) => (word ? `${word} ` : ''))
        .join('')
    : '';

  if (!wrapper || reassigned(fn, source.isTyped)) {
    if (t.isMethod(fn)) {
      // The first signature is the one that callers with a callback have always had.
      const old = source.text.slice(startOf(fn), startOf(fn.body)).trimEnd();
      const awaited = `${modifiers}${key}${head}${head.endsWith(')') ? ': Promise<unknown>' : ''}`;
      const overloads = wrapper && source.isTyped && t.isClassMethod(fn) ? [old, awaited] : [];
      return `${overloads.map((each) => `${each}${source.semicolon}\n${indent}`).join('')}${modifiers}async ${key}${head} ${block}`;
    }
    return t.isArrowFunctionExpression(fn) ? (countsArguments ? written() : arrow) : written(fn.id?.name);
  }
  const name = nameToGive(fn);
  const needsThis = usesThis(fn) || findInside(fn.body, t.isSuper, noBorder).length > 0;
  const isLexical = !hasOwnThis(fn) && needsThis;
  const inner = isLexical || !(name || needsThis || countsArguments) ? arrow : written(name);
  const wrapped = adapterAround(wrapper, adapter!).join(inner);
  if (t.isObjectMethod(fn)) return `${key}: ${wrapped}`;
  return t.isFunctionDeclaration(fn)
    ? `const ${lastName(fn.id)} = ${wrapped}${source.semicolonAt(endOf(fn))}`
    : wrapped;
}
