// The adapters that an earlier run, or a person, has put around functions.
import * as t from '@babel/types';
import { sourceOf } from './source.js';
import {
  bare,
  constantOf,
  findInside,
  functionAround,
  isGlobal,
  lastName,
  parentOf,
  usesOf,
  withTypes,
} from './syntax.js';

export interface Wrapping {
  call: t.CallExpression;
  name: string;
  /** The text of each option that is not false. */
  options: Record<string, string>;
}

export function wrappingAt(call: t.CallExpression, name: string): Wrapping {
  const [, given] = call.arguments;
  const entries = (t.isObjectExpression(given) ? given.properties : []).flatMap((property) =>
    t.isObjectProperty(property) ? [[lastName(property) ?? '', sourceOf(call).slice(property.value)]] : [],
  );
  return { call, name, options: Object.fromEntries(entries.filter(([, text]) => text !== 'false')) };
}

/** A call that reaches its callee through `cbToPromise` or `cbToPromiseAll`. */
export interface Adaptation extends Wrapping {
  /** The function or the object inside the adapter. */
  subject: t.Node;
  /** The adapter where the call names it: the same as `call`, or a variable. */
  mention: t.Node;
  /** For a view, the method that is called on it. */
  method: t.MemberExpression | undefined;
  /** Whether it is called through `.call`, so that its first argument is `this`. */
  hasSelf: boolean;
}

/** The `value` of `Object(value)`. Any other node is itself. */
export const unboxed = (node: t.Node): t.Node =>
  t.isCallExpression(node) && isGlobal(node.callee, /^Object$/) && node.arguments.length === 1
    ? node.arguments[0]
    : node;

export function adaptationOf(callee: t.Node): Adaptation | undefined {
  const member = t.isMemberExpression(callee) ? callee : undefined;
  const mention = bare(member?.object ?? callee);
  const call = constantOf(mention) ?? mention;
  if (!t.isCallExpression(call) || !call.arguments.length) return undefined;
  const name = lastName(call.callee) ?? '';
  const isView = name === 'cbToPromiseAll' && !!member;
  if (!isView && (name !== 'cbToPromise' || (member && lastName(member) !== 'call'))) return undefined;
  const method = isView ? member : undefined;
  return {
    ...wrappingAt(call, name),
    subject: unboxed(call.arguments[0]),
    mention,
    method,
    hasSelf: !!member && !isView,
  };
}

/** Whether the result of `cbToPromise` or `cbToPromiseAll` is only ever called, in ways that `adaptationOf` sees. */
export function isOnlyCalled(adapter: t.CallExpression): boolean {
  const holder = parentOf(adapter);
  const isCalled = (use: t.Node): boolean => {
    const callee = t.isMemberExpression(parentOf(use), { object: use }) ? parentOf(use) : use;
    return t.isCallExpression(parentOf(callee), { callee }) && !!adaptationOf(callee);
  };
  if (!t.isVariableDeclarator(holder)) return isCalled(adapter);
  return constantOf(holder.id) === adapter && usesOf(holder.id).every(isCalled);
}

/** The node in which a function stands, be it inside one of our adapters. */
export function holderOf(fn: t.Function): t.Node {
  const parent = parentOf(fn);
  const isAdapter =
    t.isCallExpression(parent) && /^(nodeify(Void)?|awaitify)$/.test(lastName(parent.callee) ?? '');
  return isAdapter ? parentOf(parent) : parent;
}

/** Whether the adapter only lets a function be awaited that still waits to be converted. */
export function isStopgap({ name, call }: Wrapping, fn: t.Function): boolean {
  const [subject, options] = call.arguments;
  return (
    name === 'awaitify' && subject === fn && !(options && /errorFirst/.test(sourceOf(call).slice(options)))
  );
}

/** Whether some code takes the promise of a call. */
export function isAwaited(given: t.Node): boolean {
  const call = withTypes(given);
  const parent = parentOf(call);
  if (t.isConditionalExpression(parent)) return parent.test !== call && isAwaited(parent);
  if (t.isArrayExpression(parent)) return isCombined(parent);
  if (t.isAwaitExpression(parent) || /^(then|catch|finally)$/.test(lastName(parent) ?? '')) return true;
  const owner =
    t.isReturnStatement(parent) || t.isArrowFunctionExpression(parent) ? functionAround(call) : undefined;
  const mapping = owner && parentOf(owner);
  const isMapped = t.isCallExpression(mapping) && /^(map|from)$/.test(lastName(mapping.callee) ?? '');
  return !!owner?.async || (isMapped && isCombined(mapping));
}

/** Whether a list of promises goes straight into `Promise.all` or a similar function. */
function isCombined(list: t.Node): boolean {
  const call = parentOf(list);
  return t.isCallExpression(call) && /^(all|allSettled|race|any)$/.test(lastName(call.callee) ?? '');
}

/** Where the callback goes among the arguments, if an option of the wrapper fixes that. */
export const fixedPositionOf = ({ options }: Pick<Wrapping, 'options'>): string | undefined =>
  options.callbackAt ?? options.arity;

/** The numbers of results that the callback of a nodeified function gets. */
export function countsOf({ name, options }: Wrapping, fn: t.Function): number[] {
  if (name === 'nodeifyVoid') return [0];
  if (!options.multiArgs) return options.optionalResult ? [0, 1] : [1];
  const lists = findInside<t.ReturnStatement>(fn.body, t.isReturnStatement).map(({ argument }) => argument);
  return lists.map((list) => (t.isArrayExpression(list) ? list.elements.length : 2));
}

/** The name by which a report calls a function. */
export function titleOf(fn: t.Function): string {
  const parent = holderOf(fn);
  const named = t.isAssignmentExpression(parent)
    ? parent.left
    : t.isVariableDeclarator(parent)
      ? parent.id
      : parent;
  return lastName('id' in fn && fn.id ? fn.id : fn) ?? lastName(named) ?? 'a function';
}
