// Writes an awaited `parallel`, or a `map`, `each` or `eachSeries` of an array, without async.
import * as t from '@babel/types';
import { Evidence } from '../evidence/index.js';
import { namesIn } from '../lower/variables.js';
import { isOptedOut } from '../read/directives.js';
import type { Flow } from '../read/flows.js';
import { endOf, startOf } from '../read/position.js';
import { sourceOf } from '../read/source.js';
import {
  bindingOf,
  contains,
  findInside,
  functionAround,
  isInline,
  lastName,
  parentOf,
  usesItsCall,
  usesThis,
} from '../read/syntax.js';
import { hasEffects } from '../read/truth.js';
import { isAwaited } from '../read/wrappers.js';
import { isArray, keepsItsLength, mayGrow } from '../tidy/arrays.js';
import type { Edit } from './edit.js';
import { parallelAsPromiseAll } from './parallel.js';
import { Seen } from './seen.js';

/** What `slice` gives has a length and items, be it an array, a string or a buffer. */
const isSliced = (list: t.Node): boolean =>
  t.isCallExpression(list) &&
  t.isMemberExpression(list.callee) &&
  /^(slice|concat)$/.test(lastName(list.callee) ?? '');

/** Whether a named iteratee returns a promise of its one result, when it is called with one argument. */
function isAwaitable(iteratee: t.Node, { calls, project }: Evidence): boolean {
  const { functions, isOpen } = calls.targetsOf(iteratee);
  const fits = (fn: t.Function): boolean => {
    const { options = {} } = project.pointsTo.wrappers.get(fn) ?? {};
    return (
      !!fn.async &&
      fn.params.length === 1 &&
      !options.multiArgs &&
      !usesThis(fn) &&
      !project.pointsTo.functions.get(fn)?.isMocked
    );
  };
  const isNamed = t.isIdentifier(iteratee) || (t.isMemberExpression(iteratee) && !hasEffects(iteratee));
  return (
    isNamed && !isOpen && functions.every(fits) && !project.pointsTo.replaced.has(lastName(iteratee) ?? '')
  );
}

/** The name of the iteratee's own parameter, unless the call has a use for that name. */
function itemNameFor({ call, args: [, iteratee] }: Flow, { calls }: Evidence): string {
  const own = lastName(calls.targetsOf(iteratee).functions[0]?.params[0]);
  const isFree = (name: string): boolean => !namesIn(call).some((each) => each.name === name);
  return [own ?? 'item', 'item'].find(isFree) ?? 'each';
}

function asPromiseAll({ call, args: [list, iteratee] }: Flow, isDense: boolean, item: string): Edit['apply'] {
  const { nativePromise } = sourceOf(call);
  const isTight = /^(Identifier|(Member|Call|Array|Parenthesized)Expression)$/.test(list.type);
  const [open, between] = !isDense ? ['Array.from(', ', '] : isTight ? ['', '.map('] : ['(', ').map('];
  const [before, after] = isInline(iteratee) ? ['', ''] : [`(${item}) => `, `(${item})`];
  return (editorOf) =>
    void editorOf(call)
      .update(startOf(call), startOf(list), `${nativePromise}.all(${open}`)
      .update(endOf(list), startOf(iteratee), between + before)
      .update(endOf(iteratee), endOf(call), `${after}))`);
}

function asLoop({ call, args: [list, iteratee] }: Flow, itemName: string): Edit['apply'] | undefined {
  const statement = parentOf(parentOf(call));
  if (
    !t.isAwaitExpression(parentOf(call)) ||
    !t.isExpressionStatement(statement) ||
    !t.isBlock(parentOf(statement))
  )
    return undefined;
  const source = sourceOf(call);
  const indent = source.indentAt(startOf(statement));
  const body = isInline(iteratee) ? iteratee.body : iteratee;
  const [parameter] = isInline(iteratee) ? iteratee.params : [];
  const item = parameter ? source.slice(parameter) : itemName;
  const leavesOrLeaks = (node: t.Node): boolean =>
    t.isReturnStatement(node) || t.isVariableDeclaration(node, { kind: 'var' });
  const isOdd =
    t.isFunctionExpression(iteratee) ||
    (parameter && (!bindingOf(parameter)?.constant || item.includes(':')));
  if (isOdd || findInside(body, leavesOrLeaks).length || namesIn(list).some(({ name }) => name === item))
    return undefined;
  const [open, close] = t.isBlockStatement(body)
    ? ['', '']
    : [`{\n${indent}${source.step}await `, `${parameter ? '' : `(${item})`}${source.semicolon}\n${indent}}`];
  if (parameter && !t.isBlockStatement(body) && !t.isCallExpression(body)) return undefined;
  return (editorOf) =>
    void editorOf(call)
      .update(startOf(statement), startOf(list), `for (const ${item} of `)
      .update(endOf(list), startOf(body), `) ${open}`)
      .update(endOf(body), source.endOfStatement(statement), close);
}

function nativeForm(flow: Flow, evidence: Evidence, seen: Seen): Edit['apply'] | undefined {
  const { call, name, args } = flow;
  const isUnused = t.isAwaitExpression(parentOf(call)) && t.isExpressionStatement(parentOf(parentOf(call)));
  if (name === 'parallel' && args.length === 1) return parallelAsPromiseAll(flow, !isUnused);
  if (args.length !== 2) return undefined;
  const [list, iteratee] = args;
  const isPlain = isInline(iteratee)
    ? iteratee.async && iteratee.params.length === 1 && !usesItsCall(iteratee)
    : isAwaitable(iteratee, evidence);
  if (!isPlain) return undefined;
  const wasArray = seen.gotOnlyArrays(call);
  const isDense = wasArray || isArray(list);
  // `each` has no result, where `Promise.all` has an array.
  if ((name === 'map' || (name === 'each' && isUnused)) && (isDense || isSliced(list)))
    return !wasArray && mayGrow(flow, list)
      ? undefined
      : asPromiseAll(flow, isDense, itemNameFor(flow, evidence));
  const isSteady = wasArray || (isDense && keepsItsLength(list, call, (fn) => fn === functionAround(call)));
  return name === 'eachSeries' && isSteady ? asLoop(flow, itemNameFor(flow, evidence)) : undefined;
}

export function nativeFlows(evidence: Evidence, seen: Seen): Edit[] {
  const { flows, files } = evidence.project;
  return [...flows.values()].flatMap((flow): Edit[] => {
    const { call, args, final } = flow;
    const source = sourceOf(call);
    if (final || args !== call.arguments || !isAwaited(call)) return [];
    const hasOwnComments = source
      .commentsBetween(startOf(call), endOf(call))
      .some((comment) => !args.some((arg) => contains(arg, comment)));
    // `stop()` means something only to async.
    const mayStop = /\bstop\(/.test(source.text);
    if (!files.get(source)?.isChosen || isOptedOut(call) || hasOwnComments || mayStop) return [];
    const apply = nativeForm(flow, evidence, seen);
    return apply ? [{ part: call, apply }] : [];
  });
}
