// Writes an awaited `parallel` of async functions, in a literal, as `Promise.all`.
import * as t from '@babel/types';
import type MagicString from 'magic-string';
import { namesIn } from '../lower/variables.js';
import type { Flow } from '../read/flows.js';
import { endOf, startOf } from '../read/position.js';
import { sourceOf } from '../read/source.js';
import { around, contains, findInside, functionAround, lastName, parentOf } from '../read/syntax.js';
import type { Edit } from './edit.js';

const LONGEST_LIST = 60;

const isTask = (node: t.Node | null): node is t.ArrowFunctionExpression =>
  t.isArrowFunctionExpression(node, { async: true }) && !node.params.length && !node.returnType;

/** The one call that a task consists of, if the task's promise may give way to that call's. */
function onlyCallIn(task: t.ArrowFunctionExpression, isResultUsed: boolean): t.Node | undefined {
  const [statement, more] = t.isBlockStatement(task.body) ? task.body.body : [];
  const awaited = t.isExpressionStatement(statement) && !isResultUsed ? statement.expression : undefined;
  const call = t.isAwaitExpression(awaited) ? awaited.argument : task.body;
  const source = sourceOf(task);
  const isPlain =
    !more &&
    t.isCallExpression(call) &&
    !findInside(call, t.isAwaitExpression).length &&
    (call === task.body || !source.slice(call).includes('\n')) &&
    source.commentsBetween(startOf(task), endOf(task)).every((comment) => contains(call, comment));
  return isPlain ? call : undefined;
}

function startTask(task: t.ArrowFunctionExpression, isResultUsed: boolean, edits: MagicString): void {
  const call = onlyCallIn(task, isResultUsed);
  if (call) edits.remove(startOf(task), startOf(call)).remove(endOf(call), endOf(task));
  else edits.prependRight(startOf(task), '(').appendLeft(endOf(task), ')()');
}

/** The statement that returns the results or declares a variable for them, if another may be put before it. */
function statementFor(call: t.Node): t.Statement | undefined {
  const isAwaited = t.isAwaitExpression(parentOf(call));
  const holder = parentOf(isAwaited ? parentOf(call) : call);
  const statement = t.isVariableDeclarator(holder) && isAwaited ? parentOf(holder) : holder;
  const isAlone = t.isVariableDeclaration(statement) && statement.declarations.length === 1;
  // A `try` sees the failure only of what is awaited.
  const border = around(call, (outer) => t.isFunction(outer) || t.isTryStatement(outer));
  const isReturned = t.isReturnStatement(statement) && (isAwaited || t.isFunction(border));
  return (isAlone || isReturned) && t.isBlock(parentOf(statement)) ? statement : undefined;
}

/** The names that the variables of earlier edits have, in each function. */
const taken = new WeakMap<t.Node, Set<string>>();

function variableFor(key: string, call: t.Node): string {
  const source = sourceOf(call);
  const owner = functionAround(call) ?? source.program;
  const names = taken.get(owner) ?? new Set(namesIn(owner).map(({ name }) => name));
  const wanted = t.toIdentifier(key);
  const name = names.has(wanted) ? source.freshName(`${wanted}Result`) : wanted;
  taken.set(owner, names.add(name));
  return name;
}

/** The results of an object of tasks get a variable each, from which the next statement builds the object. */
function keyedResults(
  call: t.Node,
  properties: t.ObjectProperty[],
): { head: string; tail: string; statement: t.Node } | undefined {
  const statement = statementFor(call);
  const keys = properties.map((property) => lastName(property) ?? '__proto__');
  if (!statement || keys.includes('__proto__')) return undefined;
  const source = sourceOf(call);
  const names = keys.map((key) => variableFor(key, call));
  const members = properties.map(({ key }, at) =>
    names[at] === keys[at] ? names[at] : `${source.slice(key)}: ${names[at]}`,
  );
  const indent = source.indentAt(startOf(statement));
  const listed = (items: string[], open: string, close: string, pad: string): string =>
    items.join(', ').length < LONGEST_LIST
      ? open + pad + items.join(', ') + pad + close
      : `${open}\n${items.map((item) => indent + source.step + item).join(',\n')}${source.hasTrailingCommas ? ',' : ''}\n${indent}${close}`;
  const start = source.text.slice(startOf(statement), startOf(call)).replace(/await\s*$/, '');
  return {
    statement,
    head: `const ${listed(names, '[', ']', '')} = await `,
    tail: `${source.semicolon}\n${indent}${start}${listed(members, '{', '}', ' ')}`,
  };
}

export function parallelAsPromiseAll(
  { call, args: [tasks] }: Flow,
  isResultUsed: boolean,
): Edit['apply'] | undefined {
  const properties = t.isObjectExpression(tasks) ? tasks.properties : [];
  if (!properties.every((each) => t.isObjectProperty(each, { computed: false }))) return undefined;
  const keyed = properties.filter((each) => t.isObjectProperty(each));
  const all = t.isArrayExpression(tasks) ? tasks.elements : keyed.map(({ value }) => value);
  if (!all.length || !all.every(isTask) || new Set(keyed.map(lastName)).size < keyed.length) return undefined;
  const results =
    keyed.length && isResultUsed ? keyedResults(call, keyed) : { head: '', tail: '', statement: call };
  if (!results) return undefined;
  return (editorOf) => {
    const edits = editorOf(call);
    edits.update(
      startOf(results.statement),
      startOf(tasks) + 1,
      `${results.head}${sourceOf(call).nativePromise}.all([`,
    );
    for (const property of keyed) edits.remove(startOf(property), startOf(property.value));
    for (const task of all) startTask(task, isResultUsed, edits);
    edits.update(endOf(tasks) - 1, endOf(call), `])${results.tail}`);
  };
}
