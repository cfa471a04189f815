// What the source shows of a computed key or path.
import * as t from '@babel/types';
import { dirname, normalize } from 'node:path';
import { sourceOf } from './source.js';
import { bare, constantOf, isGlobal, lastTwoNames, type Maybe } from './syntax.js';

/** A constant may be defined by itself. */
const MOST_DEPTH = 8;

/** Every string that an expression may be, if those are all written out. */
export function stringsOf(given: t.Node, depth = 0): string[] | undefined {
  const node = constantOf(given) ?? bare(given);
  if (t.isStringLiteral(node)) return [node.value];
  if (!t.isConditionalExpression(node) || depth > MOST_DEPTH) return undefined;
  const [first, second] = [node.consequent, node.alternate].map((branch) => stringsOf(branch, depth + 1));
  return first && second && [...first, ...second];
}

const ANY = '\0';

function patternOf(given: Maybe, depth: number): string {
  if (!given || depth > MOST_DEPTH) return ANY;
  const node = constantOf(given) ?? bare(given);
  const of = (part: Maybe): string => patternOf(part, depth + 1);
  if (t.isStringLiteral(node)) return node.value;
  if (isGlobal(node, /^__dirname$/)) return dirname(sourceOf(node).path);
  if (t.isBinaryExpression(node, { operator: '+' })) return of(node.left) + of(node.right);
  if (t.isTemplateLiteral(node))
    return node.quasis.map(({ value }, at) => (at ? of(node.expressions[at - 1]) : '') + value.raw).join('');
  const isJoined = t.isCallExpression(node) && /^path\.(join|resolve)$/.test(lastTwoNames(node.callee));
  return isJoined ? normalize(node.arguments.map(of).join('/')) : ANY;
}

/** How a path begins and ends. Either is empty if it is unknown. */
export function endsOfPath(node: Maybe): { prefix: string; suffix: string } {
  const parts = patternOf(node, 0).split(ANY);
  return { prefix: parts[0], suffix: parts[parts.length - 1] };
}
