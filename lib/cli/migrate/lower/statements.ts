// The rule for statements: control flow stays as it is, and the last thing on each path must be a use of a callback.
import * as t from '@babel/types';
import { bindingOf, callIn, findInside, isBareReturn, statementsOf, type Maybe } from '../read/syntax.js';
import { forgetAssigned, learn, simplified } from '../read/truth.js';
import { refuse } from '../reasons.js';
import { lowerLastCall } from './last-call.js';
import { single, source, type Statement } from './nodes.js';
import { usesCallback, type Place } from './place.js';
import { pruned, withHelpers } from './prune.js';
import { allStatements, leaves, ownExpressions } from './walk.js';

/** The end of a path on which no callback is called. */
function silentEnd(node: t.Node, { draft, host }: Place): Statement {
  if (!draft.isHandler || host !== draft.fn) refuse('paths', node);
  return { kind: 'return', at: node.end! };
}

/** In a caller without a callback of its own, whether a statement ends in a call to await. */
function endsInWork(statement: Maybe, place: Place): boolean {
  const [call, { isWorthAwaiting }] = [callIn(statement), place.draft];
  if (!isWorthAwaiting || place.host !== place.draft.fn) return false;
  if (t.isIfStatement(statement))
    return endsInWork(statement.consequent, place) || endsInWork(statement.alternate, place);
  return t.isBlockStatement(statement)
    ? endsInWork(statement.body.at(-1), place)
    : !!call && isWorthAwaiting(call);
}

export function lowerStatements(list: t.Node[], outer: Place, isTail: boolean): Statement[] {
  let place = withHelpers(list, outer);
  const kept = (node: t.Node): Statement => ({ kind: 'kept', at: node.start!, node });
  const running = pruned(
    list.filter((each) => !t.isFunctionDeclaration(each) && !place.draft.dropped.has(each)),
    place,
  );
  const lowered: Statement[] = [];
  for (const [index, statement] of running.entries()) {
    if (leaves(lowered)) break;
    const next = running[index + 1];
    const isLast = next ? isBareReturn(next) : isTail;
    place = { ...place, facts: forgetAssigned(statement, place.facts) };
    const isRewritten =
      !t.isVariableDeclaration(statement) &&
      ((isLast && endsInWork(statement, place)) ||
        usesCallback(statement, place) ||
        findInside(statement, t.isReturnStatement).length > 0);
    const [{ id, init } = {}, more] = t.isVariableDeclaration(statement) ? statement.declarations : [];
    const redeclared =
      !more && init && bindingOf(id)?.kind === 'param' && place.draft.variables.of(bindingOf(id)!);
    // A parameter that has moved is a `let`, which a `var` of its name would clash with.
    if (redeclared && place.draft.variables.isMoved(redeclared))
      lowered.push({
        kind: 'assign',
        at: statement.start!,
        pattern: single(redeclared),
        value: source(init),
      });
    else if (t.isThrowStatement(statement) && bindingOf(statement.argument))
      lowered.push({ kind: 'throw', at: statement.start!, value: source(statement.argument) });
    else lowered.push(...(isRewritten ? lowerStatement(statement, place, isLast) : [kept(statement)]));
    const last = lowered.at(-1);
    if (t.isIfStatement(statement) && last?.kind === 'if' && leaves(last.then))
      place = { ...place, facts: learn(statement.test, false, place.facts) };
  }
  if (isTail && !leaves(lowered)) lowered.push(silentEnd(list.at(-1) ?? place.host, place));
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

function lowerStatement(node: t.Node, place: Place, isLast: boolean): Statement[] {
  const at = node.start!;
  const block = (part: t.Node | null | undefined, facts = place.facts): Statement[] =>
    part ? lowerStatements(statementsOf(part), { ...place, facts }, isLast) : [];
  if (t.isReturnStatement(node)) {
    if (node.argument && (usesCallback(node.argument, place) || endsInWork(node, place)))
      return lowerLastCall(node.argument, place);
    const end = silentEnd(node, place);
    if (!node.argument) return [{ ...end, at }];
    return callIn(node) ? [{ kind: 'return', at, value: source(node.argument) }] : refuse('paths', node);
  }
  if (t.isExpressionStatement(node))
    return isLast ? lowerLastCall(node.expression, place) : refuse('paths', node);
  if (t.isBlockStatement(node)) return [{ kind: 'block', at, body: block(node) }];
  if (t.isIfStatement(node)) {
    const test = simplified(node.test, place.facts);
    const [then, otherwise] = [true, false].map((side) =>
      block(side ? node.consequent : node.alternate, learn(node.test, side, place.facts)),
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
    return [{ kind: 'loop', at, node, body: lowerStatements(statementsOf(node.body), place, false) }];
  if (t.isSwitchStatement(node)) return [lowerSwitch(node, place, isLast)];
  if (t.isTryStatement(node) && !node.finalizer) return [lowerTry(node, place, isLast)];
  return refuse('stored', node);
}

function lowerSwitch(node: t.SwitchStatement, place: Place, isLast: boolean): Statement {
  const cases = node.cases.map(({ test, consequent, start }, index) => {
    const list = consequent.length === 1 ? statementsOf(consequent[0]) : consequent;
    const breaks = t.isBreakStatement(list.at(-1)) && !(list.at(-1) as t.BreakStatement).label;
    const isTail = isLast && (breaks || index === node.cases.length - 1);
    const body = lowerStatements(isTail && breaks ? list.slice(0, -1) : list, place, isTail);
    return { test: test ? source(test) : undefined, at: start!, body };
  });
  return { kind: 'switch', at: node.start!, value: source(node.discriminant), cases };
}

function lowerTry(node: t.TryStatement, place: Place, isLast: boolean): Statement {
  const { param, body: caught } = node.handler!;
  const binding = param ? (bindingOf(param) ?? refuse('scope', param)) : undefined;
  const error = binding && place.draft.variables.of(binding);
  const handler = lowerStatements(
    statementsOf(caught),
    { ...place, facts: param ? learn(param, true, place.facts) : place.facts },
    isLast,
  );
  const rethrows =
    handler.length === 1 &&
    handler[0].kind === 'throw' &&
    place.draft.variables.at(handler[0].value) === error;
  const body = lowerStatements(
    statementsOf(node.block),
    rethrows ? place : { ...place, shields: place.shields + 1 },
    isLast,
  );
  // The `catch` never saw the errors of what was waited for.
  const waits = allStatements(body)
    .flatMap(ownExpressions)
    .some(({ kind }) => kind === 'await');
  if (waits && !rethrows) refuse('paths', node);
  return { kind: 'try', at: node.start!, body, error, handler };
}
