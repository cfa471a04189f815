// Turns statements that end in a callback into ones that await, return and throw.
import * as t from '@babel/types';
import { alwaysLeaves, bare, bindingOf, callIn, contains, findInside, isBareReturn } from '../read/syntax.js';
import { isGlobal, isInline, lastName, parentOf, statementsOf, usesOf } from '../read/syntax.js';
import {
  block,
  joined,
  leaves,
  leaving,
  simple,
  spaced,
  type Code,
  type Patched,
  type Statement,
} from './code.js';
import type { Exit, Place } from './draft.js';
import { alternatives, isFailure, isNothing } from './guards.js';
import { refuse } from './reasons.js';

const OPPOSITES: Record<string, string> = { '===': '!==', '!==': '===', '==': '!=', '!=': '==' };

export function negated(test: Code): Code {
  const node = Array.isArray(test) && test.length === 1 ? (test[0] as t.Node) : (test as t.Node);
  if (t.isUnaryExpression(node, { operator: '!' })) return bare(node.argument);
  if (t.isBinaryExpression(node) && node.operator in OPPOSITES)
    return [node.left, ` ${OPPOSITES[node.operator]} `, node.right];
  const isTight = t.isIdentifier(node) || t.isMemberExpression(node) || t.isCallExpression(node);
  return isTight ? ['!', node] : ['!(', test, ')'];
}

export const kept = (node: t.Statement): Statement => ({
  code: node,
  at: node.start!,
  leaves: t.isThrowStatement(node),
});

/** Whether a callback that may be answered here is used in a node. */
function touches({ exits }: Place, node: t.Node): boolean {
  for (const { referencePaths } of exits.keys())
    if (referencePaths.some((use) => contains(node, use.node))) return true;
  return false;
}

const isPlain = (place: Place, node: t.Node): boolean =>
  t.isFunctionDeclaration(node) || (!touches(place, node) && !findInside(node, t.isReturnStatement).length);

/** The operands of an `||`, without an error that is known to be falsy. */
function withoutCleared({ draft }: Place, node: t.Node): t.Node[] {
  const [first, ...others] = alternatives(node);
  if (!draft.cleared.has(bindingOf(bare(first))!)) return [node];
  draft.translated.add(bare(first));
  return others;
}

/** The exit of the callback that a node names. */
export function exitAt(place: Place, node: t.Node): Exit | undefined {
  const exit = place.exits.get(bindingOf(node)!);
  if (exit) place.draft.translated.add(node);
  return exit;
}

/** Whether an exit is reached by running to the end from here. If not, it must be one that leaves. */
export function runsInto(place: Place, exit: Exit, cause: t.Node): boolean {
  const isTail = exit === place.own && place.isTail;
  if (!isTail && !exit.leaves) refuse('earlyExit', cause);
  return isTail;
}

function lowerAnswer(
  place: Place,
  call: t.CallExpression,
  exit: Exit,
  [given, ...results] = call.arguments,
): Statement[] {
  const at = call.start!;
  if (call.arguments.some((arg) => t.isSpreadElement(arg))) refuse('several', call);
  const operands = given ? withoutCleared(place, given) : [];
  if (operands.length > 1) refuse('notErrorFirst', call);
  const error = operands[0] && bare(operands[0]);
  const succeed = (): Statement[] => exit.give(results, at, runsInto(place, exit, call));
  if (isNothing(error)) return succeed();
  if (isFailure(error)) return [leaving(at, 'throw ', error)];
  if (t.isConditionalExpression(error)) {
    const { test, consequent, alternate } = error;
    const [failure, other] = isFailure(consequent) ? [consequent, alternate] : [alternate, consequent];
    const thrown = block([leaving(at, 'throw ', failure)]);
    if (isFailure(failure) && isNothing(other))
      return [
        { at, code: ['if (', failure === consequent ? test : negated(test), ') ', thrown] },
        ...succeed(),
      ];
  }
  return refuse('notErrorFirst', call);
}

/** A path that ends without an answer. Only a handler has those. */
function lowerSilence(place: Place, cause: t.Node, value?: t.Node | null): Statement[] {
  const { draft, isTail, own, host } = place;
  if (value && touches(place, value)) refuse('stored', value);
  if (!draft.isHandler || host !== draft.fn)
    refuse(value && !t.isCallExpression(value) ? 'returnsValue' : 'skipped', cause);
  const at = value?.start ?? cause.end!;
  if (!isTail || !own.leaves) return [leaving(at, 'return', value ? [' ', value] : '')];
  return value ? [simple(at, value)] : [];
}

/** A promise is as late as the next tick by itself. */
const isNextTick = ({ callee }: t.CallExpression): boolean =>
  t.isMemberExpression(callee) && isGlobal(callee.object, /^process$/) && lastName(callee) === 'nextTick';

/** The call by which a statement answers, or waits for what will answer. */
function actionIn(place: Place, statement: t.Node): t.CallExpression | undefined {
  const call = callIn(statement);
  if (!call || !touches(place, call)) return undefined;
  const last = call.arguments.at(isNextTick(call) ? 0 : -1);
  const isHandedOn = place.exits.has(bindingOf(last)!) || (isInline(last) && touches(place, last));
  const isFlow = place.draft.knowledge.project.flows.has(call);
  return place.exits.has(bindingOf(call.callee)!) || isHandedOn || isFlow ? call : undefined;
}

