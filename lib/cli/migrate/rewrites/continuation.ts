// Flattens `work(…, function (err, result) { … })` into `const result = await …` and the callback's body.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { mentions } from '../draft.js';
import { showsFalsyError } from '../error-use.js';
import { isSuccess } from '../known-function.js';
import { braced, declaring, deeper, knowing, line, seesPartial, statement, type Place } from '../place.js';
import type { Inline } from '../sites.js';
import { lastName, type Source } from '../source.js';
import { refuse, Unsafe } from '../unsafe.js';
import { blockOf, returns, rewriteBlock, type Block } from './body.js';
import { awaitOutcome } from './foreign-call.js';

type Write = (place: Place) => string;

const expressionOf = (node: t.Node | undefined): t.Node | null | undefined =>
  t.isExpressionStatement(node) ? node.expression : t.isReturnStatement(node) ? node.argument : node;

const throws = (node: t.Node): boolean => t.isThrowStatement(blockOf(node).nodes.at(-1));
const isRead = (block: Block, binding: Binding | undefined): boolean =>
  block.nodes.some((node) => mentions(node, binding));

/** Splits a body that begins by testing its error into what runs with one, and what runs without. */
function splitAtGuard(body: Block, isError: (node: t.Node) => boolean): [Block, Block] | undefined {
  const [first, ...rest] = body.nodes;
  const guard = t.isIfStatement(first) ? first : expressionOf(first);
  if (!t.isIfStatement(guard) && !t.isConditionalExpression(guard)) return undefined;
  const isNegated = t.isUnaryExpression(guard.test, { operator: '!' }) && isError(guard.test.argument);
  if (!isNegated && !isError(guard.test)) return undefined;
  if (guard.alternate ? rest.length : !returns(guard.consequent) && !throws(guard.consequent))
    return undefined;
  const otherwise = guard.alternate
    ? blockOf(guard.alternate)
    : { nodes: rest, from: first.end!, to: body.to };
  return isNegated ? [otherwise, blockOf(guard.consequent)] : [blockOf(guard.consequent), otherwise];
}

/** Whether a callback deals with an error first, and reads its results only without one. */
export function guardsResults(source: Source, fn: Inline): boolean {
  const [error, ...results] = fn.params.map((parameter) => source.bindingOf(parameter));
  const [onError] =
    splitAtGuard(blockOf(fn.body), (node) => !!error?.constant && source.bindingOf(node) === error) ?? [];
  return !!onError && results.every((result) => result && !isRead(onError, result));
}

/** The arguments of the callback, if all that a block does is to call it. */
function handedOn({ draft, callback }: Place, { nodes }: Block): t.Node[] | undefined {
  const call = expressionOf(nodes[0]);
  const isAlone = nodes.slice(1).every((node) => t.isReturnStatement(node) && !node.argument);
  return isAlone && t.isCallExpression(call) && draft.source.bindingOf(call.callee) === callback
    ? call.arguments
    : undefined;
}

function tried(place: Place, write: Write, clause: string, handler: string): string {
  return line(place, `try ${braced(place, write(deeper(place)))} ${clause} ${braced(place, handler)}`);
}

/** The parameters up to the last that is used. */
function usedOf(source: Source, parameters: t.Node[]): t.Node[] {
  const areUsed = parameters
    .map((each) => source.bindingOf(each)!)
    .map(({ referenced, constant }) => referenced || !constant);
  return parameters.slice(0, areUsed.lastIndexOf(true) + 1);
}

/** Tells a result from an outer variable of the same name, by the name of what is called. */
function originOf(call: t.CallExpression): string {
  const name = lastName(call.callee);
  return name ? `From${name.replace(/^_*(.)/, (_all, first: string) => first.toUpperCase())}` : '';
}

