// Turns a body that ends by calling back, once on every path, into one that returns or throws.
import * as t from '@babel/types';
import { stepDeclaredBy } from '../declared-step.js';
import { mentions } from '../draft.js';
import { braced, deeper, knowing, line, tight, type Place } from '../place.js';
import { statementsAfter } from '../position.js';
import { isInline } from '../sites.js';
import { lastName, someInside } from '../source.js';
import { refuse, Unsafe } from '../unsafe.js';

/** A run of statements, or an expression that stands for one, with the stretch of text in which its comments lie. */
export interface Block {
  nodes: t.Node[];
  from: number;
  to: number;
}

export function blockOf(node: t.Node): Block {
  if (!t.isBlockStatement(node)) return { nodes: [node], from: node.start!, to: node.end! };
  return { nodes: node.body, from: node.start! + 1, to: node.end! - 1 };
}

/** Whether every path through a statement ends in `return`. */
export function returns(node: t.Node | null | undefined): boolean {
  if (t.isBlockStatement(node)) return node.body.some(returns);
  return t.isIfStatement(node)
    ? returns(node.consequent) && returns(node.alternate)
    : t.isReturnStatement(node);
}

/** The comments and blank lines between two statements. */
export function gap(place: Place, from: number, to: number, indentThere: string): string {
  const text = place.draft.range(from, to, indentThere, place.indent);
  const lastBreak = text.search(/\r?\n[ \t]*$/);
  return lastBreak < 0 ? text.trimEnd() : text.slice(0, lastBreak).replace(/\n[ \t]+(?=\r?\n|$)/g, '\n');
}

/** Puts before `code` those comments of the text it replaces that it has no place for. */
export function keepingComments(place: Place, from: number, to: number, code: string): string {
  const { source } = place.draft;
  const lost = source
    .commentsBetween(from, to)
    .filter((comment) => !code.includes(source.slice(comment).split(/\r?\n/, 2).at(-1)!.trim()));
  const indentOf = (comment: t.Comment): string => source.indentOf(comment as unknown as t.Node);
  return (
    lost
      .map((comment) =>
        line(place, place.draft.range(comment.start!, comment.end!, indentOf(comment), place.indent)),
      )
      .join('') + (lost.length ? tight(code) : code)
  );
}

