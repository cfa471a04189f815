// `work(…, function (error, result) { … })`: wait for the work, then go on with that body.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { assertionIn } from '../evidence/calls.js';
import { unbound } from '../read/flows.js';
import {
  around,
  bindingOf,
  callIn,
  contains,
  findInside,
  isInline,
  mentions,
  parentOf,
  usesOf,
} from '../read/syntax.js';
import { factsAt, isErrorName, isNothing, type Facts } from '../read/truth.js';
import { refuse } from '../reasons.js';
import { declared, fresh, NULL, single, source, type Statement, type Variable } from './nodes.js';
import {
  checkFailure,
  helperAt,
  into,
  movedBody,
  usesCallback,
  variablesOf,
  type Place,
  type Work,
} from './place.js';
import { pruned, withHelpers } from './prune.js';

/** A callback's body, taken apart by whether its error is there. */
interface Parts {
  /** What runs first either way, and has nothing to do with the outcome. */
  always: t.Node[];
  failure: t.Node[];
  success: t.Node[];
  /** Whether the failure goes on into what success does. */
  joins: boolean;
}

/** A declaration that does nothing when it is reached. */
const isInert = (node: t.Node): boolean =>
  t.isFunctionDeclaration(node) ||
  (t.isVariableDeclaration(node) &&
    node.declarations.every(
      ({ init }) =>
        !init ||
        !findInside(init, (part) => !/Literal|ArrayExpression|ObjectExpression|Function|This/.test(part.type))
          .length,
    ));

/** Gives nothing where both outcomes share code that would have to be written twice. */
function takeApart(
  body: t.Node[],
  [error, ...results]: Binding[],
  place: Place,
  factsIf: (fails: boolean) => Facts,
): Parts | undefined {
  const inert = body.filter(isInert);
  if (error && (!error.constant || inert.some((each) => mentions(each, error)))) return undefined;
  const active = body.filter((each) => !inert.includes(each));
  const [failure, success] = [true, false].map((fails) => pruned(active, place, factsIf(fails)));
  const declaredInert = inert.flatMap((each) =>
    Object.values(t.getOuterBindingIdentifiers(each)).map(bindingOf),
  );
  if (
    failure.some(
      (each) => !success.includes(each) && declaredInert.some((binding) => mentions(each, binding)),
    )
  )
    return undefined;
  const withInert = (list: t.Node[]): t.Node[] => [...inert, ...list].sort((a, b) => a.start! - b.start!);
  const isRelay = (node: t.Node): boolean =>
    mentions(node, error) && place.exits.has(bindingOf(callIn(node)?.callee)!);

  const always: t.Node[] = [];
  const isApart = (node: t.Node): boolean =>
    t.isExpressionStatement(node) &&
    !usesCallback(node, place) &&
    ![error, ...results, ...declaredInert].some((binding) => mentions(node, binding));
  while (error?.referenced && failure[0] && failure[0] === success[0] && isApart(failure[0]))
    always.push((failure.shift(), success.shift()!));
  if (
    failure.every(
      (each) => !success.includes(each) || isRelay(each) || t.isReturnStatement(each, { argument: null }),
    )
  )
    return { always, failure, success: withInert(success), joins: false };
  const own = failure.slice(0, failure.length - success.length);
  const isSuffix = success.every(
    (each, index) => failure[own.length + index] === each && !mentions(each, error),
  );
  return isSuffix && !always.length
    ? { always, failure: own, success: withInert(success), joins: true }
    : undefined;
}

/** Notes where the body of a callback counts on more than a rejection can carry. */
function checkReads(
  call: t.CallExpression,
  [error, ...results]: Binding[],
  parts: Parts | undefined,
  place: Place,
): void {
  const { draft } = place;
  const { marks } = draft.evidence.answers.ofCall(call);
  const isRelayed = (use: t.Node): boolean => {
    const outer = around(
      use,
      (node): node is t.CallExpression =>
        t.isCallExpression(node) && place.exits.has(bindingOf(node.callee)!),
    );
    return !!outer && !contains(outer.arguments[0], use) && mentions(outer.arguments[0], error);
  };
  const reads = results
    .flatMap(({ identifier }) => usesOf(identifier))
    .filter((use) => !isRelayed(use) && factsAt(use, error).get(error) !== false);
  const isUnderError = (use: t.Node): boolean => {
    const statement = around(use, t.isStatement)!;
    return parts
      ? parts.failure.some((each) => contains(each, use))
      : !t.isIfStatement(statement) && mentions(statement, error);
  };
  const countsOnValue = (use: t.Node): boolean =>
    t.isMemberExpression(parentOf(use), { object: use }) || !!assertionIn(around(use, t.isStatement)!);
  draft.risk('results', reads.find(isUnderError) ?? (!parts && reads.find(countsOnValue)));
  draft.risk('results', marks.resultBesideError && (!parts || parts.joins) && reads[0]);
  const isStrict = (use: t.Node): boolean => {
    const test = parentOf(use);
    return (
      t.isBinaryExpression(test) &&
      test.operator.length === 3 &&
      (isNothing(test.left) || isNothing(test.right))
    );
  };
  draft.risk('results', error && usesOf(error.identifier).find(isStrict));
}

