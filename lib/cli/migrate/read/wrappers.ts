// The adapters that an earlier run, or a person, has put around functions.
import * as t from '@babel/types';
import { sourceOf } from './source.js';
import { findInside, functionAround, lastName, parentOf } from './syntax.js';

export interface Wrapping {
  call: t.CallExpression;
  name: string;
  /** The text of each option that is not false. */
  options: Record<string, string>;
}

export function wrappingAt(call: t.CallExpression, name: string): Wrapping {
  const [, given] = call.arguments;
  const entries = (t.isObjectExpression(given) ? given.properties : []).flatMap((property) =>
    t.isObjectProperty(property) ? [[lastName(property)!, sourceOf(call).slice(property.value)]] : [],
  );
  return { call, name, options: Object.fromEntries(entries.filter(([, text]) => text !== 'false')) };
}

/** The node in which a function stands, be it inside one of our adapters. */
export function holderOf(fn: t.Function): t.Node {
  const parent = parentOf(fn)!;
  const isAdapter =
    t.isCallExpression(parent) && /^(nodeify(Void)?|awaitify)$/.test(lastName(parent.callee) ?? '');
  return isAdapter ? parentOf(parent)! : parent;
}

/** Whether the adapter only lets a function be awaited that still waits to be converted. */
export function isStopgap({ name, call }: Wrapping, fn: t.Function): boolean {
  const [subject, options] = call.arguments;
  return (
    name === 'awaitify' && subject === fn && !(options && /errorFirst/.test(sourceOf(call).slice(options)))
  );
}

/** Whether some code takes the promise of a call. */
export function isAwaited(call: t.Node): boolean {
  const parent = parentOf(call);
  const isInAll =
    t.isArrayExpression(parent) && lastName((parentOf(parent) as t.CallExpression).callee) === 'all';
  const isReturned =
    (t.isReturnStatement(parent) || t.isArrowFunctionExpression(parent)) && !!functionAround(call)?.async;
  return (
    t.isAwaitExpression(parent) ||
    isInAll ||
    isReturned ||
    /^(then|catch|finally)$/.test(lastName(parent) ?? '')
  );
}

/** The numbers of results that the callback of a nodeified function gets. */
export function countsOf({ name, options }: Wrapping, fn: t.Function): number[] {
  if (name === 'nodeifyVoid') return [0];
  if (!options.multiArgs) return options.optionalResult ? [0, 1] : [1];
  const lists = findInside<t.ReturnStatement>(fn.body, t.isReturnStatement).map(({ argument }) => argument);
  return lists.map((list) => (t.isArrayExpression(list) ? list.elements.length : 2));
}
