// `work(…, function (error, result) { … })`: wait for the work, then go on with that body.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { assertionIn } from '../read/assertions.js';
import { unbound } from '../read/flows.js';
import { endOf, startOf } from '../read/position.js';
import {
  around,
  bare,
  bindingOf,
  callIn,
  callOf,
  contains,
  findInside,
  functionAround,
  isErrorName,
  isInline,
  isNothing,
  mentions,
  parentOf,
  usesOf,
} from '../read/syntax.js';
import { factsAt, hasEffects, truthOf, type Facts } from '../read/truth.js';
import { refuse } from '../reasons.js';
import {
  checkFailure,
  helperAt,
  into,
  movedBody,
  usesCallback,
  variablesOf,
  type Context,
  type Work,
} from './context.js';
import { awaited, declared, fresh, NULL, single, source, type Statement, type Variable } from './nodes.js';
import { pruned, withHelpers } from './prune.js';
import { namesIn } from './variables.js';
import { allExpressions } from './walk.js';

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
  context: Context,
  factsIf: (fails: boolean) => Facts,
): Parts | undefined {
  const inert = body.filter(isInert);
  const isAssignedLater = ({ node }: { node: t.Node }): boolean =>
    functionAround(node) === error.scope.block && t.isIfStatement(body[0]) && startOf(node) > endOf(body[0]);
  if (
    error &&
    (!error.constantViolations.every(isAssignedLater) || inert.some((each) => mentions(each, error)))
  )
    return undefined;
  const active = body.filter((each) => !inert.includes(each));
  const [failure, success] = [true, false].map((fails) => pruned(active, context, factsIf(fails)));
  const declaredInert = inert.flatMap((each) =>
    Object.values(t.getOuterBindingIdentifiers(each)).map(bindingOf),
  );
  if (
    failure.some(
      (each) => !success.includes(each) && declaredInert.some((binding) => mentions(each, binding)),
    )
  )
    return undefined;
  const withInert = (list: t.Node[]): t.Node[] => [...inert, ...list].sort((a, b) => startOf(a) - startOf(b));
  const isRelay = (node: t.Node): boolean =>
    mentions(node, error) && context.exits.has(bindingOf(callIn(node)?.callee));

  const always: t.Node[] = [];
  const isApart = (node: t.Node): boolean =>
    t.isExpressionStatement(node) &&
    !usesCallback(node, context) &&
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
  context: Context,
): void {
  const { draft } = context;
  const { marks } = draft.evidence.outcomes.ofCall(call);
  const isRelayed = (use: t.Node): boolean => {
    const outer = around(
      use,
      (node): node is t.CallExpression =>
        t.isCallExpression(node) && context.exits.has(bindingOf(node.callee)),
    );
    return !!outer && !contains(outer.arguments[0], use) && mentions(outer.arguments[0], error);
  };
  const reads = results
    .flatMap(({ identifier }) => usesOf(identifier))
    .filter((use) => !isRelayed(use) && !(error && truthOf(error.identifier, factsAt(use, error)) === false));
  const isUnderError = (use: t.Node): boolean => {
    const statement = around(use, t.isStatement)!;
    return parts
      ? parts.failure.some((each) => contains(each, use))
      : !t.isIfStatement(statement) && mentions(statement, error);
  };
  const countsOnValue = (use: t.Node): boolean =>
    t.isMemberExpression(parentOf(use), { object: use }) || !!assertionIn(around(use, t.isStatement)!);
  // An async function has no result beside its error.
  const { functions, isOpen } = draft.evidence.calls.targetsOf(call.callee);
  if (isOpen || !functions.every((fn) => fn.async))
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

function isErrorFirst(fn: t.Function, context: Context): boolean {
  const [first] = fn.params as t.Identifier[];
  const isHandedOn = (use: t.Node): boolean => {
    const call = parentOf(use);
    return (
      t.isCallExpression(call) &&
      call.arguments[0] === use &&
      context.exits.has(bindingOf(call.callee)) &&
      !context.exits.get(bindingOf(call.callee))?.isErrorless
    );
  };
  if (!first || isErrorName(first.name) || usesOf(first).some(isHandedOn)) return true;
  // What follows it would be lost if it were a result, and were taken for an error.
  return !usesOf(first).length && (first.name?.startsWith('_') || !fn.params.flatMap(usesOf).length);
}

/** `await new Promise((resolve) => work(…, resolve))`, which ignores the error and lets an exception through. */
function waitedFor({ node, callee, args }: Work, context: Context): Statement {
  if (args.some((arg) => arg.kind === 'source' && usesCallback(arg.node, context))) refuse('stored', node);
  context.draft.waits = true;
  const value = awaited({ kind: 'deferral', callee: source(callee), before: args, args: [] });
  return { kind: 'expression', at: startOf(node), value };
}

/** Gives the error of a callback a meaning in the statements that run after a success. */
function withoutError(error: Variable, success: Statement[], at: number, { draft }: Context): Statement[] {
  const mentioning = allExpressions(success).flatMap((each) =>
    each.kind === 'source' ? namesIn(each.node) : [],
  );
  const uses = mentioning.filter((name) => bindingOf(name) === error.binding);
  const isArgument = (use: t.Node): boolean => t.isCallExpression(parentOf(use)) && !callOf(use);
  if (uses.every(isArgument) && error.binding?.constant) {
    for (const use of uses) draft.variables.nulls.add(use);
    return [];
  }
  const isSetFirst = t.isAssignmentExpression(parentOf(uses[0]), { left: uses[0], operator: '=' });
  return [{ kind: 'declare', at, pattern: single(error), ...(!isSetFirst && { value: NULL }) }];
}

function lowerInto(
  call: t.CallExpression,
  work: Work,
  fn: t.Function,
  body: t.Node[],
  outer: Context,
): Statement[] {
  const context = withHelpers(body, outer);
  const { draft } = context;
  const { rule } = draft;
  const at = startOf(call);
  const parameters = variablesOf(fn.params, context);
  const produce = (results: Variable[], isInTry: boolean): Statement => {
    const inner = isInTry ? { ...outer, tryDepth: outer.tryDepth + 1 } : outer;
    return into(results, at, inner, (exit) => rule.work(work, exit, inner));
  };
  const used = (results: Variable[]): Variable[] =>
    results.slice(0, results.findLastIndex(({ binding }) => binding?.referenced || !binding?.constant) + 1);

  const { errorless } = draft.evidence.outcomes.ofCall(call).marks;
  const isSure = !!draft.evidence.calls.knownAs(call.callee) || draft.evidence.project.flows.has(call);
  if (errorless && !isSure && isErrorName(parameters[0]?.name)) refuse('notErrorFirst', errorless);
  if (errorless)
    return [
      ...declared(used(parameters), at),
      produce(used(parameters), false),
      ...rule.statements(body, context, true),
    ];
  if (!isErrorFirst(fn, context)) refuse('notErrorFirst', fn);

  const [error, ...all] = parameters as [Variable | undefined, ...Variable[]];
  const results = used(all);
  const bindings = parameters.map(({ binding }) => binding!);
  const factsIf = (fails: boolean): Facts =>
    error ? new Map(context.facts).set(error.binding, fails ? 'truthy' : 'noError') : context.facts;
  const parts = takeApart(body, bindings, context, factsIf);
  checkReads(call, bindings, parts, context);

  const handler = parts && rule.statements(parts.failure, { ...context, facts: factsIf(true) }, !parts.joins);
  const rethrows =
    handler?.length === 1 && handler[0].kind === 'throw' && draft.variables.at(handler[0].value) === error;
  const swallowed = !rethrows && call.arguments.slice(0, -1).map(assertionIn).find(Boolean);
  if (swallowed) refuse('exceptions', swallowed);
  const { functions, isOpen } = draft.evidence.calls.targetsOf(call.callee);
  const isForeign = isOpen && !functions.length && !draft.evidence.project.flows.has(call);
  if (isForeign && !error?.binding?.referenced && !rethrows) {
    // A function that takes nothing may as well be a scope or a listener.
    draft.risk('once', !error && !draft.evidence.calls.knownAs(call.callee) && call);
    // An exception of the callee never reached the callback, so no `catch` may ignore it.
    draft.risk('exceptions', results.length > 0 && call);
    if (!results.length) return [waitedFor(work, context), ...rule.statements(body, context, true)];
  }
  const throwsAtOnce = (callee: t.Function): boolean =>
    findInside(callee.body, t.isThrowStatement).length > 0;
  draft.risk(
    'exceptions',
    !error?.binding?.referenced &&
      (functions.some(throwsAtOnce) ||
        call.arguments
          .slice(0, -1)
          .some((arg) => !t.isFunction(arg) && !draft.evidence.project.flows.has(call) && hasEffects(arg))) &&
      call,
  );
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
    return [...start, ...declared(results, at), tried, ...rule.statements(body, context, true)];
  }

  const finalizer = parts.always.length ? rule.statements(parts.always, context, false) : undefined;
  if (finalizer && (!rethrows || usesCallback({ ...call, end: call.arguments.at(-1)?.start }, outer)))
    refuse('paths', parts.always[0]);
  const produced = produce(results, !rethrows || !!finalizer);
  const success = rule.statements(
    parts.success,
    parts.joins ? context : { ...context, facts: factsIf(false) },
    true,
  );
  const absent: Statement[] = [];
  if (
    error &&
    draft.variables
      .countIn(parts.success.some((each) => mentions(each, error.binding)) ? success : [])
      .has(error)
  )
    absent.push(...withoutError(error, success, at, context));
  const tried: Statement =
    rethrows && !finalizer
      ? produced
      : { kind: 'try', at, body: [produced], ...(finalizer ? { finalizer } : { error, handler }) };
  return [...declared(results, at), tried, ...absent, ...success];
}

