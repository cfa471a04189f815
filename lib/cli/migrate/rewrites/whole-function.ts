// The function around a site becomes async, and `nodeify` keeps its callers working.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { callersOf, isPrivate, isTest, nameOf } from '../callers.js';
import { finished, type Context, type Draft } from '../draft.js';
import { knownFunction } from '../known-function.js';
import type { Edit } from '../pieces.js';
import { braced, deeper, functionBody, line, Returning, statement } from '../place.js';
import { isInline, type Site } from '../sites.js';
import { lastName, someInside, usesArguments, usesThis, type Source } from '../source.js';
import { refuse } from '../unsafe.js';
import { blockOf, keepingComments, rewriteBlock } from './body.js';
import { surroundings } from './call.js';

/** Calls that are made in order to throw, or that are known to. */
const THROWS = /^(assert|check|ensure|invariant|validate|JSON\.parse$)|Sync$/;

export const edit = (start: number, end: number, text: string): Edit => ({
  start,
  end,
  text: finished(text),
});
export const adapterFor = (context: Context, exit: Returning): string =>
  context.adapter(exit.givesValue ? 'nodeify' : 'nodeifyVoid');

/** Before async 3, a final callback may be left out, and an error is then dropped. `nodeify` would reject with it. */
export function needsDefault(source: Source, site: Site, final: t.Node, exit: Returning): boolean {
  if (!exit.givesValue || site.major === 3 || isInline(site.final)) return false;
  const callback = source.bindingOf(final);
  if (callback?.kind !== 'param') return t.isMemberExpression(final);
  const owner = callback.scope.block as t.Function;
  const isStep = t.isCallExpression(source.parentOf(owner)) || t.isArrayExpression(source.parentOf(owner));
  return !isStep && !(isPrivate(source, owner) && isGivenByAll(source, owner));
}

const isGivenByAll = (source: Source, fn: t.Function): boolean =>
  callersOf(source, fn).every((call) => call.arguments.length === fn.params.length);

/** Whether a function, before it calls back, does what is likely to throw to its caller. */
function throwsToCaller(source: Source, fn: t.Function): boolean {
  const throws = (node: t.Node): boolean => {
    if (!t.isCallExpression(node) || isInline(node.arguments.at(-1))) return false;
    const known = knownFunction(source, node.callee);
    return known
      ? someInside(known.body, t.isThrowStatement)
      : [source.slice(node.callee), lastName(node.callee) ?? ''].some((name) => THROWS.test(name));
  };
  return (
    !isTest(source, fn) && someInside(fn.body, throws, (node) => t.isFunction(node) || t.isTryStatement(node))
  );
}

/** Refuses a function that is more to its callers than something that calls back. */
function checkOwner(source: Source, fn: t.Function, callback: Binding): void {
  const name = lastName(nameOf(source, fn) ?? fn) ?? '';
  const parent = source.parentOf(fn);
  const isBuilt =
    /^[A-Z]/.test(name) ||
    source
      .scopeOf(fn)
      .parent.getBinding(name)
      ?.referencePaths.some((use) => t.isNewExpression(use.parent));
  if (fn.async || fn.generator || t.isMethod(fn) || isBuilt || t.isNewExpression(parent)) refuse('signature');
  if (fn.params.at(-1) !== callback.identifier || !fn.params.every((each) => t.isIdentifier(each)))
    refuse('signature');
  if (t.isFunctionExpression(fn) && source.bindingOf(fn.id)?.referenced) refuse('context');
  if (usesArguments(fn) || (t.isFunctionDeclaration(fn) && !fn.id)) refuse('context');
  if (!callback.constant || !isGivenByAll(source, fn)) refuse('stored');
  if (throwsToCaller(source, fn)) refuse('throws');
  const returnsForeign = (node: t.Node): boolean =>
    t.isReturnStatement(node) &&
    t.isCallExpression(node.argument) &&
    isInline(node.argument.arguments.at(-1)) &&
    !/^async\b/.test(source.slice(node.argument));
  if (someInside(fn.body, returnsForeign)) refuse('returnsValue');
}

/** The whole function becomes async. A declaration stays, for it is hoisted, and hands on to a new one. */
export function asAsyncFunction(draft: Draft, site: Site, callback: Binding): Edit {
  const { source, context } = draft;
  const fn = callback.scope.block;
  if (!t.isFunction(fn)) return refuse('noOwner');
  checkOwner(source, fn, callback);
  // Until async 2, `auto` and `retry` gave a task its callback first, where `nodeify` does not look for it.
  const mayBeTask =
    site.major < 2 &&
    fn.params.length === 1 &&
    !t.isFunctionDeclaration(fn) &&
    !isTest(source, fn) &&
    !isPrivate(source, fn);
  if (mayBeTask) refuse('signature');
  const exit = new Returning({ wants: isTest(source, fn) ? 0 : 'all' });
  const outer = functionBody(surroundings(draft, source.indentOf(fn)), callback, exit);
  const block = blockOf(fn.body);
  const startsOwnLine = block.nodes[0].loc!.start.line > fn.body.loc!.start.line;
  const indent = source.indentOf(block.nodes[0]);
  const inner = startsOwnLine && indent.startsWith(outer.indent) ? { ...outer, indent } : deeper(outer);
  const body = braced(outer, keepingComments(inner, fn.start!, fn.end!, rewriteBlock(inner, block)));
  if (needsDefault(source, site, callback.identifier, exit)) refuse('stored');
  const kept = fn.params.slice(0, -1);
  const generics = fn.typeParameters ? source.slice(fn.typeParameters) : '';
  const parameters = `${generics}(${kept.map(source.slice).join(', ')})`;

  if (t.isFunctionDeclaration(fn)) {
    const name = draft.freshName(fn.id!.name + (/[a-z]_[a-z]/.test(fn.id!.name) ? '_async' : 'Async'));
    const args = kept.map((each) => lastName(each)!);
    const call = usesThis(fn)
      ? `${name}.call(${['this', ...args].join(', ')})`
      : `${name}(${args.join(', ')})`;
    const handOn = statement(
      inner,
      `return ${adapterFor(context, exit)}(${call}, ${callback.identifier.name})`,
    );
    const head = source.text.slice(fn.start!, fn.body.start!);
    return edit(
      fn.start!,
      fn.end!,
      `${head}${braced(outer, handOn)}${source.lineEnd}${line(outer, `async function ${name}${/ \(/.test(head) ? ' ' : ''}${parameters} ${body}`)}`,
    );
  }
  const keyword = /^function[^(<]*/.exec(source.slice(fn))?.[0];
  const text = t.isFunctionExpression(fn)
    ? `async ${keyword}${parameters} ${body}`
    : `async ${parameters} => ${body}`;
  return edit(fn.start!, fn.end!, isTest(source, fn) ? text : `${adapterFor(context, exit)}(${text})`);
}
