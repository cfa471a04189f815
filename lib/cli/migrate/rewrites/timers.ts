// `setTimeout` and its kin become a pause, and what they were to run follows it.
import * as t from '@babel/types';
import { mentions, type Context } from '../draft.js';
import { statement, type Place } from '../place.js';
import { isInline } from '../sites.js';
import { refuse } from '../unsafe.js';
import { blockOf, rewriteBlock } from './body.js';
import { freeIn } from './foreign-call.js';

export function isTimer({ source, library }: Context, callee: t.Node): boolean {
  if (/^(nextTick|setImmediate)$/.test(library.functionAt(callee)?.name ?? '')) return true;
  const root = t.isMemberExpression(callee) ? callee.object : callee;
  return (
    /^(setTimeout|setImmediate|process\.nextTick)$/.test(source.slice(callee)) && !source.bindingOf(root)
  );
}

/** `callBack` gives the code for a call of the callback with the given arguments. */
export function rewriteTimer(
  place: Place,
  call: t.CallExpression,
  callBack: (args: t.Node[]) => string,
): string {
  const { draft, indent } = place;
  const { source } = draft;
  const [task, ...rest] = call.arguments;
  const delay = t.isIdentifier(call.callee, { name: 'setTimeout' }) ? rest.splice(0, 1) : [];
  const texts = delay.map((node) => draft.copy(node, indent));
  if (delay.some((node) => mentions(node, place.callback))) refuse('stored');
  const resolve = freeIn(place, texts.join(), 'resolve');
  const pause = statement(
    place,
    `await new Promise((${resolve}) => ${draft.copy(call.callee, indent)}(${[resolve, ...texts].join(', ')}))`,
  );

  // The timer's further arguments were read before the pause. The timers of async 0.x drop them.
  const isFixed = (node: t.Node): boolean =>
    (t.isLiteral(node) && !t.isTemplateLiteral(node)) ||
    (!!source.bindingOf(node)?.constant && !mentions(node, place.callback));
  if (!rest.every(isFixed) || (rest.length && draft.context.library.functionAt(call.callee)))
    refuse('stored');
  if (place.callback && source.bindingOf(task) === place.callback) return pause + callBack(rest);
  if (!isInline(task) || task.params.length) return refuse('stored');
  draft.absorb(task, place.isInLoop);
  return pause + rewriteBlock(place, blockOf(task.body));
}
