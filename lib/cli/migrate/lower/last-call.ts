// The last call of a path: of a callback, of a timer, or of work that takes a callback.
import * as t from '@babel/types';
import { isTimer } from '../evidence/calls.js';
import { isSteady } from '../evidence/changes.js';
import { guessFailure } from '../evidence/guesses.js';
import { isValue } from '../evidence/outcomes.js';
import { unbound } from '../read/flows.js';
import { startOf } from '../read/position.js';
import { bare, bindingOf, findInside, isGlobal, isInline, isNothing, lastName } from '../read/syntax.js';
import { hasEffects, justTested, learn, simplified, truthOf } from '../read/truth.js';
import { refuse } from '../reasons.js';
import {
  bound,
  checkFailure,
  helperAt,
  movedBody,
  succeed,
  usesCallback,
  variablesOf,
  type Context,
  type Exit,
} from './context.js';
import { lowerContinued } from './continuation.js';
import {
  awaited,
  fresh,
  NULL,
  single,
  source,
  type Expression,
  type Statement,
  type Variable,
} from './nodes.js';

/** Whether an expression may do more than compute a value. Methods of a callback's own results are taken not to. */
function effectIn(node: t.Node): t.Node | undefined {
  const isPure = (callee: t.Node): boolean => {
    if (t.isMemberExpression(callee)) return isPure(callee.object);
    if (t.isCallExpression(callee)) return isPure(callee.callee);
    return (
      isGlobal(callee, /^(parseInt|parseFloat|Number|String|Boolean|Array|Object|Math|JSON|isNaN)$/) ||
      /^(_|path)$/.test(lastName(callee) ?? '') ||
      (bindingOf(callee)?.kind === 'param' && callee !== (node as t.CallExpression).callee)
    );
  };
  return findInside(
    node,
    (part) =>
      t.isAssignmentExpression(part) ||
      t.isUpdateExpression(part) ||
      (t.isCallExpression(part) && !isPure(part.callee)),
  )[0];
}

/** `isTaken ? new Error() : null`, as a test and its `throw`. */
function failureIn(
  { test, consequent, alternate }: t.ConditionalExpression,
  { facts }: Context,
): { test: Expression; then: Statement[] } | undefined {
  const [error, other] = isNothing(alternate) ? [consequent, alternate] : [alternate, consequent];
  if (!isNothing(other) || !truthOf(error, facts)) return undefined;
  return {
    test: error === consequent ? source(test) : { kind: 'not', value: source(test) },
    then: [{ kind: 'throw', at: startOf(test), value: source(error) }],
  };
}

const isText = (node: t.Node): boolean => t.isStringLiteral(node) && !!node.value;

/** `callback(error)` is a `throw`, and `callback(null, result)` is what its exit says. */
function lowerExit(exit: Exit, args: t.Node[], node: t.Node, context: Context): Statement[] {
  const { facts, draft } = context;
  if (args.some((arg) => t.isSpreadElement(arg) || usesCallback(arg, context))) refuse('stored', node);
  const results = args.map((arg) => simplified(arg, facts));
  const error = exit.isErrorless ? undefined : results.shift();
  const at = startOf(node);
  if (error && isValue(error) && (args.length === 1 || t.isBooleanLiteral(error)))
    refuse('notErrorFirst', node);
  if (t.isNumericLiteral(error) && results.length) refuse('notErrorFirst', node);
  const tested = error && justTested(node, error);
  const isFound = tested === 'truthy' || (!!error && !!tested && !draft.evidence.outcomes.isOddError(error));
  const fails =
    truthOf(error, facts) ?? (isFound || (error && draft.evidence.calls.isTruthy(error, node)) || undefined);
  const guess = fails === undefined && !results.length && error ? guessFailure(node, error) : undefined;
  if (error && fails !== false) {
    checkFailure(exit, node, context);
    draft.risk('results', exit.host !== context.host && draft.evidence.outcomes.isOddError(error) && error);
    draft.risk('results', results.map((result) => effectIn(result)).find(Boolean));
  }
  // Text beside an error that is made on the spot was written for a reader.
  draft.risk(
    'results',
    fails && !bindingOf(error) && results.flatMap((result) => findInside(result, isText))[0],
  );
  if (error && fails) return [{ kind: 'throw', at, value: source(error) }];
  if (guess === 'unlikely') refuse('notErrorFirst', node);

  draft.risk('once', exit.isExact && results.length !== exit.count && guess !== 'likely' && node);
  draft.risk('once', !exit.variables && results.find((result) => draft.evidence.outcomes.isThenable(result)));
  const isAbsentError = (result: t.Node): boolean => facts.get(bindingOf(result)) === 'noError';
  const success = succeed(
    exit,
    results.map((result) => (isAbsentError(result) ? NULL : source(result))),
    node,
    context,
  );
  if (!error || fails === false) return error && hasEffects(error) ? refuse('notErrorFirst', node) : success;
  const choice = t.isConditionalExpression(error) ? failureIn(error, context) : undefined;
  if (choice) return [{ kind: 'if', at, ...choice, otherwise: [], isBare: true }, ...success];
  const value =
    bindingOf(error) || (t.isMemberExpression(error) && !hasEffects(error)) ? source(error) : fresh('error');
  const declaration: Statement[] =
    value.kind === 'variable' ? [{ kind: 'declare', at, pattern: single(value), value: source(error) }] : [];
  return [
    ...declaration,
    { kind: 'if', at, test: value, then: [{ kind: 'throw', at, value }], otherwise: [], isBare: true },
    ...success,
  ];
}