function lowerAction(place: Place, call: t.CallExpression): Statement[] {
  const deferred = isNextTick(call) && exitAt(place, call.arguments[0]);
  if (deferred) return lowerAnswer(place, call, deferred, call.arguments.slice(1));
  const exit = exitAt(place, call.callee);
  return exit ? lowerAnswer(place, call, exit) : place.lowerCall(place, call);
}

/** Keeps a statement whose paths either run through it or leave the function, and replaces those that leave. */
function lowerPatched(place: Place, node: t.Statement): Statement {
  const patches: Patched['patches'] = [];
  const isExit = (inner: t.Node): boolean => t.isReturnStatement(inner) || !!actionIn(place, inner);
  for (const first of findInside<t.Statement>(
    node,
    isExit,
    (inner) => t.isExpression(inner) || t.isFunction(inner),
  )) {
    if (first === patches.at(-1)?.last) continue;
    const parent = parentOf(first);
    const list: t.Node[] = t.isBlockStatement(parent)
      ? parent.body
      : t.isSwitchCase(parent)
        ? parent.consequent
        : [];
    const last = t.isReturnStatement(first) ? first : list[list.indexOf(first) + 1];
    if (last !== first && !isBareReturn(last)) refuse('codeAfter', first);
    patches.push({ first, last, statements: lowerStatements({ ...place, isTail: false }, [first], first) });
  }
  for (const guarded of findInside<t.TryStatement>(node, t.isTryStatement))
    if (touches(place, guarded.finalizer ? guarded : guarded.block)) refuse('throws', guarded);
  if (!patches.length) refuse('stored', node);
  return { at: node.start!, code: { kind: 'patched', node, patches } };
}

function branching(node: t.IfStatement, test: Code, yes: Statement[], no: Statement[]): Statement {
  const at = node.start!;
  const mayBeBare = !t.isBlockStatement(node.consequent) && !(yes.length && no.length);
  const first = block(yes, { mayBeBare, end: node.consequent.end! });
  if (!yes.length && no.length) return { at, code: ['if (', negated(test), ') ', block(no)] };
  if (!no.length) return { at, code: ['if (', test, ') ', first] };
  const [{ code }] = no;
  const isChain =
    no.length === 1 && Array.isArray(code) && code[0] === 'if (' && no[0].at === node.alternate?.start;
  return {
    at,
    code: ['if (', test, ') ', first, ' else ', isChain ? code : block(no)],
    leaves: leaves(yes) && leaves(no),
  };
}

/** Gives nothing unless the `if` decides how its function ends. */
function lowerIf(
  place: Place,
  node: t.IfStatement,
  rest: t.Statement[],
  owner: t.Node,
): Statement[] | undefined {
  const [consequent, alternate] = [node.consequent, node.alternate].map(statementsOf);
  const isGuard = !node.alternate && alwaysLeaves(consequent);
  if (rest.length && !isGuard) return undefined;
  if (touches(place, node.test)) refuse('stored', node.test);
  const test = joined(withoutCleared(place, node.test), ' || ');
  const isTail = place.isTail && !(rest.length && place.own.leaves);
  const yes = lowerStatements({ ...place, isTail }, consequent, node.consequent);
  const no = lowerStatements(place, node.alternate ? alternate : rest, node.alternate ?? owner);
  const isFlat = leaves(yes) && !node.alternate;
  return isFlat ? [branching(node, test, yes, []), ...no] : [branching(node, test, yes, no)];
}

/** `statements` are all that their function has left to do. `owner` is the node that holds them. */
export function lowerStatements(place: Place, statements: t.Statement[], owner: t.Node): Statement[] {
  const lowered: Statement[] = [];
  for (const [index, statement] of statements.entries()) {
    const [rest, declarations] = [false, true].map((isDeclaration) =>
      isPlain(place, statement) && !t.isThrowStatement(statement)
        ? []
        : statements.slice(index + 1).filter((next) => t.isFunctionDeclaration(next) === isDeclaration),
    );
    const ending = (last: Statement[]): Statement[] => [...lowered, ...last, ...declarations.map(kept)];
    if (t.isThrowStatement(statement)) return ending([kept(statement)]);
    if (isPlain(place, statement)) {
      lowered.push(kept(statement));
      continue;
    }
    const action = actionIn(place, statement);
    if (action && !t.isReturnStatement(statement) && rest.length && !isBareReturn(rest[0]))
      refuse('codeAfter', action);
    const isSpaced = index > 0 && place.draft.file.source.followsEmptyLine(statement.start!);
    if (action) return ending(spaced(lowerAction(place, action), isSpaced));
    if (t.isReturnStatement(statement)) return ending(lowerSilence(place, statement, statement.argument));
    const branched = t.isIfStatement(statement) && lowerIf(place, statement, rest, owner);
    // A function that is declared outside a new block cannot see what that block declares.
    if (branched && branched.length < 2 && rest.length && statements.some((each) => seesInto(each, rest)))
      refuse('hoisting', statement);
    if (branched) return ending(branched);
    lowered.push(lowerPatched(place, statement));
  }
  return [...lowered, ...lowerSilence(place, owner)];
}

function seesInto(statement: t.Statement, moved: t.Statement[]): boolean {
  if (moved.includes(statement)) return false;
  const declared = moved.filter((each) => t.isVariableDeclaration(each) && each.kind !== 'var');
  const ids = declared.flatMap((each) => Object.values(t.getBindingIdentifiers(each)));
  return ids.flatMap(usesOf).some((use) => contains(statement, use));
}
