// Taking single variables out of a declaration of the source.
import * as t from '@babel/types';
import type { Statement, StatementOf } from '../lower/nodes.js';
import { endOf, startOf } from '../read/position.js';
import { sourceOf } from '../read/source.js';

/** None if there are comments between them, which would lose their places. */
export function declaratorsOf(statement: Statement): t.VariableDeclarator[] {
  if (statement.kind !== 'kept' || !t.isVariableDeclaration(statement.node)) return [];
  const { declarations } = statement.node;
  const isCommented = declarations.some(
    (each, index) =>
      index &&
      sourceOf(each)
        .text.slice(endOf(declarations[index - 1]), startOf(each))
        .includes('/'),
  );
  return isCommented ? [] : (statement.declarators ?? declarations);
}

export function dropDeclarator(statement: Statement, declarator: t.Node): void {
  (statement as StatementOf<'kept'>).declarators = declaratorsOf(statement).filter(
    (each) => each !== declarator,
  );
}

export const isEmptied = (statement: Statement): boolean =>
  statement.kind === 'kept' && statement.declarators?.length === 0;