/** For a callback that hands its error on, or deals with it first and reads no result beside it. */
function withGuard(place: Place, call: t.CallExpression, fn: Inline, write: Write): string {
  const { source } = place.draft;
  const body = blockOf(fn.body);
  const [error, ...results] = fn.params.map((parameter) => source.bindingOf(parameter));
  const isError = (node: t.Node): boolean => !!error?.constant && source.bindingOf(node) === error;
  // A flow does give results beside an error.
  const mayDrop = place.exit.wants !== 'all' && !place.draft.context.sites.has(call);
  const isDroppable = (arg: t.Node): boolean =>
    seesPartial(place.exit) ? mayDrop && results.includes(source.bindingOf(arg)) : t.isIdentifier(arg);
  const passesError = (block: Block): boolean => {
    const [first, ...others] = handedOn(place, block) ?? [];
    return isError(first) && others.every(isDroppable);
  };
  const [onError, onSuccess] = passesError(body)
    ? [body, body]
    : (splitAtGuard(body, isError) ?? refuse('partial'));
  const isHandedOn = ({ node, parent }: { node: t.Node; parent: t.Node }): boolean =>
    t.isCallExpression(parent) &&
    source.bindingOf(parent.callee) === place.callback &&
    parent.arguments[0] === node;
  const laterUses = error!.referencePaths.filter(
    ({ node }) => onSuccess.from <= node.start! && node.start! < onSuccess.to,
  );
  if (!laterUses.every(isHandedOn)) refuse('partial');

  const declared = (inner: Write): string =>
    declaring(place, usedOf(source, fn.params.slice(1)), { origin: originOf(call) }, inner);
  const rest = (): string => rewriteBlock(knowing(place, error, false), onSuccess);
  if (passesError(onError)) return joined(place, declared(write), rest());
  if (results.some((result) => isRead(onError, result))) refuse('partial');
  const { name } = error!.identifier;
  const ending = handedOn(place, onSuccess);
  const isLast = place.isLast && !!ending && ending.length < 2 && isSuccess(ending);
  const handler = rewriteBlock(deeper({ ...knowing(place, error, true), isLast }), onError);
  const onlyRethrows = handler.trim() === `throw ${name}${source.semicolon}`;
  return joined(
    place,
    declared(onlyRethrows ? write : (inner) => tried(inner, write, `catch (${name})`, handler)),
    rest(),
  );
}

/** For a flow's final callback that goes on whether there is an error or not. */
function keepingError(place: Place, fn: Inline, write: Write): string {
  const { draft } = place;
  const used = usedOf(draft.source, fn.params);
  if (used.length > 1) refuse('partial');
  if (showsFalsyError(draft.source, fn)) refuse('falsyError');
  // A `catch` that keeps nothing would hide exceptions too.
  if (!used.length) refuse('throws');
  const name = draft.lift(draft.source.bindingOf(used[0])!);
  const caught = name === 'error' ? 'thrown' : 'error';
  const handler = statement(deeper(place), `${name} = ${caught}`);
  const work = declaring(place, [], {}, (inner) =>
    tried(inner, write, name ? `catch (${caught})` : 'catch', handler),
  );
  return joined(
    place,
    (name ? statement(place, `let ${name} = null`) : '') + work,
    rewriteBlock(place, blockOf(fn.body)),
  );
}

/** The last argument of `call` is an inline callback. `write` gives the code that awaits the call without it. */
export function rewriteContinuation(
  place: Place,
  call: t.CallExpression,
  isErrorFirst: boolean,
  write: Write,
): string {
  const { draft } = place;
  const fn = call.arguments.at(-1) as Inline;
  draft.absorb(fn, place.isInLoop);
  const guarded = draft.attempt(() => (isErrorFirst ? withGuard(place, call, fn, write) : refuse('partial')));
  if (!(guarded instanceof Unsafe)) return guarded;
  if (guarded.reason !== 'partial' && guarded.reason !== 'earlyExit') throw guarded;
  if (draft.context.sites.has(call)) return keepingError(place, fn, write);
  return joined(
    place,
    awaitOutcome(place, call, usedOf(draft.source, fn.params)),
    rewriteBlock(place, blockOf(fn.body)),
  );
}

/** `const x = await f(); return x;` says no more than `return await f();`. Work of several lines stays a paragraph. */
function joined(place: Place, work: string, rest: string): string {
  const { semicolon, lineEnd } = place.draft.source;
  const [, name, value] = /^\s*const (\w+) = (await [^]*)$/.exec(work) ?? [];
  if (name && rest.trim() === `return ${name}${semicolon}`) return line(place, `return ${value}`);
  const needsGap = work.split('\n').length > 2 && /^\r?\n[ \t]*\S/.test(rest);
  return work + (needsGap ? lineEnd : '') + rest;
}
