// A step that the library goes on running, as an async function.
import type * as t from '@babel/types';
import type { Draft } from '../draft.js';
import { failsEarly, mayWinRace } from '../early-failure.js';
import { braced, deeper, functionBody, Returning, type Exit, type Place, type Reader } from '../place.js';
import type { Site } from '../sites.js';
import { refuse } from '../unsafe.js';
import { blockOf, keepingComments, rewriteBlock } from './body.js';

export function checkStep(draft: Draft, step: t.Function, argumentCount: number): void {
  draft.checkMovable(step);
  if (step.params.length !== argumentCount + 1)
    refuse(step.params.length > argumentCount ? 'signature' : 'skipped');
  if (!draft.source.bindingOf(step.params.at(-1))!.constant) refuse('stored');
}

/** Gives the step as an arrow function, and the place of its body. */
export function asyncArrow(outer: Place, step: t.Function, exit: Exit): [text: string, body: Place] {
  const { draft, indent } = outer;
  const place = functionBody(outer, draft.source.bindingOf(step.params.at(-1)), exit);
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
