// A converted function as a whole: its head in the form that the plan chose, and its body.
import * as t from '@babel/types';
import { block, joined, type Code } from '../plan/code.js';
import type { Decision } from '../plan/decision.js';
import { hasOwnThis, lastName, parentOf, usesThis } from '../read/syntax.js';
import { stretch } from './printer.js';

/** The statement that follows a class, to put one of its methods into an adapter. */
export function wrappingOf(method: t.ClassMethod, wrapper: string): string {
  const { id } = parentOf(parentOf(method)!) as t.Class;
  const member = `${id!.name}${method.static ? '' : '.prototype'}.${lastName(method)}`;
  return `${member} = ${wrapper}(${member})`;
}

/** `wrapper` is the name of the adapter that the function goes into, if it needs one. */
export function codeOf({ draft, body, form }: Decision, wrapper: string | undefined): Code {
  const { fn, file } = draft;
  const kept = form === 'handler' ? fn.params : fn.params.slice(0, -1);
  const isOnOneLine = kept.every((each) => each.loc!.start.line === fn.loc!.start.line);
  const parameters = kept.length && isOnOneLine ? stretch(kept[0].start!, kept.at(-1)!.end!) : joined(kept);
  const directives = t.isBlockStatement(fn.body)
    ? fn.body.directives.map((code) => ({ code, at: code.start! }))
    : [];
  const statements = block([...directives, ...body], { end: fn.end! });
  const types = fn.typeParameters ?? '';
  const arrow = ['async ', types, '(', parameters, ') => ', statements];
  const rest = [types, '(', parameters, ') ', statements];
  const space = file.source.afterFunction;
  const anonymous = hasOwnThis(fn) && usesThis(fn) ? ['async function', space, rest] : arrow;

  if (t.isMethod(fn)) {
    const key = fn.computed ? ['[', fn.key, ']'] : fn.key;
    if (wrapper && t.isObjectMethod(fn)) return [key, `: ${wrapper}(`, anonymous, ')'];
    const modifiers = t.isObjectMethod(fn)
      ? []
      : [fn.accessibility, fn.static && 'static', fn.override && 'override'];
    return [...modifiers.filter(Boolean).map((word) => `${word} `), 'async ', key, rest];
  }
  const id = 'id' in fn && fn.id;
  const named = id ? ['async function ', id, file.source.text[id.end!] === ' ' ? ' ' : '', rest] : undefined;
  if (!wrapper) return named ?? (t.isArrowFunctionExpression(fn) ? arrow : ['async function', space, rest]);
  if (!t.isFunctionDeclaration(fn)) return [wrapper, '(', named ?? anonymous, ')'];
  return [
    'const ',
    fn.id!,
    ` = ${wrapper}(`,
    anonymous,
    ')',
    file.source.text[fn.end!] === ';' ? '' : file.source.semicolon,
  ];
}
