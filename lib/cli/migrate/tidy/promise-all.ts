// `async.parallel` of single calls, and `async.each` or `async.map` of an array, are `Promise.all`.
import * as t from '@babel/types';
import {
  fresh,
  type Expression,
  type Item,
  type LibraryCall,
  type Statement,
  type Variable,
} from '../lower/nodes.js';
import { bindingOf, callOf, lastName, parentOf, usesOf } from '../read/syntax.js';
import { isArray, mayGrow } from './arrays.js';
import type { Pass, Setting } from './pass.js';

/** The promise that a task does nothing but return, or wait for if nobody reads its result. */
function promiseOf({ value: task }: Item, isResultUsed: boolean): Expression | undefined {
  const [only, more] = task.kind === 'arrow' ? task.body : [];
  const value =
    !more && (only?.kind === 'return' || (only?.kind === 'expression' && !isResultUsed))
      ? only.value
      : undefined;
  const promise = value?.kind === 'await' ? value.value : value;
  if (promise?.kind === 'call' && promise.isArrayed) return undefined;
  return /^(call|library|promiseAll)$/.test(promise?.kind ?? '') ? promise : undefined;
}

function allOf(tasks: Item[], isResultUsed: (index: number) => boolean): Expression | undefined {
  const items = tasks.map((task, index) => ({ value: promiseOf(task, isResultUsed(index))!, at: task.at! }));
  return items.every(({ value }) => value)
    ? { kind: 'promiseAll', value: { kind: 'array', items } }
    : undefined;
}

/** A variable for each key, if the object of results is only ever read by those keys. */
function variablesFor(
  results: Variable,
  tasks: Item[],
  { assigned, counts }: Setting,
): (Variable | undefined)[] | undefined {
  const keys = tasks.map(({ key }) => (t.isStringLiteral(key) ? key.value : (lastName(key) ?? '')));
  const reads = usesOf(results.binding?.identifier).map((use) => parentOf(use));
  const isRead = (member: t.Node): boolean => {
    const outer = parentOf(member);
    const isWritten =
      t.isAssignmentExpression(outer, { left: member }) ||
      t.isUpdateExpression(outer) ||
      t.isUnaryExpression(outer, { operator: 'delete' });
    return (
      t.isMemberExpression(member) &&
      bindingOf(member.object) === results.binding &&
      keys.some((key) => key === lastName(member)) &&
      !isWritten &&
      !callOf(member)
    );
  };
  const isPlain = keys.every((key) => t.isValidIdentifier(key)) && !assigned.has(results) && !results.type;
  if (!isPlain || reads.length !== counts.get(results) || !reads.every(isRead)) return undefined;
  const variables = keys.map((key) => ({
    ...fresh(key),
    replaces: reads.filter((member) => lastName(member) === key),
  }));
  return variables.map((each) => (each.replaces.length ? each : undefined));
}

function rewritten(
  { flow, args: [first, second] }: LibraryCall,
  isResultUsed: boolean,
): Expression | undefined {
  if (flow.name === 'parallel')
    return first.kind === 'array' || (first.kind === 'object' && !isResultUsed)
      ? allOf(first.items, () => isResultUsed)
      : undefined;
  if (
    !/^(each|map)$/.test(flow.name) ||
    second.kind !== 'arrow' ||
    first.kind !== 'source' ||
    !isArray(first.node) ||
    mayGrow(flow, first.node)
  )
    return undefined;
  return { kind: 'promiseAll', value: { kind: 'invoke', callee: first, method: 'map', args: [second] } };
}

export const promiseAll: Pass = (list, setting) =>
  list.map((statement): Statement => {
    if (statement.kind === 'switch' || !('value' in statement) || !statement.value) return statement;
    const holder = statement.value.kind === 'await' ? statement.value : statement;
    const call = holder.value;
    if (call?.kind !== 'library') return statement;
    const [tasks] = call.args;
    const isKeyed = call.flow.name === 'parallel' && tasks.kind === 'object' && statement.kind === 'declare';
    const variables = isKeyed && variablesFor(statement.pattern.variables[0]!, tasks.items, setting);
    const all = variables && allOf(tasks.items, (index) => !!variables[index]);
    if (all) {
      while (!variables.at(-1)) variables.pop();
      return {
        ...statement,
        pattern: { variables, isArray: true },
        value: { kind: 'await', value: all },
      };
    }
    holder.value = rewritten(call, statement.kind !== 'expression') ?? call;
    return statement;
  });
