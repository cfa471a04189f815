// `const found = await …; …; var user = found;` is `const user = await …; …`, if nothing uses `user` any sooner.
import * as t from '@babel/types';
import type { Statement, StatementOf, Variable } from '../lower/nodes.js';
import { isHoisted } from '../lower/walk.js';
import { bindingOf } from '../read/syntax.js';
import { declaratorsOf, dropDeclarator, isEmptied } from './declarators.js';
import type { Pass, Setting } from './pass.js';

/** A statement, or one of its declarators, that gives the value of `from` to `to`. */
interface Copy {
  to: t.Node;
  from: t.Node;
  declarator?: t.VariableDeclarator;
}

function copiesIn(statement: Statement): Copy[] {
  const value =
    statement.kind === 'kept' && t.isExpressionStatement(statement.node) && statement.node.expression;
  if (value && t.isAssignmentExpression(value, { operator: '=' }))
    return [{ to: value.left, from: value.right }];
  return declaratorsOf(statement).flatMap((declarator) =>
    declarator.init ? [{ to: declarator.id, from: declarator.init, declarator }] : [],
  );
}

/** Makes the two variables of a copy in `list[index]` one, and says whether it did. */
function merge({ to, from, declarator }: Copy, index: number, list: Statement[], setting: Setting): boolean {
  const { variables, counts, assigned } = setting;
  const binding = bindingOf(to);
  if (!binding || binding.identifier.typeAnnotation) return false;
  const second = variables.of(binding);
  const isFirst = (each: Variable | undefined): boolean =>
    !!each && (each.replaces?.includes(from) ?? (!!each.binding && each.binding === bindingOf(from)));
  const home = list
    .slice(0, index)
    .find(
      (each): each is StatementOf<'declare'> =>
        each.kind === 'declare' && each.pattern.variables.some(isFirst),
    );
  const first = home?.pattern.variables.find(isFirst);
  const own = binding.path.node as t.VariableDeclarator;
  const holder = list.slice(0, index + 1).find((each) => declaratorsOf(each).includes(own));
  if (
    !home?.value ||
    !first ||
    assigned.has(first) ||
    !holder ||
    (declarator ? declarator !== own : own.init)
  )
    return false;

  const later = variables.countIn(list.slice(index + 1).filter((each) => !isHoisted(each)));
  const changes = binding.constantViolations.length - Number(!declarator);
  const isOnlyUse = (first.replaces?.length ?? counts.get(first)) === 1;
  const isUsedSooner = (later.get(second) ?? 0) + (declarator ? 1 : 2) !== counts.get(second);
  const isRedeclared = binding.constantViolations.some(
    (path) => !path.isAssignmentExpression() && !path.isUpdateExpression(),
  );
  if (isUsedSooner || isRedeclared || (changes && !isOnlyUse) || variables.isHidden(second, first))
    return false;

  dropDeclarator(holder, own);
  home.pattern.variables[home.pattern.variables.indexOf(first)] = second;
  Object.assign(second, { type: first.type, replaces: first.replaces?.filter((each) => each !== from) });
  first.sameAs = second;
  if (!changes) variables.settled.add(second);
  return true;
}

export const secondNames: Pass = (list, setting) => {
  const merged = list.map((statement, index) =>
    copiesIn(statement).filter((copy) => merge(copy, index, list, setting) && !copy.declarator),
  );
  return list.filter((statement, index) => !merged[index].length && !isEmptied(statement));
};