function copyStatement(place: Place, node: t.Node): string {
  if (someInside(node, t.isThrowStatement)) refuse('throws');
  const text = place.draft.copy(node, place.indent);
  // In a file without semicolons, such a line would continue the one that now stands before it.
  return line(place, !place.draft.source.semicolon && /^[([`]/.test(text) ? `;${text}` : text);
}

const isPlain = (place: Place, node: t.Node): boolean =>
  !mentions(node, place.callback) && !someInside(node, t.isReturnStatement);

/** `mustEnd` says that the function returns after this block, which must therefore have called back by then. */
export function rewriteBlock(place: Place, block: Block, mustEnd = true): string {
  const { source } = place.draft;
  const { nodes } = block;
  let [code, at] = ['', block.from];
  const gapTo = (position: number, neighbour: t.Node): string =>
    gap(place, at, position, source.indentOf(neighbour));

  for (const [index, node] of nodes.entries()) {
    code += gapTo(node.start!, node);
    at = node.end!;
    if (stepDeclaredBy(place.draft.context, node, nodes[index + 1])) {
      // The call after it takes the step in, with its comments.
      if (!isPlain(place, nodes[index + 1]) && !mentions(node, place.callback)) code = code.trimEnd();
      else refuse('stored');
    } else if (isPlain(place, node)) {
      code += copyStatement(place, node);
    } else {
      const rest: Block = { nodes: nodes.slice(index + 1), from: node.end!, to: block.to };
      const [rewritten, isEnd] = rewriteStatement(place, node, rest, mustEnd);
      if (isEnd) return (code + keepingComments(place, node.start!, block.to, rewritten)).trimEnd();
      code += keepingComments(place, node.start!, node.end!, rewritten);
    }
  }
  if (mustEnd) refuse('skipped');
  return (code + (nodes.length ? gapTo(block.to, nodes.at(-1)!) : '')).trimEnd();
}

/** Gives the code, and whether that covers the rest of the block. */
function rewriteStatement(
  place: Place,
  node: t.Node,
  rest: Block,
  mustEnd: boolean,
): [code: string, isEnd: boolean] {
  const after = statementsAfter(rest.nodes, -1);
  const endsHere =
    returns(node) || (after.length ? t.isReturnStatement(after[0]) && !after[0].argument : mustEnd);
  if (endsHere) {
    // A function declaration holds for its whole block, also when it stands after the exit.
    const declarations = rest.nodes.filter((each) => t.isFunctionDeclaration(each));
    if (declarations.some((each) => mentions(each, place.callback))) refuse('stored');
    if (after.some((each) => !t.isReturnStatement(each))) refuse('twice');
    return [
      declarations.map((each) => copyStatement(place, each)).join('') + rewriteEnding(place, node),
      true,
    ];
  }
  const early = { ...place, isLast: false };
  if (t.isTryStatement(node)) return [rewriteTry(early, node), false];
  if (!t.isIfStatement(node)) return refuse(isCallingBack(place, node) ? 'twice' : 'stored');
  const guard = place.draft.attempt(() => rewriteIf(early, node, false));
  if (!(guard instanceof Unsafe)) return [guard, false];
  if (guard.reason !== 'earlyExit' || node.alternate || !returns(node.consequent) || !mustEnd) throw guard;
  return [rewriteBranches(place, node.test, blockOf(node.consequent), rest, true), true];
}

function isCallingBack({ draft, callback }: Place, node: t.Node): boolean {
  const call = t.isExpressionStatement(node) && node.expression;
  return (
    !!call &&
    t.isCallExpression(call) &&
    (draft.source.bindingOf(call.callee) === callback || isInline(call.arguments.at(-1)))
  );
}

/** The last thing that its function does. */
function rewriteEnding(place: Place, node: t.Node): string {
  if (t.isBlockStatement(node)) return line(place, braced(place, rewriteBlock(deeper(place), blockOf(node))));
  if (t.isIfStatement(node) || t.isConditionalExpression(node)) return rewriteIf(place, node, true);
  if (t.isExpressionStatement(node)) return rewriteEnding(place, node.expression);
  if (t.isReturnStatement(node) && node.argument) return rewriteEnding(place, node.argument);
  if (!mentions(node, place.callback)) refuse('skipped');
  return t.isCallExpression(node)
    ? place.rewriteCall(place, node)
    : refuse(t.isTryStatement(node) ? 'throws' : 'stored');
}

function rewriteIf(place: Place, node: t.IfStatement | t.ConditionalExpression, mustEnd: boolean): string {
  if (mustEnd && !node.alternate && !mentions(node.test, place.callback)) refuse('skipped');
  return rewriteBranches(
    place,
    node.test,
    blockOf(node.consequent),
    node.alternate ? blockOf(node.alternate) : undefined,
    mustEnd,
  );
}

function negated(place: Place, test: t.Expression): string {
  const copy = (node: t.Node): string => place.draft.copy(node, place.indent);
  if (t.isUnaryExpression(test, { operator: '!' })) return copy(test.argument);
  if (
    t.isBinaryExpression(test) &&
    /^[!=]==?$/.test(test.operator) &&
    !test.left.extra?.parenthesized &&
    !test.right.extra?.parenthesized
  )
    return `${copy(test.left)} ${test.operator[0] === '!' ? '=' : '!'}${test.operator.slice(1)} ${copy(test.right)}`;
  return /^(Identifier|MemberExpression|CallExpression)$/.test(test.type)
    ? `!${copy(test)}`
    : `!(${copy(test)})`;
}

export const conditionOf = (place: Place, test: t.Expression, isNegated: boolean): string =>
  isNegated ? negated(place, test) : place.draft.copy(test, place.indent);

function rewriteBranches(
  place: Place,
  test: t.Expression,
  yes: Block,
  no: Block | undefined,
  mustEnd: boolean,
): string {
  const { source } = place.draft;
  if (mentions(test, place.callback)) refuse('stored');
  const firstTest = t.isLogicalExpression(test, { operator: '&&' }) ? test.left : test;
  const whenTrue = rewriteBlock(deeper(knowing(place, source.bindingOf(firstTest), true)), yes, mustEnd);
  const whenFalse = no
    ? rewriteBlock(deeper(knowing(place, source.bindingOf(test), false)), no, mustEnd)
    : '';
  const isNegated = !whenTrue && !!whenFalse;
  const [first, second] = isNegated ? [whenFalse, ''] : [whenTrue, whenFalse];
  // The user's own spelling, with or without a space.
  const keyword =
    /if\s*\($/.exec(source.text.slice(Math.max(test.start! - 5, 0), test.start!))?.[0] ?? 'if (';
  const head = `${keyword}${conditionOf(place, test, isNegated)})`;
  const wasShort =
    !isNegated && yes.from === yes.nodes[0]?.start && /^\s*(throw|return|continue)\b[^\n]*$/.test(first);
  if (wasShort && !second) return line(place, `${head} ${first.trim()}`);
  const isChain = no?.nodes.length === 1 && t.isIfStatement(no.nodes[0]) && no.from === no.nodes[0].start;
  const otherwise =
    isChain && /^\s*if\b/.test(second)
      ? second.replaceAll(`\n${source.step}`, '\n').trim()
      : braced(place, second);
  return line(place, `${head} ${braced(place, first)}${second && ` else ${otherwise}`}`);
}

/** Only a handler may call back: in the block itself, what the callback throws would be caught. */
function rewriteTry(place: Place, node: t.TryStatement): string {
  const { block, handler, finalizer } = node;
  if (!handler || finalizer || !isPlain(place, block)) refuse('throws');
  const handling = knowing(place, place.draft.source.bindingOf(handler.param), true);
  const rewritten = rewriteBlock(deeper(handling), blockOf(handler.body), false);
  const onlyRethrows =
    !!handler.param && rewritten.trim().replace(/;$/, '') === `throw ${lastName(handler.param)}`;
  const needsBlock = block.body.some(
    (each) => t.isDeclaration(each) && !t.isVariableDeclaration(each, { kind: 'var' }),
  );
  if (onlyRethrows && !needsBlock) return rewriteBlock(place, blockOf(block), false);
  return line(place, place.draft.copy(node, place.indent, [[handler.body, braced(place, rewritten)]]));
}
