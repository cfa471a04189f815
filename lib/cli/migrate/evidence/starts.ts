// Which functions of the project a call starts.
import * as t from '@babel/types';
import { unbound } from '../read/flows.js';
import { constantOf, lastName } from '../read/syntax.js';
import type { Calls } from './calls.js';

/** What a node was made from, if it is the result of an adapter. */
function adapted(node: t.Node): t.Node | undefined {
  const made = constantOf(node) ?? node;
  return t.isCallExpression(made) && /^(cbToPromise(All)?|promisify)$/.test(lastName(made.callee) ?? '')
    ? made.arguments[0]
    : undefined;
}

/** The functions that a call of `node` starts. A call of a callback returns to a caller, and starts none. */
export function startedBy(node: t.Node, calls: Calls): t.Function[] {
  const holder = t.isMemberExpression(node) && adapted(node.object);
  if (!holder) return calls.ownerOf(node) ? [] : calls.targetsOf(unbound(adapted(node) ?? node).fn).functions;
  return calls.project.pointsTo
    .valuesOf(holder)
    .flatMap(({ members }) => [...(members.get(lastName(node) ?? '')?.values ?? [])])
    .flatMap(({ fn }) => (fn ? [fn.node] : []));
}
