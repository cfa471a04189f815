// One function by itself: lowered, tidied, and checked against what the project shows.
import * as t from '@babel/types';
import type { Evidence, Results } from '../evidence/index.js';
import { risksAround } from '../evidence/risks.js';
import { lowerFunction, type Lowered } from '../lower/function.js';
import { fresh, source, type Statement } from '../lower/nodes.js';
import { allExpressions, allStatements, isHoisted, replaceAll } from '../lower/walk.js';
import { isOptedOut } from '../read/directives.js';
import type { Invocation } from '../read/points-to.js';
import { endOf, startOf } from '../read/position.js';
import type { File } from '../read/project.js';
import {
  bindingOf,
  callEndingIn,
  findInside,
  isGlobal,
  isInline,
  lastName,
  noBorder,
} from '../read/syntax.js';
import { Escape } from '../read/values.js';
import { isAwaited } from '../read/wrappers.js';
import { attempt, Refusal, refuse } from '../reasons.js';
import { tidy } from '../tidy/index.js';
import type { Candidate } from './decision.js';
import { isModule } from './forms.js';
import { awaitsTests, frameworksOf, isTest, mockFactoryAround } from './hosts.js';

const ROUTES = /^(get|post|put|patch|delete|del|head|options|all|use|param)$/;

const findsNamesAtRunTime = (node: t.Node): boolean =>
  t.isWithStatement(node) || (t.isCallExpression(node) && isGlobal(node.callee, /^eval$/));

/** A handler stays as it is called, so the errors of its body go to its callback by a `catch`. */
function encloseHandler({ draft, body }: Lowered): void {
  const { fn, evidence } = draft;
  const { pointsTo } = evidence.project;
  // async, and whoever awaits it, would take an async function for one that has no callback.
  if (pointsTo.callers.has(fn) || pointsTo.functionOf(fn).exposure & Escape.Step) refuse('paths', fn);
  const registration = callEndingIn(fn);
  draft.risk('outside', registration && !ROUTES.test(lastName(registration.callee) ?? '') && registration);
  const frameworks = frameworksOf(draft.file.environment);
  draft.risk('outside', (!frameworks.length || frameworks.includes(false)) && fn);

  const callback = source(fn.params.at(-1)!);
  const exits = allStatements(body).filter((each) => each.kind === 'return' && each.value?.kind === 'invoke');
  const [last, error] = [body.at(-1)!, fresh('err')];
  const call =
    last.kind === 'return' && last.value?.kind === 'invoke' && !last.value.args.length
      ? last.value
      : undefined;
  const after: Statement[] =
    call && exits.length === 1 ? [{ kind: 'expression', at: body.pop()!.at, value: call }] : [];
  // Inside the `try`, what the callback throws would be given to it again. A router catches that before it gets here.
  draft.risk('exceptions', exits.length > after.length && fn.params.length !== 3 && fn);
  const failing: Statement = {
    kind: after.length ? 'return' : 'expression',
    at: endOf(fn) - 1,
    value: { kind: 'invoke', callee: callback, args: [error] },
  };
  replaceAll(body, [
    { kind: 'try', at: startOf(fn.body), body: body.slice(), error, handler: [failing] },
    ...after,
  ]);
}

export function checkConvertible(root: t.Node, file: File): void {
  if (isOptedOut(root)) refuse('optedOut');
  if (!isModule(file.source)) refuse('script');
  const [dynamic] = findInside(root, findsNamesAtRunTime, noBorder);
  if (dynamic) refuse('scope', dynamic);
  const factory = mockFactoryAround(root);
  if (factory) refuse('host', factory);
}

/** Tidies what was lowered, and gathers its calls and its risks. */
export function completed(lowered: Lowered, kind: Candidate['kind'], results: Results): Candidate {
  const { draft, body } = lowered;
  const { variables, fn, file } = draft;
  const parameters = (kind === 'caller' ? [] : fn.params.slice(0, -1)).flatMap((each) => {
    const binding = bindingOf(each);
    return binding ? [variables.of(binding)] : [];
  });
  tidy(body, { variables, parameters, isInTry: kind === 'handler' });
  const label = allStatements(body, true).find((each) => each.kind === 'block' && each.label);
  if (label) refuse('paths', file.source.nodeAt(label.at));
  if (kind === 'handler') encloseHandler(lowered);
  const all = allExpressions(body);
  const libraryCalls = all.filter((each) => each.kind === 'library');
  const risks = [...draft.risks, ...libraryCalls.flatMap((each) => each.risks)];
  return {
    draft,
    body,
    kind,
    results,
    calls: all.filter((each) => each.kind === 'call'),
    libraryCalls,
    risks,
  };
}

export const NO_RESULTS: Results = { count: 0, isOptional: false };

/** Whether a caller awaits already, or has a callback that is written on the spot. */
const couldAwait = ({ node, args, step }: Invocation): boolean =>
  isAwaited(step?.flow.call ?? node) || isInline(args.at(-1));

/** With `isFinishing`, a function that waits for nothing is converted too, for the sake of its callers. */
export function candidateOf(fn: t.Function, file: File, evidence: Evidence, isFinishing: boolean): Candidate {
  checkConvertible(fn, file);
  const isOfRunner = isTest(fn);
  if (isOfRunner && !awaitsTests(file.environment)) refuse('host');
  const results = isOfRunner ? NO_RESULTS : evidence.resultsOf(fn);
  // Those who await it already count on the shape of its results.
  const earlier = evidence.project.pointsTo.wrappers.get(fn);
  if (earlier && !earlier.options.multiArgs !== results.count < 2) refuse('outside', earlier.call);
  const whole = attempt(() => lowerFunction(fn, file, evidence, results, false));
  const mayBeHandler = whole instanceof Refusal && whole.reason === 'paths' && !isOfRunner;
  const handler = mayBeHandler && attempt(() => lowerFunction(fn, file, evidence, results, true));
  const lowered = handler && !(handler instanceof Refusal) ? handler : whole;
  if (lowered instanceof Refusal) throw lowered;
  const { draft } = lowered;
  const callers = evidence.project.pointsTo.callers.get(fn) ?? [];
  const servesCallers = isFinishing && !draft.isHandler && callers.some(couldAwait);
  if (!draft.waits && !servesCallers) refuse('littleGain');
  const candidate = completed(
    lowered,
    isOfRunner ? 'test' : draft.isHandler ? 'handler' : 'function',
    results,
  );
  if (!isOfRunner) candidate.risks.push(...risksAround(evidence, fn, isFinishing));
  return candidate;
}

/** Whether all that it does is to hand its callback to one other function. */
export function onlyForwards({ draft, body, calls }: Candidate): boolean {
  return (
    !draft.continues &&
    calls.length === 1 &&
    body.filter((each) => !isHoisted(each)).length === 1 &&
    !/^(if|switch|try)$/.test(body[0].kind)
  );
}
