// The rule for statements: control flow stays as it is, and the last thing on each path must be a use of a callback.
import * as t from '@babel/types';
import { endOf, startOf } from '../read/position.js';
import { bindingOf, callIn, findInside, isBareReturn, statementsOf, type Maybe } from '../read/syntax.js';
import { forgetAssigned, learn, simplified } from '../read/truth.js';
import { refuse } from '../reasons.js';
import { usesCallback, type Context } from './context.js';
import { lowerLastCall } from './last-call.js';
import { single, source, type Statement } from './nodes.js';
import { pruned, withHelpers } from './prune.js';
import { allStatements, leaves, ownExpressions } from './walk.js';

/** The end of a path on which no callback is called. */
function silentEnd(node: t.Node, { draft, host }: Context): Statement {
  if (!draft.isHandler || host !== draft.fn) refuse('paths', node);
  return { kind: 'return', at: endOf(node) };
}

/** In a caller without a callback of its own, whether a statement ends in a call to await. */
function endsInWork(statement: Maybe, context: Context): boolean {
  const [call, { isWorthAwaiting }] = [callIn(statement), context.draft];
  if (!isWorthAwaiting || context.host !== context.draft.fn) return false;
  if (t.isIfStatement(statement))
    return endsInWork(statement.consequent, context) || endsInWork(statement.alternate, context);
  return t.isBlockStatement(statement)
    ? endsInWork(statement.body.at(-1), context)
    : !!call && isWorthAwaiting(call);
}

export function lowerStatements(list: t.Node[], outer: Context, isTail: boolean): Statement[] {
  let context = withHelpers(list, outer);
  const kept = (node: t.Node): Statement => ({ kind: 'kept', at: startOf(node), node });
  const running = pruned(
    list.filter((each) => !t.isFunctionDeclaration(each) && !context.draft.dropped.has(each)),
    context,
  );
  const lowered: Statement[] = [];
  for (const [index, statement] of running.entries()) {
    if (leaves(lowered)) break;
    const next = running[index + 1];
    const isLast = next ? isBareReturn(next) : isTail;
    context = { ...context, facts: forgetAssigned(statement, context.facts) };
    const isRewritten =
      !t.isVariableDeclaration(statement) &&
      ((isLast && endsInWork(statement, context)) ||
        usesCallback(statement, context) ||
        findInside(statement, t.isReturnStatement).length > 0);
    const [{ id, init } = {}, more] = t.isVariableDeclaration(statement) ? statement.declarations : [];
    const binding = bindingOf(id);
    const redeclared = !more && init && binding?.kind === 'param' && context.draft.variables.of(binding);
    // A parameter that has moved is a `let`, which a `var` of its name would clash with.
    if (redeclared && context.draft.variables.isMoved(redeclared))
      lowered.push({
        kind: 'assign',
        at: startOf(statement),
        pattern: single(redeclared),
        value: source(init),
      });
    else if (t.isThrowStatement(statement) && bindingOf(statement.argument))
      lowered.push({ kind: 'throw', at: startOf(statement), value: source(statement.argument) });
    else lowered.push(...(isRewritten ? lowerStatement(statement, context, isLast) : [kept(statement)]));
    const last = lowered.at(-1);
    if (t.isIfStatement(statement) && last?.kind === 'if' && leaves(last.then))
      context = { ...context, facts: learn(statement.test, false, context.facts) };
  }
  if (isTail && !leaves(lowered)) lowered.push(silentEnd(list.at(-1) ?? context.host, context));
  const hoisted = list.filter((each) => t.isFunctionDeclaration(each)).map(kept);
  // Each function stays before the first statement that followed it.
  const first = running[0]?.start ?? Infinity;
  const [early, late] = [hoisted.filter(({ at }) => at < first), hoisted.filter(({ at }) => at > first)];
  for (const fn of late) {
    const index = lowered.findIndex(({ at }) => at > fn.at);
    lowered.splice(index < 0 ? lowered.length : index, 0, fn);
  }
  return [...early, ...lowered];
}

function lowerStatement(node: t.Node, context: Context, isLast: boolean): Statement[] {
  const at = startOf(node);
  const block = (part: t.Node | null | undefined, facts = context.facts): Statement[] =>
    part ? lowerStatements(statementsOf(part), { ...context, facts }, isLast) : [];
  if (t.isReturnStatement(node)) {
    if (node.argument && (usesCallback(node.argument, context) || endsInWork(node, context)))
      return lowerLastCall(node.argument, context);
    const end = silentEnd(node, context);
    if (!node.argument) return [{ ...end, at }];
    return callIn(node) ? [{ kind: 'return', at, value: source(node.argument) }] : refuse('paths', node);
  }
  if (t.isExpressionStatement(node))
    return isLast ? lowerLastCall(node.expression, context) : refuse('paths', node);
  if (t.isBlockStatement(node)) return [{ kind: 'block', at, body: block(node) }];
  if (t.isIfStatement(node)) {
    const test = simplified(node.test, context.facts);
    const [then, otherwise] = [true, false].map((side) =>
      block(side ? node.consequent : node.alternate, learn(node.test, side, context.facts)),
    );
    return [
      {
        kind: 'if',
        at,
        test: source(test !== node.test && t.isParenthesizedExpression(test) ? test.expression : test),
        then,
        otherwise,
        isBare: !t.isBlockStatement(node.consequent),
      },
    ];
  }
  if (t.isLoop(node))
    return [{ kind: 'loop', at, node, body: lowerStatements(statementsOf(node.body), context, false) }];
  if (t.isSwitchStatement(node)) return [lowerSwitch(node, context, isLast)];
  if (t.isTryStatement(node) && node.handler && !node.finalizer)
    return [lowerTry(node, node.handler, context, isLast)];
  return refuse('stored', node);
}

function lowerSwitch(node: t.SwitchStatement, context: Context, isLast: boolean): Statement {
  const cases = node.cases.map((each, index) => {
    const { test, consequent } = each;
    const list = consequent.length === 1 ? statementsOf(consequent[0]) : consequent;
    const breaks = t.isBreakStatement(list.at(-1)) && !(list.at(-1) as t.BreakStatement).label;
    const isTail = isLast && (breaks || index === node.cases.length - 1);
    const body = lowerStatements(isTail && breaks ? list.slice(0, -1) : list, context, isTail);
    return { test: test ? source(test) : undefined, at: startOf(each), body };
  });
  return { kind: 'switch', at: startOf(node), value: source(node.discriminant), cases };
}

function lowerTry(
  node: t.TryStatement,
  { param, body: caught }: t.CatchClause,
  context: Context,
  isLast: boolean,
): Statement {
  const binding = param ? (bindingOf(param) ?? refuse('scope', param)) : undefined;
  const error = binding && context.draft.variables.of(binding);
  const handler = lowerStatements(
    statementsOf(caught),
    { ...context, facts: param ? learn(param, true, context.facts) : context.facts },
    isLast,
  );
  const rethrows =
    handler.length === 1 &&
    handler[0].kind === 'throw' &&
    context.draft.variables.at(handler[0].value) === error;
  const body = lowerStatements(
    statementsOf(node.block),
    rethrows ? context : { ...context, tryDepth: context.tryDepth + 1 },
    isLast,
  );
  // The `catch` never saw the errors of what was waited for.
  const waits = allStatements(body)
    .flatMap(ownExpressions)
    .some(({ kind }) => kind === 'await');
  if (waits && !rethrows) refuse('paths', node);
  return { kind: 'try', at: startOf(node), body, error, handler };
}
