// A step that the library goes on running, as an async function.
import * as t from '@babel/types';
import type { Context, Draft } from '../draft.js';
import { failsEarly, mayWinRace } from '../early-failure.js';
import { braced, deeper, functionBody, Returning, type Exit, type Place, type Reader } from '../place.js';
import { isInline, type Site } from '../sites.js';
import { refuse } from '../unsafe.js';
import { blockOf, keepingComments, rewriteBlock } from './body.js';

/** The step of the call in `next`, if `node` declares it and nothing else uses it: `var step = function …; async.each(list, step, …)`. */
export function stepDeclaredBy(
  context: Context,
  node: t.Node,
  next: t.Node | undefined,
): t.Function | undefined {
  const call = t.isExpressionStatement(next)
    ? next.expression
    : t.isReturnStatement(next)
      ? next.argument
      : undefined;
  const site = call && context.sites.get(call);
  const declarator =
    t.isVariableDeclaration(node) && node.declarations.length === 1 ? node.declarations[0] : undefined;
  if (site?.name !== 'eachSeries' || !isInline(declarator?.init)) return undefined;
  const binding = context.source.bindingOf(declarator.id);
  const isOnlyStep =
    binding?.constant &&
    binding.references === 1 &&
    binding.referencePaths[0].node === site.call.arguments[1];
  return isOnlyStep ? declarator.init : undefined;
}

/** The function that a step is, if it is written in the call or just before it. */
export function functionOf(context: Context, site: Site, step: t.Node): t.Function | undefined {
  if (isInline(step)) return step;
  const { source } = context;
  const statement = source.parentOf(site.call)!;
  const block = source.parentOf(statement);
  const before = t.isBlockStatement(block) && block.body[block.body.indexOf(statement as t.Statement) - 1];
  return before ? stepDeclaredBy(context, before, statement) : undefined;
}

export function checkStep(draft: Draft, step: t.Function, argumentCount: number): void {
  draft.checkMovable(step);
  if (step.params.length !== argumentCount + 1)
    refuse(step.params.length > argumentCount ? 'signature' : 'skipped');
  if (!draft.source.bindingOf(step.params.at(-1))!.constant) refuse('stored');
}

/** Gives the step as an arrow function, and the place of its body. */
export function asyncArrow(outer: Place, step: t.Function, exit: Exit): [text: string, body: Place] {
  const { draft, indent } = outer;
  const place = functionBody(draft, indent, draft.source.bindingOf(step.params.at(-1)), exit);
  const parameters = step.params.slice(0, -1).map((parameter) => draft.copy(parameter, indent));
  const body = keepingComments(
    deeper(place),
    step.body.start!,
    step.end!,
    draft.apart(() => rewriteBlock(deeper(place), blockOf(step.body))),
  );
  return [`async (${parameters.join(', ')}) => ${braced(place, body)}`, place];
}

export function rewriteStep(
  outer: Place,
  site: Site,
  step: t.Function,
  argumentCount: number,
  reader: Reader,
): string {
  const { draft } = outer;
  checkStep(draft, step, argumentCount);
  const { source, sites } = draft.context;
  if (mayWinRace(source, sites, step)) refuse('failsAtOnce');
  // The results beside an error are those of the steps that had answered by then.
  const isSideBySide = !/series$|^waterfall|^reduce|whilst|until/i.test(site.name);
  if (reader.passesPartial && isSideBySide && failsEarly(source, sites, site.call, site)) refuse('partial');
  // The test of `doWhilst` gets the step's results, and in async 3 a callback after them.
  const isChained = site.name === 'waterfall' || (site.name.startsWith('do') && site.major === 3);
  const exit = new Returning(reader);
  const [arrow, { errors }] = asyncArrow(outer, step, exit);
  if (isChained && exit.givesValue && (exit.givesNothing || Number(exit.wants) > 1)) refuse('several');
  // The library would hand the next step an `undefined`, and make an Error of whatever else is thrown.
  const isVoid = isChained && !exit.givesValue;
  const takesAsync = !draft.context.isExact || site.major === 3;
  if (!isVoid && !errors.mayBeOdd && takesAsync) return arrow;
  outer.errors.mayBeOdd = true;
  return `${draft.context.adapter(isVoid ? 'nodeifyVoid' : 'nodeify')}(${arrow})`;
}
