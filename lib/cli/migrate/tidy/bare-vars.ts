// `var x;` whose one assignment has become `x = await …` is declared there.
import * as t from '@babel/types';
import { single, type Statement } from '../lower/nodes.js';
import { bindingOf, parentOf } from '../read/syntax.js';
import type { Pass } from './pass.js';

export const bareVars: Pass = (list, { variables }) =>
  list.flatMap((statement): Statement[] => {
    if (statement.kind !== 'kept' || statement.declarators || !t.isVariableDeclaration(statement.node))
      return [statement];
    const [{ id, init }, more] = statement.node.declarations;
    const binding = bindingOf(id);
    if (
      more ||
      init ||
      !binding ||
      binding.identifier !== id ||
      !t.isFunction(parentOf(parentOf(statement.node)!))
    )
      return [statement];
    const variable = variables.of(binding);
    const isAssignedHere = list.some(
      (each) => each.kind === 'assign' && each.pattern.variables.includes(variable),
    );
    const isUsedEarly = binding.referencePaths.some(({ node }) => node.start! < id.start!);
    if (!isAssignedHere || isUsedEarly || binding.constantViolations.length !== 1) return [statement];
    variables.settled.add(variable);
    variable.type = binding.identifier.typeAnnotation ?? undefined;
    return [{ kind: 'declare', at: statement.at, pattern: single(variable) }];
  });
