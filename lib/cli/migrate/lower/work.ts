// Waiting for one call, whose results go to an exit.
import * as t from '@babel/types';
import { fitsView } from '../evidence/views.js';
import { sourceOf } from '../read/source.js';
import { bare, lastName } from '../read/syntax.js';
import { hasEffects } from '../read/truth.js';
import { refuse } from '../reasons.js';
import { usesCallback, type Context, type Exit, type Work } from './context.js';
import { FLOWS } from './flows/index.js';
import { source, type Statement } from './nodes.js';
import { deliver } from './steps.js';

/** Node gives the results of these names, which `cbToPromise` would put into an object. */
const NAMED_RESULTS = /^(read|write|readv|writev|lookup|lookupService|generateKeyPair)$/;
/** Node has its own promise form of these, with other results. */
const CUSTOM = /^(exec|execFile)$/;

export function lowerWork({ node, callee, self, args }: Work, exit: Exit, context: Context): Statement[] {
  const { draft } = context;
  const { outcomes, calls, project } = draft.evidence;
  draft.waits = true;
  const flow = project.flows.get(node);
  if (flow) {
    draft.flows.push(flow);
    draft.continues = true;
    draft.held.delete(flow);
    draft.risk('once', outcomes.ofCall(flow.call).marks.repeats);
    const lowered = FLOWS.find(({ handles }) => handles(flow, exit))!.lower(flow, exit, context);
    return [...(draft.held.get(flow) ?? []), ...lowered];
  }
  const stray = [callee, ...args.flatMap((arg) => (arg.kind === 'source' ? [arg.node] : []))].find((each) =>
    usesCallback(each, context),
  );
  if (stray || t.isFunction(bare(callee))) refuse('stored', stray ?? callee);
  // Without a view, the object of a method is written twice.
  if (t.isMemberExpression(callee) && hasEffects(callee.object) && !fitsView(callee, project.pointsTo))
    refuse('stored', callee);

  const { counts, unknown, marks } = outcomes.ofCallee(callee);
  const { isOpen, functions } = calls.targetsOf(callee);
  // The promises of Bluebird and Q hand their outcome to a callback.
  if (
    isOpen &&
    !args.length &&
    t.isMemberExpression(callee) &&
    /^(asCallback|nodeify)$/.test(lastName(callee) ?? '')
  )
    return deliver(source(callee.object), Math.min(exit.count, 1), false, exit, node, context);
  const origins = isOpen ? calls.originsOf(callee) : [];
  const isOfChild = (origin: t.Node): boolean =>
    CUSTOM.test(lastName(origin) ?? '') && /child_process/.test(sourceOf(origin).text);
  if (exit.count && origins.some(isOfChild)) refuse('stored', callee);
  const hasNames = origins.some((origin) => NAMED_RESULTS.test(lastName(origin) ?? ''));
  const isCertain = !unknown && !marks.guessed && (!isOpen || !!calls.knownAs(callee));
  const most = Math.max(0, ...counts);
  draft.risk('once', marks.repeats ?? (exit.count > 0 && marks.thenable));
  draft.risk('timing', marks.goesOn);
  draft.risk('once', exit.isExact && isCertain && counts.size > 0 && !counts.has(exit.count) && node);
  const isCounted = !exit.variables && !unknown && (isCertain || exit.count > 1);
  const count = isCounted ? Math.min(exit.count, most) : exit.count;
  const isArrayed =
    !marks.errorless && (count > 1 || (most > 1 && functions.length > 0) || (count > 0 && hasNames));
  if (marks.errorless && count > 1) refuse('notErrorFirst', callee);
  return deliver(
    { kind: 'call', node, callee, self, args, isArrayed, isErrorless: !!marks.errorless },
    count,
    isArrayed,
    exit,
    node,
    context,
  );
}
