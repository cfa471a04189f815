// After `const b = a;`, where neither changes, `b` is just `a`.
import type { Pass } from './pass.js';

export const aliases: Pass = (list, { variables, assigned }) =>
  list.filter((statement) => {
    if (statement.kind !== 'declare' || statement.pattern.isArray) return true;
    const [alias] = statement.pattern.variables;
    const original = variables.at(statement.value);
    if (
      !alias ||
      !original ||
      alias.isSnapshot ||
      assigned.has(alias) ||
      assigned.has(original) ||
      original.binding?.constant === false
    )
      return true;
    if (variables.isHidden(original, alias)) return true;
    alias.sameAs = original;
    return false;
  });
