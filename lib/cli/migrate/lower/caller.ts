// A statement that starts work with a callback, in code that has no callback of its own: a `(req, res)` handler, or
// the top level of a script. The same rule lowers it, and its paths end by running out.
import * as t from '@babel/types';
import { Evidence } from '../evidence/index.js';
import type { Flow } from '../read/flows.js';
import { startOf } from '../read/position.js';
import type { File } from '../read/project.js';
import { contextAtStart, Draft, into, type Context } from './context.js';
import { checkNames, withoutDropped, type Lowered } from './function.js';
import type { Statement } from './nodes.js';
import { lowerStatements } from './statements.js';
import { lowerWork } from './work.js';

/** `fn` is the first function written in the statement, under which the planner knows it. */
export function lowerCaller(
  statement: t.ExpressionStatement,
  fn: t.Function,
  file: File,
  evidence: Evidence,
  isWorthAwaiting: (call: t.CallExpression) => boolean,
): Lowered {
  const draft = new Draft(fn, file, evidence, true, { statements: lowerStatements, work: lowerWork });
  Object.assign(draft, { root: statement, isWorthAwaiting });
  const context = contextAtStart(draft);
  const flow = evidence.project.flows.get(statement.expression);
  const body =
    flow && !flow.final ? lowerUnwatched(flow, context) : lowerStatements([statement], context, true);
  withoutDropped(body, draft.dropped);
  checkNames({ draft, body });
  return { draft, body };
}

/** Without a final callback, async 3 leaves an unhandled rejection, and the earlier majors drop the error. */
function lowerUnwatched({ call, callee, major }: Flow, outer: Context): Statement[] {
  const at = startOf(call);
  const context = { ...outer, tryDepth: Number(major < 3) };
  const work = into([], at, context, (exit) =>
    context.draft.rule.work({ node: call, callee, args: [] }, exit, context),
  );
  return major < 3 ? [{ kind: 'try', at, body: [work], handler: [] }] : [work];
}
