// Where code reads a function's text or its parameters, which are others once it is converted.
import * as t from '@babel/types';
import { around, functionAround, lastName, parentOf, usesOf, variableOf } from '../read/syntax.js';
import type { Calls } from './calls.js';

/** These send a function's text to a browser or a database, where there are no adapters. */
const RUNS_ELSEWHERE = /^(evaluate\w*|executeAsync\w*|\$*eval)$/;

const isInjecting = (node: t.Node): node is t.Node =>
  t.isCallExpression(node) && lastName(node.callee) === 'autoInject';

function isReadAsText(use: t.Node): boolean {
  const parent = parentOf(use);
  return (
    lastName(parent) === 'toString' ||
    t.isBinaryExpression(parent, { operator: '+' }) ||
    t.isTemplateLiteral(parent)
  );
}

function isSentAway(use: t.Node, calls: Calls): boolean {
  const call = parentOf(use);
  if (!t.isCallExpression(call) || call.callee === use) return false;
  const position = call.arguments.indexOf(use as t.Expression);
  return (
    (RUNS_ELSEWHERE.test(lastName(call.callee) ?? '') && !position) ||
    calls.targetsOf(call.callee).functions.some(({ params }) => usesOf(params[position]).some(isReadAsText))
  );
}

const mentionsOf = (fn: t.Function): t.Node[] => [
  fn,
  ...(variableOf(fn)?.referencePaths ?? []).map(({ node }) => node),
];

function textReadOf(fn: t.Function | undefined, calls: Calls): t.Node | undefined {
  return (
    fn &&
    (mentionsOf(fn).find((use) => isReadAsText(use) || isSentAway(use, calls)) ??
      textReadOf(functionAround(fn), calls))
  );
}

export function inspectionOf(fn: t.Function, calls: Calls): t.Node | undefined {
  // `length` counts a callback with a default only once that is the adapter's.
  const changesLength = t.isAssignmentPattern(fn.params.at(-1));
  const readsParameters = (use: t.Node): boolean =>
    (changesLength && lastName(parentOf(use)) === 'length') ||
    (t.isObjectProperty(parentOf(use)) && !!around(use, isInjecting));
  return mentionsOf(fn).find(readsParameters) ?? textReadOf(fn, calls);
}
