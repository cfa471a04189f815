// `let x; …; x = value;` is `…; let x = value;`. Otherwise the declaration moves down to the first use.
import type { Statement, StatementOf, Variable } from '../lower/nodes.js';
import { isHoisted } from '../lower/walk.js';
import type { Pass } from './pass.js';

export const declarations: Pass = (list, { variables, counts }) => {
  const waiting = new Map<Variable, StatementOf<'declare'>>();
  const result: Statement[] = [];
  for (let statement of list) {
    const [first] = statement.kind === 'declare' ? statement.pattern.variables : [];
    if (statement.kind === 'declare' && first && !statement.value) {
      waiting.set(first, statement);
      continue;
    }
    const targets = statement.kind === 'assign' ? statement.pattern.variables.filter((each) => !!each) : [];
    const inside =
      waiting.size && !isHoisted(statement) ? variables.countIn([statement]) : new Map<Variable, number>();
    if (statement.kind === 'assign' && targets.every((each) => waiting.has(each) && inside.get(each) === 1)) {
      for (const each of targets) waiting.delete(each);
      statement = { ...statement, kind: 'declare' };
    }
    for (const [variable, declaration] of waiting) {
      // A function that is called here may use it too.
      const isUsedByFunction = list.some(
        (each) => isHoisted(each) && variables.countIn([each]).has(variable),
      );
      if (!inside.has(variable) && !isUsedByFunction) continue;
      result.push({ ...declaration, at: statement.at });
      waiting.delete(variable);
    }
    result.push(statement);
  }
  return [
    ...[...waiting].filter(([variable]) => counts.has(variable)).map(([, declaration]) => declaration),
    ...result,
  ];
};
