// `label: { if (a) { x; break label; } y; }` is `if (a) { x; } else { y; }`.
import type { Label, Statement } from '../lower/nodes.js';
import { allStatements, isHoisted, leaves } from '../lower/walk.js';
import type { Pass } from './pass.js';

/** The list without its breaks to `label`, or nothing if one of them must stay. */
export function withoutJumps(
  list: Statement[],
  isJump: (statement: Statement) => boolean,
): Statement[] | undefined {
  const jumps = (block: Statement[]): boolean => allStatements(block).some(isJump);
  const index = list.findIndex((statement) => jumps([statement]));
  if (index < 0) return list;
  const statement = list[index];
  const hoisted = list.slice(index + 1).filter(isHoisted);
  const rest = list.slice(index + 1).filter((each) => !isHoisted(each));
  const done = (...last: Statement[]): Statement[] => [...list.slice(0, index), ...last, ...hoisted];
  const without = (block: Statement[]): Statement[] | undefined => withoutJumps(block, isJump);
  if (isJump(statement)) return done();
  if (statement.kind === 'if') {
    const [thenLeaves, elseLeaves] = [leaves(statement.then), leaves(statement.otherwise)];
    if (rest.length && (hoisted.length || (!thenLeaves && !elseLeaves))) return undefined;
    const then = without(thenLeaves ? statement.then : [...statement.then, ...rest]);
    const otherwise = without(
      elseLeaves || !thenLeaves ? statement.otherwise : [...statement.otherwise, ...rest],
    );
    return then && otherwise && done({ ...statement, then, otherwise });
  }
  if (rest.length) return undefined;
  if (statement.kind === 'block') {
    const body = without(statement.body);
    return body && done({ ...statement, body });
  }
  if (statement.kind === 'try') {
    const [body, handler] = [without(statement.body), without(statement.handler ?? [])];
    return body && handler && done({ ...statement, body, handler: statement.handler && handler });
  }
  if (statement.kind !== 'switch') return undefined;
  const cases = statement.cases.map((each) => {
    const body = jumps(each.body) && !leaves(each.body) ? undefined : without(each.body);
    return (
      body && {
        ...each,
        body: jumps(each.body) ? [...body, { kind: 'break' as const, at: body.at(-1)?.at ?? each.at }] : body,
      }
    );
  });
  return cases.every((each) => !!each) ? done({ ...statement, cases }) : undefined;
}

const isBreakTo = (label: Label) => (statement: Statement) =>
  statement.kind === 'break' && statement.label === label;

export const labels: Pass = (list) =>
  list.flatMap(
    (statement) =>
      (statement.kind === 'block' &&
        statement.label &&
        withoutJumps(statement.body, isBreakTo(statement.label))) || [statement],
  );