export function lowerContinued(call: t.CallExpression, context: Context): Statement[] {
  const { draft } = context;
  const flow = draft.evidence.project.flows.get(call);
  const last = call.arguments.length ? bare(call.arguments[call.arguments.length - 1]) : undefined;
  if (flow && call.arguments.at(-1) !== flow.final) refuse('flow', call);
  const { scoped } = draft.evidence.outcomes.ofCall(call).marks;
  if (scoped) refuse('context', scoped);
  if (!last || t.isSuper(call.callee) || (!flow && draft.evidence.calls.mayRepeat(call)))
    refuse('stored', call);
  const work: Work = { node: call, callee: call.callee, args: call.arguments.slice(0, -1).map(source) };
  const exit = context.exits.get(bindingOf(last));
  if (exit) {
    if (!draft.evidence.outcomes.ofCall(call).marks.errorless !== !exit.isErrorless)
      refuse('notErrorFirst', call);
    checkFailure(exit, call, context);
    return draft.rule.work(work, exit, context);
  }
  const { fn: given, self, fixed } = unbound(last);
  const fn = helperAt(given, context) ?? (isInline(given) ? given : undefined);
  if (!fn || fixed.length) refuse('stored', call);
  draft.continues = true;
  return lowerInto(call, work, fn, movedBody(fn, self, context), context);
}
