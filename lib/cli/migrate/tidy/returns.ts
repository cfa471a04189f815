// A `return` at the end of a function goes, and outside a `try`, so does the `await` of `return await`.
import { isHoisted } from '../lower/walk.js';
import type { Pass } from './pass.js';

export const returns: Pass = (list, { isTail, isInTry }) => {
  const last = list.findLast((statement) => !isHoisted(statement));
  for (const statement of isInTry ? [] : list)
    if (statement.kind === 'return' && statement.value?.kind === 'await')
      statement.value = statement.value.value;
  if (!isTail || last?.kind !== 'return' || last.value) return list;
  const rest = list.filter((statement) => statement !== last);
  // What is now last may end in a `return` too.
  const before = rest.findLast((statement) => !isHoisted(statement));
  const blocks =
    before?.kind === 'if'
      ? [before.then, before.otherwise]
      : before?.kind === 'try'
        ? [before.handler ?? []]
        : [];
  for (const block of blocks) {
    const end = block.at(-1);
    if (end?.kind === 'return' && !end.value) block.pop();
  }
  return rest;
};
