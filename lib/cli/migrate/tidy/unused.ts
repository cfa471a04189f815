// A variable that nothing reads goes, and so does an expression that does nothing.
import type { Expression, Statement, Variable } from '../lower/nodes.js';
import { allStatements, blocksOf, replaceAll } from '../lower/walk.js';
import { hasEffects } from '../read/truth.js';
import type { Pass } from './pass.js';

function hasEffect(value: Expression): boolean {
  if (value.kind !== 'source') return value.kind !== 'variable' && value.kind !== 'literal';
  return hasEffects(value.node);
}

function without(list: Statement[], gone: Set<Variable | undefined>): Statement[] {
  return list.flatMap((statement): Statement[] => {
    for (const block of gone.size ? blocksOf(statement) : []) replaceAll(block, without(block, gone));
    if (statement.kind === 'expression') return hasEffect(statement.value) ? [statement] : [];
    if (statement.kind !== 'assign' && statement.kind !== 'declare') return [statement];
    const variables = statement.pattern.variables.map((each) => (gone.has(each) ? undefined : each));
    while (variables.length && !variables.at(-1)) variables.pop();
    if (variables.length) return [{ ...statement, pattern: { ...statement.pattern, variables } }];
    return statement.value && hasEffect(statement.value)
      ? [{ kind: 'expression', at: statement.at, value: statement.value }]
      : [];
  });
}

export const unused: Pass = (list, { counts }) => {
  const own = list.flatMap((each) => (each.kind === 'declare' ? each.pattern.variables : []));
  const writes = new Map<Variable | undefined, number>();
  for (const statement of own.length ? allStatements(list) : [])
    for (const variable of statement.kind === 'assign' ? statement.pattern.variables : [])
      writes.set(variable, (writes.get(variable) ?? 0) + 1);
  return without(
    list,
    new Set(
      own.filter((variable) => variable && (counts.get(variable) ?? 0) === (writes.get(variable) ?? 0)),
    ),
  );
};
