// `var x;` whose one assignment has become `x = await …` is declared there.
import * as t from '@babel/types';
import { declared, type Statement, type Variable } from '../lower/nodes.js';
import { bindingOf, parentOf } from '../read/syntax.js';
import { declaratorsOf, dropDeclarator, isEmptied } from './declarators.js';
import type { Pass } from './pass.js';

export const bareVars: Pass = (list, { variables }) =>
  list.flatMap((statement): Statement[] => {
    const moved = declaratorsOf(statement).flatMap((declarator): Variable[] => {
      const { id, init } = declarator;
      const binding = bindingOf(id);
      const isAtTop = t.isFunction(parentOf(parentOf(parentOf(declarator)!)!));
      if (init || binding?.identifier !== id || !isAtTop) return [];
      const variable = variables.of(binding);
      const isAssignedHere = list.some(
        (each) => each.kind === 'assign' && each.pattern.variables.includes(variable),
      );
      const isUsedEarly = binding.referencePaths.some(({ node }) => node.start! < parentOf(declarator)!.end!);
      if (!isAssignedHere || isUsedEarly || binding.constantViolations.length !== 1) return [];
      variables.settled.add(variable);
      variable.type = binding.identifier.typeAnnotation ?? undefined;
      dropDeclarator(statement, declarator);
      return [variable];
    });
    return [...(isEmptied(statement) ? [] : [statement]), ...declared(moved, statement.at)];
  });
