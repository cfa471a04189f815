// The call with which a path ends: of the callback itself, or of something that is given a callback.
import * as t from '@babel/types';
import { mentions, type Draft } from '../draft.js';
import { isSuccess, valueOf } from '../known-function.js';
import { seesPartial, statement, type Place, type Surroundings } from '../place.js';
import { isInline } from '../sites.js';
import { lastName, type Source } from '../source.js';
import { refuse } from '../unsafe.js';
import { rewriteContinuation } from './continuation.js';
import { rewriteFlow } from './flow.js';
import { awaitForeign } from './foreign-call.js';
import { isTimer, rewriteTimer } from './timers.js';

const ERROR_NAME = /^_?(e|er|ex|\w*err(or)?\d*)$/i;
/** These take a function, and it is no error-first callback. */
const NO_CALLBACK =
  /^(on|once|add\w*Listener|prepend\w*Listener|then|catch|finally|push|unshift|bind|apply|each|forEach|map|filter|setInterval|subscribe|watch)$/;

/** Whether leaving out an expression, or reading it twice, changes nothing. */
export function isPure(node: t.Node): boolean {
  if (t.isMemberExpression(node)) return isPure(node.object) && isPure(node.property);
  return (
    t.isIdentifier(node) || t.isThisExpression(node) || (t.isLiteral(node) && !t.isTemplateLiteral(node))
  );
}

/** Whether the first argument of a callback is an error. Nothing if that shows only as the program runs. */
function isFailure({ draft, known }: Place, error: t.Node | undefined): boolean | undefined {
  if (!error || isSuccess([error])) return false;
  if (t.isBooleanLiteral(error, { value: false })) refuse('cancels');
  if (t.isStringLiteral(error)) return !!error.value;
  if (t.isNewExpression(error) || t.isObjectExpression(error)) return true;
  if (t.isTemplateLiteral(error) && error.quasis.some(({ value }) => value.raw)) return true;
  if (t.isBinaryExpression(error, { operator: '+' }) && t.isStringLiteral(error.left) && error.left.value)
    return true;
  return known.get(draft.source.bindingOf(error));
}

function isThenable(source: Source, node: t.Node): boolean {
  const value = valueOf(source, node) ?? node;
  if (t.isObjectExpression(value))
    return value.properties.some((each) => !t.isSpreadElement(each) && lastName(each.key) === 'then');
  if (!t.isCallExpression(value) && !t.isNewExpression(value)) return false;
  const { callee } = value;
  const fn = valueOf(source, callee);
  const names = t.isMemberExpression(callee) ? [callee.object, callee] : [callee];
  return (
    (t.isFunction(fn) && !!fn.async) ||
    names.some((each) => /^(Promise|promises?|then|catch|finally)$/.test(lastName(each) ?? ''))
  );
}

function succeed(place: Place, results: t.Node[]): string {
  const { wants, isExact } = place.exit;
  const count = wants === 'all' ? 1 : wants;
  if (wants === 'all' ? results.length > 1 : isExact && results.length !== wants) refuse('several');
  if (count && results.some((result) => isThenable(place.draft.source, result))) refuse('thenable');
  const texts = results.map((result) => place.draft.copy(result, place.indent));
  const unread = results.slice(count).filter((result) => !isPure(result));
  if (unread.length && count) refuse('several');
  const effects = unread.map((result) =>
    statement(place, `${t.isCallExpression(result) ? '' : 'void '}${texts[results.indexOf(result)]}`),
  );
  return (
    effects.join('') +
    place.exit.succeed(
      place,
      count > 1 ? `[${texts.slice(0, count).join(', ')}]` : count ? texts[0] : undefined,
    )
  );
}

function rewriteCallback(place: Place, [error, ...results]: t.Node[]): string {
  const fails = isFailure(place, error);
  if (fails === false) return succeed(place, results);
  if (results.length && (seesPartial(place.exit) || !results.every(isPure))) refuse('partial');
  place.errors.mayBeOdd ||= !t.isNewExpression(error) || !/Error$/.test(lastName(error.callee) ?? '');
  const text = place.draft.copy(error, place.indent);
  if (fails) return statement(place, `throw ${text}`);
  const name = isPure(error) ? text : place.draft.freshName('failure');
  const declaration = name === text ? '' : statement(place, `const ${name} = ${text}`);
  return declaration + statement(place, `if (${name}) throw ${name}`) + succeed(place, results);
}

export function rewriteCall(place: Place, call: t.CallExpression): string {
  const { source, context } = place.draft;
  const isCallback = (node: t.Node | undefined): boolean =>
    !!place.callback && source.bindingOf(node) === place.callback;
  const args = call.arguments;
  const last = args.at(-1)!;
  if (args.some((arg) => t.isSpreadElement(arg) || t.isSequenceExpression(arg))) refuse('several');
  if (isTimer(place.draft.context, call.callee))
    return rewriteTimer(place, call, (given) => rewriteCallback(place, given));
  const others = isCallback(call.callee) ? args : [call.callee, ...args.slice(0, -1)];
  if (others.some((node) => mentions(node, place.callback))) refuse('stored');
  if (isCallback(call.callee)) return rewriteCallback(place, args);

  const site = context.sites.get(call);
  if (site && site.final !== last) refuse('stored');
  if (!site && (NO_CALLBACK.test(lastName(call.callee) ?? '') || context.library.functionAt(call.callee)))
    refuse(isCallback(last) ? 'stored' : 'notErrorFirst');
  if (t.isFunction(call.callee)) refuse('stored');
  const write = (inner: Place): string =>
    site ? rewriteFlow(inner, site) : awaitForeign(inner, call.callee, args.slice(0, -1));
  if (isCallback(last)) return write(place);
  if (!isInline(last)) return refuse('stored');
  const isErrorFirst = !last.params.length || ERROR_NAME.test(lastName(last.params[0]) ?? '');
  if (!site && !isErrorFirst && lastName(call.callee) !== 'exists') refuse('notErrorFirst');
  return rewriteContinuation(place, call, !!site || isErrorFirst, write);
}

export const surroundings = (draft: Draft, indent: string): Surroundings => ({ draft, indent, rewriteCall });