/** Goes on in `target`, which is a callback, a helper or a function written on the spot. */
function lowerJump(target: t.Node, args: t.Node[], node: t.Node, context: Context): Statement[] {
  const exit = context.exits.get(bindingOf(bare(target)));
  if (exit) return lowerExit(exit, args, node, context);
  const { fn, self, fixed } = unbound(target);
  const helper = helperAt(fn, context) ?? (isInline(fn) ? fn : undefined);
  if (!helper || [...fixed, ...args].some((arg) => t.isSpreadElement(arg) || usesCallback(arg, context)))
    refuse('stored', node);
  const body = movedBody(helper, self, context);
  return [
    ...bound(variablesOf(helper.params, context), [...fixed, ...args].map(source), startOf(node)),
    ...context.draft.rule.statements(body, context, true),
  ];
}

function lowerTimer(call: t.CallExpression, context: Context): Statement[] {
  const [target, ...rest] = call.arguments;
  const isTimeout = lastName(call.callee) === 'setTimeout';
  const delay = isTimeout ? rest.splice(0, 1).map(source) : [];
  if (!target) refuse('stored', call);
  const after = lowerJump(target, rest, call, context);
  const { draft } = context;
  const only = isInline(target) ? findInside<t.CallExpression>(target.body, t.isCallExpression) : [];
  const exit = context.exits.get(
    bindingOf(only.length === 1 && after.length === 1 ? only[0].callee : target),
  );
  // A promise is late anyway, so a deferral that only delays the callback has no work left.
  const onlyCallsBack =
    !isTimeout &&
    (exit?.isFinal || (!!exit && after[0].kind === 'throw')) &&
    !context.isInLoop &&
    !draft.evidence.isPolled(draft.fn);
  if (onlyCallsBack) return after;
  draft.waits = true;
  const at = startOf(call);
  const wait: Statement = {
    kind: 'expression',
    at,
    value: awaited({ kind: 'deferral', callee: source(call.callee), args: delay }),
  };
  if (rest.every((arg) => isSteady(t.isNewExpression(arg) ? (arg.arguments[0] ?? arg.callee) : arg, call)))
    return [wait, ...after];
  // The results were read before the wait.
  const [error, ...results] = rest;
  if (!exit || exit.isErrorless || !isNothing(error)) refuse('stored', call);
  const variables = results.map((): Variable => ({ ...fresh('result'), isSnapshot: true }));
  return [...bound(variables, results.map(source), at), wait, ...succeed(exit, variables, call, context)];
}

export function lowerLastCall(given: t.Node, context: Context): Statement[] {
  const node = simplified(bare(given), context.facts);
  if (t.isUnaryExpression(node, { operator: 'void' })) return lowerLastCall(node.argument, context);
  if (t.isLogicalExpression(node) && context.draft.guards.has(node.left))
    return lowerLastCall(node.right, context);
  if (t.isConditionalExpression(node)) {
    const [then, otherwise] = [true, false].map((side) =>
      lowerLastCall(side ? node.consequent : node.alternate, {
        ...context,
        facts: learn(node.test, side, context.facts),
      }),
    );
    return [
      { kind: 'if', at: startOf(node), test: source(node.test), then, otherwise: [], isBare: true },
      ...otherwise,
    ];
  }
  const isCall = t.isCallExpression(node) || t.isOptionalCallExpression(node);
  const binding = isCall ? bindingOf(bare(node.callee)) : undefined;
  if (isCall && (context.exits.has(binding) || context.helpers.has(binding)))
    return lowerJump(node.callee, node.arguments, node, context);
  if (!t.isCallExpression(node)) return refuse('stored', node);
  return isTimer(node) ? lowerTimer(node, context) : lowerContinued(node, context);
}