function isErrorFirst(fn: t.Function, place: Place): boolean {
  const [first] = fn.params as t.Identifier[];
  const isHandedOn = (use: t.Node): boolean => {
    const call = parentOf(use);
    return (
      t.isCallExpression(call) &&
      call.arguments[0] === use &&
      !!place.exits.get(bindingOf(call.callee)!) &&
      !place.exits.get(bindingOf(call.callee)!)!.isErrorless
    );
  };
  if (!first || isErrorName(first.name) || usesOf(first).some(isHandedOn)) return true;
  // What follows it would be lost if it were a result, and were taken for an error.
  return !usesOf(first).length && (first.name?.startsWith('_') || !fn.params.flatMap(usesOf).length);
}

function lowerInto(
  call: t.CallExpression,
  work: Work,
  fn: t.Function,
  body: t.Node[],
  outer: Place,
): Statement[] {
  const place = withHelpers(body, outer);
  const { draft } = place;
  const { rule } = draft;
  const at = call.start!;
  const parameters = variablesOf(fn.params, place);
  const produce = (results: Variable[], isShielded: boolean): Statement => {
    const inner = isShielded ? { ...outer, shields: outer.shields + 1 } : outer;
    return into(results, at, inner, (exit) => rule.work(work, exit, inner));
  };
  const used = (results: Variable[]): Variable[] =>
    results.slice(0, results.findLastIndex(({ binding }) => binding!.referenced || !binding!.constant) + 1);

  if (draft.evidence.answers.ofCall(call).marks.errorless && !isErrorName(parameters[0]?.name))
    return [
      ...declared(used(parameters), at),
      produce(used(parameters), false),
      ...rule.statements(body, place, true),
    ];
  if (!isErrorFirst(fn, place)) refuse('notErrorFirst', fn);

  const [error, ...all] = parameters as [Variable | undefined, ...Variable[]];
  const results = used(all);
  const bindings = parameters.map(({ binding }) => binding!);
  const factsIf = (fails: boolean): Facts =>
    error ? new Map(place.facts).set(error.binding!, fails) : place.facts;
  const parts = takeApart(body, bindings, place, factsIf);
  checkReads(call, bindings, parts, place);

  const handler = parts && rule.statements(parts.failure, { ...place, facts: factsIf(true) }, !parts.joins);
  const rethrows =
    handler?.length === 1 && handler[0].kind === 'throw' && draft.variables.at(handler[0].value) === error;
  const swallowed = !rethrows && call.arguments.slice(0, -1).map(assertionIn).find(Boolean);
  if (swallowed) refuse('exceptions', swallowed);
  if (!parts) {
    const thrown = fresh('thrown');
    const keeping: Statement[] = error ? [{ kind: 'assign', at, pattern: single(error), value: thrown }] : [];
    const tried: Statement = {
      kind: 'try',
      at,
      body: [produce(results, true)],
      error: error && thrown,
      handler: keeping,
    };
    const start: Statement[] = error ? [{ kind: 'declare', at, pattern: single(error), value: NULL }] : [];
    return [...start, ...declared(results, at), tried, ...rule.statements(body, place, true)];
  }

  const finalizer = parts.always.length ? rule.statements(parts.always, place, false) : undefined;
  if (finalizer && (!rethrows || usesCallback({ ...call, end: call.arguments.at(-1)!.start }, outer)))
    refuse('paths', parts.always[0]);
  const produced = produce(results, !rethrows || !!finalizer);
  const success = rule.statements(
    parts.success,
    parts.joins ? place : { ...place, facts: factsIf(false) },
    true,
  );
  const absent: Statement[] = [];
  if (
    error &&
    draft.variables
      .countIn(parts.success.some((each) => mentions(each, error.binding)) ? success : [])
      .has(error)
  )
    absent.push({ kind: 'declare', at, pattern: single(error), value: NULL });
  const tried: Statement =
    rethrows && !finalizer
      ? produced
      : { kind: 'try', at, body: [produced], ...(finalizer ? { finalizer } : { error, handler }) };
  return [...declared(results, at), tried, ...absent, ...success];
}

export function lowerContinued(call: t.CallExpression, place: Place): Statement[] {
  const { draft } = place;
  const flow = draft.evidence.project.flows.get(call);
  const last = call.arguments.at(-1);
  if (flow && last !== flow.final) refuse('flow', call);
  if (!last || t.isSuper(call.callee) || (!flow && draft.evidence.calls.mayRepeat(call)))
    refuse('stored', call);
  const work: Work = { node: call, callee: call.callee, args: call.arguments.slice(0, -1).map(source) };
  const exit = place.exits.get(bindingOf(last)!);
  if (exit) {
    if (!draft.evidence.answers.ofCall(call).marks.errorless !== !exit.isErrorless)
      refuse('notErrorFirst', call);
    checkFailure(exit, call, place);
    return draft.rule.work(work, exit, place);
  }
  const { fn: given, self, fixed } = unbound(last);
  const fn = helperAt(given, place) ?? (isInline(given) ? given : undefined);
  if (!fn || fixed.length) refuse('stored', call);
  draft.continues = true;
  return lowerInto(call, work, fn, movedBody(fn, self, place), place);
}
