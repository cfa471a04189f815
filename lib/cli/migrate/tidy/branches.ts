// `if (a) {} else { x }` is `if (!a) { x }`, and an `else` after a branch that leaves needs no block.
import * as t from '@babel/types';
import type { Statement } from '../lower/nodes.js';
import { leaves } from '../lower/walk.js';
import { hasEffects } from '../read/truth.js';
import type { Pass } from './pass.js';

const hasOwnScope = (block: Statement[]): boolean =>
  block.some(
    (each) =>
      each.kind === 'kept' &&
      t.isDeclaration(each.node) &&
      !t.isVariableDeclaration(each.node, { kind: 'var' }),
  );

export const branches: Pass = (list) =>
  list.flatMap((statement): Statement[] => {
    if (statement.kind !== 'if') return [statement];
    const { test, then, otherwise } = statement;
    if (!then.length && !otherwise.length)
      return test.kind === 'source' && hasEffects(test.node) ? [statement] : [];
    if (!then.length)
      return [{ ...statement, test: { kind: 'not', value: test }, then: otherwise, otherwise: [] }];
    const isChain = otherwise.length === 1 && otherwise[0].kind === 'if';
    return leaves(then) && !isChain && !hasOwnScope(otherwise)
      ? [{ ...statement, otherwise: [] }, ...otherwise]
      : [statement];
  });
