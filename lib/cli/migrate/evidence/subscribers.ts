// A callback on a list that its file never empties is a subscriber, and may be called many times.
import * as t from '@babel/types';
import { sourceOf, type Source } from '../read/source.js';
import { findInside, lastName, noBorder } from '../read/syntax.js';

type Names = Set<string | undefined>;

/** The name of a list, or of the table that holds it. */
const listNameOf = (node: t.Node): string | undefined =>
  lastName(node) ?? (t.isMemberExpression(node) ? listNameOf(node.object) : undefined);

const setBy = (node: t.Node): t.Node | undefined =>
  t.isAssignmentExpression(node) ? node.left : t.isVariableDeclarator(node) ? node.id : undefined;

function shortenedBy(node: t.Node): t.Node | undefined {
  if (t.isUnaryExpression(node, { operator: 'delete' })) return node.argument;
  return t.isMemberExpression(node) && /^(shift|pop|splice|length)$/.test(lastName(node) ?? '')
    ? node.object
    : undefined;
}

/** The lists that are set once, and from which nothing is taken. */
function findLasting({ program }: Source): Names {
  const listsBy = (partOf: typeof setBy): (string | undefined)[] =>
    findInside(program, (node) => !!partOf(node), noBorder).map((node) => listNameOf(partOf(node)!));
  const emptied: Names = new Set(listsBy(shortenedBy));
  const set: Names = new Set();
  for (const name of listsBy(setBy)) (set.has(name) ? emptied : set).add(name);
  return new Set([...set].filter((name) => !emptied.has(name)));
}

const lasting = new WeakMap<Source, Names>();

/** Whether a call puts its one argument on such a list. */
export function isKeptForGood(call: t.Node): boolean {
  if (!t.isCallExpression(call) || call.arguments.length !== 1) return false;
  const { callee } = call;
  if (!t.isMemberExpression(callee) || !/^(push|unshift)$/.test(lastName(callee) ?? '')) return false;
  const source = sourceOf(call);
  if (!lasting.has(source)) lasting.set(source, findLasting(source));
  return lasting.get(source)!.has(listNameOf(callee.object));
}
