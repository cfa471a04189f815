// The statements that give a callback to something which could be awaited, in code that has no callback of its own.
import * as t from '@babel/types';
import { Evidence } from '../evidence/index.js';
import { Promised } from '../evidence/promised.js';
import { isBeforeExit, isCaught, valueUsed } from '../evidence/risks.js';
import { lowerCaller } from '../lower/caller.js';
import { namesIn } from '../lower/variables.js';
import { isOptedIn } from '../read/directives.js';
import { unbound } from '../read/flows.js';
import { endOf, startOf } from '../read/position.js';
import type { File } from '../read/project.js';
import {
  callEndingIn,
  callIn,
  contains,
  findInside,
  functionAround,
  isInline,
  lastName,
  lastTwoNames,
  parentOf,
  statementsAfter,
} from '../read/syntax.js';
import { Escape } from '../read/values.js';
import { titleOf } from '../read/wrappers.js';
import { attempt, Refusal } from '../reasons.js';
import { checkConvertible, completed, NO_RESULTS } from './candidate.js';
import type { Candidate } from './decision.js';
import { frameworksOf } from './hosts.js';

/** Whether a call ends in a function that is written on the spot, and would need no callback. */
function isWorthAwaiting(call: t.CallExpression, evidence: Evidence, promised: Promised): boolean {
  const { flows, pointsTo } = evidence.project;
  const flow = flows.get(call);
  if (flow) return flow.final ? isInline(unbound(flow.final).fn) : flow.args.length === flow.length;
  if (!isInline(unbound(call.arguments.at(-1) ?? call).fn)) return false;
  const { functions } = evidence.calls.targetsOf(call.callee);
  const takesEither = (fn: t.Function): boolean =>
    !!fn.async && pointsTo.wrappers.has(fn) && fn.params.length >= call.arguments.length - 1;
  return functions.length ? functions.some(takesEither) : !!promised.memberFor(call.callee);
}

/** Whether code can throw, short of what a framework always provides and of a guard that ends the request. */
function mayThrow(node: t.Node): boolean {
  const isDeep = (part: t.Node): boolean =>
    t.isMemberExpression(part) &&
    !t.isThisExpression(part.object) &&
    !t.isIdentifier(part.object) &&
    !/^req\.(params|query|headers)$/.test(lastTwoNames(part.object));
  const isRisky = (part: t.Node): boolean =>
    isDeep(part) || t.isThrowStatement(part) || t.isCallExpression(part) || t.isNewExpression(part);
  return findInside(node, isRisky, (part) => t.isFunction(part) || t.isReturnStatement(part)).length > 0;
}

/** The function that ends in a statement, if nobody can notice that it returns a promise. Its exceptions would. */
function hostOf(
  statement: t.Statement,
  file: File,
  evidence: Evidence,
  isUnsafe: boolean,
): t.Function | undefined {
  const [fn, block] = [functionAround(statement), parentOf(statement)];
  if (!fn || block !== fn.body || !t.isBlockStatement(block) || statementsAfter(statement).length)
    return undefined;
  const { pointsTo } = evidence.project;
  const { exposure, members } = pointsTo.functionOf(fn);
  const receiver = lastName(callEndingIn(fn)?.callee) ?? '';
  const isPlain =
    !fn.async &&
    !fn.generator &&
    !fn.returnType &&
    (!t.isMethod(fn) ||
      (fn.kind === 'method' && !fn.computed && !('static' in fn && (fn.static || fn.accessibility))));
  const isConstructor =
    members.has('prototype') ||
    /^[A-Z]/.test(titleOf(fn)) ||
    pointsTo.callers.get(fn)?.some(({ node }) => t.isNewExpression(node));
  const isWatched =
    exposure & Escape.Step ||
    evidence.calls.stepOf(fn) ||
    pointsTo.wrappers.has(fn) ||
    evidence.calls.callbackOf(fn) ||
    pointsTo.callers.get(fn)?.some(({ step }) => step) ||
    valueUsed(evidence, fn) ||
    /^(some|every|filter|find|map|describe|define|useEffect)$/.test(receiver) ||
    frameworksOf(file.environment).includes(false) ||
    namesIn(fn).some(({ name }) => name === 'await');
  const before = block.body.slice(0, block.body.indexOf(statement));
  const returnsValue = before.some(
    (each) =>
      findInside(each, (node) => t.isReturnStatement(node) && !!node.argument && !callIn(node)).length,
  );
  return isPlain && !isConstructor && !isWatched && !returnsValue && (isUnsafe || !before.some(mayThrow))
    ? fn
    : undefined;
}

function callerCandidateOf(
  statement: t.ExpressionStatement,
  fn: t.Function,
  file: File,
  evidence: Evidence,
  promised: Promised,
  isUnsafe: boolean,
): Candidate {
  checkConvertible(statement, file);
  const worth = (call: t.CallExpression): boolean => isWorthAwaiting(call, evidence, promised);
  const lowered = lowerCaller(statement, fn, file, evidence, worth);
  const call = callIn(statement)!;
  const { draft } = lowered;
  const { atOnce } = evidence.outcomes.ofCall(call).marks;
  draft.risk('timing', !!atOnce && (!!statementsAfter(statement).length || isBeforeExit(call)) && call);
  draft.risk('exceptions', isCaught(call) && call);
  return {
    ...completed(lowered, 'caller', NO_RESULTS),
    host: hostOf(statement, file, evidence, isUnsafe || isOptedIn(functionAround(statement) ?? statement)),
  };
}

/** Each caller of a file under the first function in it. One inside another waits for the next round. */
export function callersIn(
  file: File,
  evidence: Evidence,
  promised: Promised,
  isUnsafe: boolean,
): [t.Function, Candidate | Refusal][] {
  const found: [t.Function, Candidate | Refusal][] = [];
  let end = 0;
  for (const call of file.source.calls) {
    const statement = parentOf(call);
    if (
      startOf(call) < end ||
      !t.isExpressionStatement(statement) ||
      !isWorthAwaiting(call, evidence, promised)
    )
      continue;
    const [fn] = findInside<t.Function>(call, t.isFunction);
    // A statement that uses the callback of a function around it is a part of that function.
    const isOuterCallback = (name: t.Node): boolean => {
      const owner = evidence.calls.ownerOf(name);
      return !!owner && !contains(statement, owner);
    };
    if (!fn || namesIn(statement).some(isOuterCallback)) continue;
    const candidate = attempt(() => callerCandidateOf(statement, fn, file, evidence, promised, isUnsafe));
    if (!(candidate instanceof Refusal) && (isUnsafe || !candidate.risks.length || isOptedIn(statement)))
      end = endOf(statement);
    if (!found.some(([other]) => other === fn)) found.push([fn, candidate]);
  }
  return found;
}
