// `const x = value; y = x;` is `y = value;`, and likewise before `return x`, if nothing else uses `x`.
import * as t from '@babel/types';
import { single, type Statement } from '../lower/nodes.js';
import { bindingOf } from '../read/syntax.js';
import type { Pass, Setting } from './pass.js';

function joined(first: Statement, second: Statement, { variables, counts }: Setting): Statement | undefined {
  if (first.kind !== 'declare' || !first.value) return undefined;
  const { value, at, pattern } = first;
  const [variable] = pattern.variables;
  if (pattern.variables.some((each) => !each || counts.get(each) !== 1)) return undefined;
  if (second.kind === 'return' && pattern.isArray) {
    const items = second.value?.kind === 'array' ? second.value.items : [];
    const isSameList =
      items.length === pattern.variables.length &&
      pattern.variables.every((each, index) => !each?.binding && items[index].value === each);
    return isSameList ? { ...second, at, value } : undefined;
  }
  if (second.kind === 'return' || second.kind === 'assign' || second.kind === 'declare') {
    const isWhole = pattern.variables.length === 1 && (second.kind === 'return' || !second.pattern.isArray);
    if (!isWhole || variables.at(second.value) !== variable) return undefined;
    return second.kind === 'return'
      ? { ...second, at, value }
      : { ...second, at, value, pattern: { ...second.pattern, isArray: pattern.isArray } };
  }
  const assignment =
    second.kind === 'kept' && t.isExpressionStatement(second.node) ? second.node.expression : undefined;
  if (!t.isAssignmentExpression(assignment, { operator: '=' }) || pattern.variables.length > 1)
    return undefined;
  const target = bindingOf(assignment.left);
  if (!target || bindingOf(assignment.right) !== variable?.binding) return undefined;
  return {
    kind: 'assign',
    at,
    value,
    pattern: { ...single(variables.of(target)), isArray: pattern.isArray },
  };
}

export const handOvers: Pass = (list, setting) =>
  list.reduce<Statement[]>((result, statement) => {
    const both = result.length ? joined(result[result.length - 1], statement, setting) : undefined;
    if (both) result.pop();
    result.push(both ?? statement);
    return result;
  }, []);
