// After `const b = a;`, where neither changes, `b` is just `a`.
import type * as t from '@babel/types';
import { scopeOf, usesOf } from '../read/syntax.js';
import type { Pass } from './pass.js';

export const aliases: Pass = (list, { variables, assigned }) =>
  list.filter((statement) => {
    if (statement.kind !== 'declare' || statement.pattern.isArray) return true;
    const [alias] = statement.pattern.variables;
    const original = variables.at(statement.value);
    if (!original || assigned.has(alias!) || assigned.has(original) || original.binding?.constant === false)
      return true;
    const isHidden = (use: t.Node): boolean => {
      const other = scopeOf(use).getBinding(original.name);
      return !!other && other !== original.binding && !variables.isMoved(variables.of(other));
    };
    if (usesOf(alias!.binding?.identifier).some(isHidden)) return true;
    alias!.sameAs = original;
    return false;
  });
