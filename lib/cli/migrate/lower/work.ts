// Waiting for one call, whose results go to an exit.
import * as t from '@babel/types';
import { lastName } from '../read/syntax.js';
import { refuse } from '../reasons.js';
import { FLOWS } from './flows/index.js';
import type { Statement } from './nodes.js';
import { usesCallback, type Exit, type Place, type Work } from './place.js';
import { deliver } from './steps.js';

/** Node gives the results of these names, which `cbToPromise` would put into an object. */
const NAMED_RESULTS = /^(read|write|readv|writev|lookup|lookupService|generateKeyPair)$/;
/** Node has its own promise form of these, with other results. */
const CUSTOM = /^(exec|execFile)$/;

export function lowerWork({ node, callee, self, args }: Work, exit: Exit, place: Place): Statement[] {
  const { draft } = place;
  const { answers, calls, project } = draft.evidence;
  draft.waits = true;
  const flow = project.flows.get(node);
  if (flow) {
    draft.flows.push(flow);
    draft.continues = true;
    return FLOWS.find(({ handles }) => handles(flow, exit))!.lower(flow, exit, place);
  }
  const stray = [callee, ...args.flatMap((arg) => (arg.kind === 'source' ? [arg.node] : []))].find((each) =>
    usesCallback(each, place),
  );
  if (stray || t.isFunction(callee) || (t.isMemberExpression(callee) && t.isSuper(callee.object)))
    refuse('stored', stray ?? callee);

  const { counts, unknown, marks } = answers.ofCallee(callee);
  const { isOpen, functions } = calls.targetsOf(callee);
  const name = lastName(callee) ?? '';
  const isOfChild = isOpen && CUSTOM.test(name) && /child_process/.test(draft.file.source.text);
  if (isOfChild && exit.count) refuse('stored', callee);
  const isCertain = !unknown && !isOpen;
  const most = Math.max(0, ...counts);
  draft.risk('once', marks.repeats ?? (exit.count > 0 && marks.thenable));
  draft.risk('once', exit.isExact && isCertain && counts.size > 0 && !counts.has(exit.count) && node);
  const isCounted = !exit.variables && !unknown && (isCertain || exit.count > 1);
  const count = isCounted ? Math.min(exit.count, most) : exit.count;
  const isArrayed =
    !marks.errorless &&
    (count > 1 || (most > 1 && functions.length > 0) || (count > 0 && isOpen && NAMED_RESULTS.test(name)));
  if (marks.errorless && count > 1) refuse('notErrorFirst', callee);
  return deliver(
    { kind: 'call', node, callee, self, args, isArrayed, isErrorless: !!marks.errorless },
    count,
    isArrayed,
    exit,
    node,
    place,
  );
}
