// A `try` whose `catch` only throws again does nothing.
import * as t from '@babel/types';
import type { Pass } from './pass.js';

export const rethrows: Pass = (list, { variables }) =>
  list.flatMap((statement) => {
    if (statement.kind !== 'try' || statement.finalizer) return [statement];
    const [only, more] = statement.handler ?? [];
    const hasOwnScope = statement.body.some(
      (each) =>
        each.kind === 'kept' &&
        t.isDeclaration(each.node) &&
        !t.isVariableDeclaration(each.node, { kind: 'var' }),
    );
    return !more &&
      !hasOwnScope &&
      only?.kind === 'throw' &&
      statement.error &&
      variables.at(only.value) === statement.error
      ? statement.body
      : [statement];
  });
