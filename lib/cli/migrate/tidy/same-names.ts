// `const ids = …; const ids2 = await filter(ids);` is `let ids = …; ids = await filter(ids);`, if the first is done with.
import type * as t from '@babel/types';
import type { Statement, Variable } from '../lower/nodes.js';
import { resolved } from '../lower/variables.js';
import { allStatements, arrowsOf } from '../lower/walk.js';
import { sourceOf } from '../read/source.js';
import { bindingOf, functionAround } from '../read/syntax.js';
import { declaratorsOf } from './declarators.js';
import type { Pass, Setting } from './pass.js';

/** The variables that a statement declares, and that can be assigned. */
function declaredIn(statement: Statement, { variables }: Setting): (Variable | undefined)[] {
  if (statement.kind === 'declare') return statement.pattern.isArray ? [] : statement.pattern.variables;
  const isConstant =
    statement.kind === 'kept' &&
    (statement.keyword ?? (statement.node as t.VariableDeclaration).kind) === 'const';
  return isConstant
    ? []
    : declaratorsOf(statement).map(({ id }) => bindingOf(id) && variables.of(bindingOf(id)!));
}

/** Whether every use of a variable is in `before`, and none in a function that may run later. */
function isDoneWith(variable: Variable, before: Statement[], { variables, counts }: Setting): boolean {
  const arrows = allStatements(before).flatMap(arrowsOf);
  const isCaptured = ({ binding }: Variable): boolean =>
    [...binding!.referencePaths, ...binding!.constantViolations].some(({ node }) => {
      const user = functionAround(node)!;
      return user !== functionAround(binding!.identifier) && !variables.moved.has(user);
    });
  return (
    variables.countIn(before).get(variable) === counts.get(variable) &&
    !variables.countIn(arrows.flatMap(({ body }) => body)).has(variable) &&
    ![...variables.byBinding.values()].some((each) => resolved(each) === variable && isCaptured(each))
  );
}

export const sameNames: Pass = (list, setting) => {
  const byName = new Map(setting.parameters.map((each) => [each.name, each]));
  return list.map((statement, index): Statement => {
    const declared = declaredIn(statement, setting).filter((each) => !!each);
    const [second] = declared;
    const first = byName.get(second?.name);
    const mayReuse =
      first &&
      statement.kind === 'declare' &&
      statement.value &&
      // In TypeScript, the two may differ in type.
      second.binding &&
      !sourceOf(second.binding.identifier).isTyped &&
      isDoneWith(first, list.slice(0, index + 1), setting);
    if (!mayReuse) {
      for (const variable of declared) byName.set(variable.name, variable);
      return statement;
    }
    const { counts } = setting;
    counts.set(first, (counts.get(first) ?? 0) + (counts.get(second) ?? 0));
    second.sameAs = first;
    return { ...statement, kind: 'assign', value: statement.value! };
  });
};
