// `series` and `waterfall` as one statement after another.
import * as t from '@babel/types';
import { declaring, Returning, seesPartial, tight, type Place } from '../place.js';
import { isInline, type Inline, type Site } from '../sites.js';
import { refuse, Unsafe } from '../unsafe.js';
import { blockOf, keepingComments, rewriteBlock } from './body.js';
import { awaitForeign, awaiting } from './foreign-call.js';
import { asyncArrow, checkStep } from './step.js';

/** A step that ends early from deep inside keeps a function of its own to return from. */
function inlineStep(place: Place, step: Inline): string {
  const { draft, exit } = place;
  const inlined = draft.attempt(() => {
    draft.absorb(step, place.isInLoop);
    return rewriteBlock(
      { ...place, callback: draft.source.bindingOf(step.params.at(-1)) },
      blockOf(step.body),
    );
  });
  if (!(inlined instanceof Unsafe)) return inlined;
  if (!/earlyExit|hoisting/.test(inlined.reason)) throw inlined;
  const returning = new Returning(exit);
  const [arrow, { errors }] = asyncArrow(place, { ...step, params: step.params.slice(-1) }, returning);
  place.errors.mayBeOdd ||= errors.mayBeOdd;
  return awaiting(place, `(${arrow})()`, returning.givesValue);
}

/** A step that is only named, or made by `apply`. Its parts were read when the flow began, so they must be constant. */
function namedStep(place: Place, step: t.Node): string {
  const { context, source } = place.draft;
  const isConstant = (node: t.Node): boolean =>
    t.isMemberExpression(node)
      ? !node.computed && isModule(node.object)
      : !!source.bindingOf(node)?.constant || t.isStringLiteral(node) || t.isNumericLiteral(node);
  const isModule = (node: t.Node): boolean =>
    source.bindingOf(node)?.scope === source.programScope && isConstant(node);
  const isApplied = t.isCallExpression(step) && context.library.functionAt(step.callee)?.name === 'apply';
  const [fn, ...args] = isApplied ? step.arguments : [step];
  if (!fn || !isConstant(fn) || args.some((arg) => t.isMemberExpression(arg) || !isConstant(arg)))
    refuse('noGain');
  return awaitForeign(place, fn, args, true);
}

export function asSequence(place: Place, site: Site): string {
  const { draft } = place;
  const [list] = site.call.arguments;
  const isChained = site.name === 'waterfall';
  if (!t.isArrayExpression(list) || !list.elements.length || (!isChained && place.exit.wants))
    return refuse('noGain');
  const steps = list.elements.map((step) => step ?? refuse('spread'));
  // How many arguments a step of a waterfall takes shows only if it is written here.
  if (isChained && !steps.slice(1).every(isInline)) refuse('noGain');
  if (!isChained && place.exit.isExact) refuse('several');

  const parts = steps.map((step, index) => {
    if (isInline(step)) checkStep(draft, step, isChained && index ? Math.max(step.params.length - 1, 0) : 0);
    const write = (inner: Place): string =>
      isInline(step) ? inlineStep(inner, step) : namedStep(inner, step);
    const next = steps[index + 1];
    const parameters = isChained && isInline(next) ? next.params.slice(0, -1) : [];
    if (!parameters.every((parameter) => t.isIdentifier(parameter))) refuse('signature');
    const code = next
      ? declaring(
          place,
          parameters,
          { isExact: isChained, passesPartial: isChained && seesPartial(place.exit) },
          write,
        )
      : write(place);
    return keepingComments(place, steps[index - 1]?.end ?? list.start!, step.end!, tight(code));
  });
  // Steps of several lines stay paragraphs.
  const isLong = parts.some((part) => part.split('\n').length > 2);
  return parts.filter(Boolean).join(isLong ? draft.source.lineEnd : '');
}
