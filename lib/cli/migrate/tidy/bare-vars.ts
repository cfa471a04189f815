// `var x;` whose one assignment has become `x = await …` is declared there.
import * as t from '@babel/types';
import { declared, single, source, type Statement, type Variable } from '../lower/nodes.js';
import type { Variables } from '../lower/variables.js';
import { endOf, startOf } from '../read/position.js';
import { bindingOf, parentOf } from '../read/syntax.js';
import { declaratorsOf, dropDeclarator, isEmptied } from './declarators.js';
import type { Pass } from './pass.js';

/** A `try` that has gone may leave `x = value;` directly after `let x;`. */
function asAssignment(statement: Statement, before: Statement | undefined, variables: Variables): Statement {
  const node = statement.kind === 'kept' ? statement.node : undefined;
  const assignment = t.isExpressionStatement(node) ? node.expression : undefined;
  if (!node || !before || !t.isAssignmentExpression(assignment, { operator: '=' })) return statement;
  const binding = bindingOf(assignment.left);
  const declaration = binding?.path.parent;
  const hasMoved = !!declaration && parentOf(declaration) !== parentOf(node);
  return binding && hasMoved && before.kind === 'kept' && before.node === declaration
    ? {
        kind: 'assign',
        at: statement.at,
        pattern: single(variables.of(binding)),
        value: source(assignment.right),
      }
    : statement;
}

export const bareVars: Pass = (given, { variables }) => {
  const list = given.map((statement, index) => asAssignment(statement, given[index - 1], variables));
  return list.flatMap((statement): Statement[] => {
    const moved = declaratorsOf(statement).flatMap((declarator): Variable[] => {
      const { id, init } = declarator;
      const binding = bindingOf(id);
      const isAtTop = t.isFunction(parentOf(parentOf(parentOf(declarator))));
      if (init || binding?.identifier !== id || !isAtTop) return [];
      const variable = variables.of(binding);
      const isAssignedHere = list.some(
        (each) => each.kind === 'assign' && each.pattern.variables.includes(variable),
      );
      const isUsedEarly = binding.referencePaths.some(
        ({ node }) => startOf(node) < endOf(parentOf(declarator)),
      );
      if (!isAssignedHere || isUsedEarly || binding.constantViolations.length !== 1) return [];
      variables.settled.add(variable);
      variable.type = binding.identifier.typeAnnotation ?? undefined;
      dropDeclarator(statement, declarator);
      return [variable];
    });
    return [...(isEmptied(statement) ? [] : [statement]), ...declared(moved, statement.at)];
  });
};
