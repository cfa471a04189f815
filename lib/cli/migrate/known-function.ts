// What a function that is written in the file does with its callback.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { isLast } from './position.js';
import { contains, lastName, type Source } from './source.js';

/** These call the function that they are given again and again. */
const REPEATS = /^(on|addListener|addEventListener|forEach|map|setInterval|subscribe|watch)$/;

/** What a variable is declared as, if it never changes. */
export function valueOf(source: Source, node: t.Node): t.Node | null | undefined {
  const binding = source.bindingOf(node);
  if (!binding?.constant) return undefined;
  const declared = binding.path.node;
  return t.isVariableDeclarator(declared)
    ? t.isIdentifier(declared.id)
      ? declared.init
      : undefined
    : declared;
}

export function knownFunction(source: Source, callee: t.Node): t.Function | undefined {
  const value = valueOf(source, callee);
  return t.isFunction(value) ? value : undefined;
}

const usesOfCallback = (source: Source, fn: t.Function): Binding['referencePaths'] =>
  source.bindingOf(fn.params.at(-1))?.referencePaths ?? [];

/** For each use of the callback, the call of it. Nothing stands for any other use. */
const callsOfCallback = (source: Source, fn: t.Function): (t.CallExpression | undefined)[] =>
  usesOfCallback(source, fn).map(({ node, parent }) =>
    t.isCallExpression(parent) && parent.callee === node ? parent : undefined,
  );

export const isSuccess = ([error]: t.Node[]): boolean =>
  !error || t.isNullLiteral(error) || t.isIdentifier(error, { name: 'undefined' });

export function alwaysAnswersAtOnce(source: Source, fn: t.Function): boolean {
  const calls = callsOfCallback(source, fn);
  return !!calls.length && calls.every((call) => call && source.around(call, t.isFunction) === fn);
}

export function mayAnswerTwice(source: Source, fn: t.Function): boolean {
  const uses = usesOfCallback(source, fn);
  const repeats = (node: t.Node): node is t.Node =>
    node === fn || (t.isCallExpression(node) && REPEATS.test(lastName(node.callee) ?? ''));
  return uses.some(({ node, parent }) => {
    if (!t.isCallExpression(parent)) return false;
    if (source.around(node, repeats) !== fn) return true;
    const home = source.around(node, t.isFunction)!;
    const isFollowed = uses.some((other) => other.node.start! > node.start! && contains(home, other.node));
    const isInLoop = t.isLoop(source.around(node, (outer) => t.isLoop(outer) || t.isFunction(outer)));
    return (isFollowed || isInLoop) && !isLast(source, parent);
  });
}

/** How many results the function gives, if that is none or one, and never beside an error. */
export function resultCountOf(source: Source, fn: t.Function): number | undefined {
  const counts = callsOfCallback(source, fn).map((call) => {
    if (!call || call.arguments.some((arg) => t.isSpreadElement(arg))) return Infinity;
    return call.arguments.length < 2 ? 0 : isSuccess(call.arguments) ? call.arguments.length - 1 : Infinity;
  });
  return counts.length && Math.max(...counts) < 2 ? Math.max(...counts) : undefined;
}
