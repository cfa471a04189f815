// Going through the typed nodes.
import * as t from '@babel/types';
import { alwaysLeaves } from '../read/syntax.js';
import { source, type Expression, type Statement } from './nodes.js';

export function partsOf(value: Expression): Expression[] {
  switch (value.kind) {
    case 'call':
      return [
        { kind: 'source', node: value.callee },
        ...(value.self ? [{ kind: 'source', node: value.self } as const] : []),
        ...value.args,
      ];
    case 'invoke':
      return [value.callee, ...value.args];
    case 'deferral':
      return [...(value.callee ? [value.callee] : []), ...(value.before ?? []), ...value.args];
    case 'library':
      return value.args;
    case 'array':
    case 'object':
      return value.items.map((item) => item.value);
    default:
      return 'value' in value ? [value.value] : [];
  }
}

/** The expressions of a statement itself, without those of the statements inside it. */
export function expressionsOf(statement: Statement): Expression[] {
  const fromSource = (nodes: (t.Node | null | undefined)[]): Expression[] =>
    nodes.filter((node) => !!node).map(source);
  switch (statement.kind) {
    case 'kept':
      return fromSource(statement.declarators ?? [statement.node]);
    case 'loop':
      return fromSource(
        t.VISITOR_KEYS[statement.node.type].map((key) =>
          key === 'body' ? undefined : (statement.node[key as 'body'] as t.Node),
        ),
      );
    case 'assign':
      return [...statement.pattern.variables.filter((each) => !!each), statement.value];
    case 'switch':
      return [statement.value, ...statement.cases.flatMap(({ test }) => (test ? [test] : []))];
    case 'forOf':
      return [statement.list];
    default:
      return 'test' in statement
        ? [statement.test]
        : 'value' in statement && statement.value
          ? [statement.value]
          : [];
  }
}

/** The lists of statements directly inside a statement, short of those in functions. */
export function blocksOf(statement: Statement): Statement[][] {
  if (statement.kind === 'if') return [statement.then, statement.otherwise];
  if (statement.kind === 'switch') return statement.cases.map(({ body }) => body);
  if (statement.kind === 'try')
    return [statement.body, statement.handler, statement.finalizer].filter((each) => !!each);
  return 'body' in statement ? [statement.body] : [];
}

function withParts(values: Expression[], found: Expression[]): Expression[] {
  for (const value of values) {
    found.push(value);
    withParts(partsOf(value), found);
  }
  return found;
}

/** The expressions in a statement itself at any depth, short of the bodies of functions. */
export const ownExpressions = (statement: Statement): Expression[] => withParts(expressionsOf(statement), []);

export const arrowsOf = (statement: Statement) =>
  ownExpressions(statement).filter((value) => value.kind === 'arrow');

/** All statements in a list at any depth. Those in functions count only on request. */
export function allStatements(list: Statement[], inFunctions = false, found: Statement[] = []): Statement[] {
  for (const statement of list) {
    found.push(statement);
    for (const block of blocksOf(statement)) allStatements(block, inFunctions, found);
    for (const { body } of inFunctions ? arrowsOf(statement) : []) allStatements(body, true, found);
  }
  return found;
}

export const allExpressions = (list: Statement[]): Expression[] =>
  allStatements(list, true).reduce<Expression[]>((found, each) => withParts(expressionsOf(each), found), []);

export const isHoisted = (statement: Statement): boolean =>
  statement.kind === 'kept' && t.isFunctionDeclaration(statement.node);

/** Whether nothing after the list can run. */
export function leaves(list: Statement[]): boolean {
  const last = list.findLast((statement) => !isHoisted(statement));
  switch (last?.kind) {
    case 'kept':
      return alwaysLeaves([last.node as t.Statement]);
    case 'if':
      return leaves(last.then) && leaves(last.otherwise);
    case 'try':
      return leaves(last.body) && (!last.handler || leaves(last.handler));
    case 'block':
      return !last.label && leaves(last.body);
    case 'switch': {
      const breaks = allStatements([last]).some(
        (each) =>
          (each.kind === 'break' && !each.label) || (each.kind === 'kept' && t.isBreakStatement(each.node)),
      );
      return !breaks && last.cases.some(({ test }) => !test) && leaves(last.cases.at(-1)!.body);
    }
    default:
      return /^(return|throw|break|continue)$/.test(last?.kind ?? '');
  }
}

export const replaceAll = <Item>(list: Item[], items: Item[]): void =>
  void list.splice(0, list.length, ...items);
