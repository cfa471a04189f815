// A call of async becomes statements where the language says it as well, and otherwise is awaited.
import * as t from '@babel/types';
import { functionOf } from '../declared-step.js';
import { seesPartial, type Place, type Reader } from '../place.js';
import { isInline, stepsOf, type Site } from '../sites.js';
import { refuse, Unsafe } from '../unsafe.js';
import { awaiting } from './foreign-call.js';
import { asLoop } from './loops.js';
import { asSequence } from './sequence.js';
import { rewriteStep } from './step.js';

export function asStatements(place: Place, site: Site): string {
  return /^(series|waterfall)$/.test(site.name) ? asSequence(place, site) : asLoop(place, site);
}

/** The next step of a waterfall shows how many results this one gives. */
function readerOf(site: Site, next: t.Node | undefined, reader: Reader): Reader {
  if (site.name !== 'waterfall') return reader;
  const isCounted =
    isInline(next) && !next.async && next.params.length && next.params.every((each) => t.isIdentifier(each));
  return isCounted
    ? { wants: next.params.length - 1, isExact: true, passesPartial: reader.passesPartial }
    : { wants: 'all' };
}

/** The new text of each step that can become an async function. */
export function rewriteSteps(place: Place, site: Site, reader: Reader): [t.Node, string][] {
  const { draft } = place;
  const { source } = draft;
  return stepsOf(site).flatMap(([step, argumentCount], index, all): [t.Node, string][] => {
    const fn = isInline(step) ? step : undefined;
    const startsWithComma = /^\s*, *$/.test(
      source.text.slice(step.start! - step.loc!.start.column, step.start!),
    );
    const ownIndent = startsWithComma ? ' '.repeat(step.loc!.start.column) : source.indentOf(step);
    const indent = place.indent + ownIndent.slice(source.indentOf(site.call).length);
    // The tasks of `auto` had their callback first until async 2.
    const isReordered = site.name === 'auto' && site.major < 2 && argumentCount > 0;
    const text =
      fn && !isReordered
        ? draft.attempt(() =>
            rewriteStep(
              { ...place, indent },
              site,
              fn,
              argumentCount,
              readerOf(site, all[index + 1]?.[0], reader),
            ),
          )
        : undefined;
    if (typeof text === 'string') return [[step, text]];
    // A second call could reach the final callback, and no promise can tell of that.
    if (text?.reason === 'twice' && site.major < 2) throw text;
    if (text?.reason === 'cancels' && site.major === 3) throw text;
    place.errors.mayBeOdd = true;
    return [];
  });
}

/** Whether the final callback gets results. */
export const hasResults = ({ name, major, takes }: Site): boolean =>
  takes !== 0 && !(major === 0 && /whilst|until/i.test(name));

function asAwaitedCall(place: Place, site: Site): string {
  const { draft, exit, indent } = place;
  const { source } = draft;
  const { call } = site;
  const isRead = !!exit.wants && hasResults(site);
  if (isRead && exit.wants === 'all') refuse(site.name === 'waterfall' ? 'several' : 'partial');
  if (isRead && (Number(exit.wants) > 1 || /waterfall|whilst|until/i.test(site.name))) refuse('several');
  if (seesPartial(exit) && hasResults(site)) refuse('partial');
  if (exit.isExact && exit.wants !== Number(hasResults(site))) refuse('several');
  // A step of these steers the flow with its results, also when nobody reads the flow's own.
  const steers = /^(auto|reduce|detect|some|every|sortBy|do)/.test(site.name);
  const steps = rewriteSteps(place, site, { wants: isRead || steers ? site.takes : 0 });
  const step = call.arguments[site.stepsAt];
  const declared = !isInline(step) && functionOf(draft.context, site, step);
  if (declared) steps.push([step, rewriteStep(place, site, declared, 1, { wants: 0 })]);
  if (draft.context.isExact && site.major < 3)
    steps.push([call.callee, `${draft.context.adapter('cbToPromise')}(${source.slice(call.callee)})`]);

  const lastKept = call.arguments[site.length - 1];
  const closing = lastKept.extra?.parenthesized ? '))' : ')';
  const withoutFinal = { ...call, end: lastKept.end, arguments: call.arguments.slice(0, site.length) };
  return awaiting(place, draft.copy(withoutFinal, indent, steps) + closing, hasResults(site));
}

export function rewriteFlow(place: Place, site: Site): string {
  place.draft.context.check(site);
  const statements = place.draft.attempt(() => asStatements(place, site));
  return statements instanceof Unsafe ? asAwaitedCall(place, site) : statements;
}
