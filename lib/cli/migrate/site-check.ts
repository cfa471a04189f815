// The reasons to leave a site as it is, whichever rewrite is tried on it.
import * as t from '@babel/types';
import { hasImpatientCaller, isReachedFromOutside } from './callers.js';
import { mayWinRace } from './early-failure.js';
import { alwaysAnswersAtOnce, knownFunction } from './known-function.js';
import { isOptedOut, optedOutLines } from './opt-out.js';
import { isLast } from './position.js';
import { isInline, stepsOf, TRUTH_TESTS, type Inline, type Site } from './sites.js';
import { lastName, type Source } from './source.js';
import { refuse } from './unsafe.js';

function endsInItsTick(source: Source, site: Site): boolean {
  const defers = site.major < 2 && /^(waterfall|auto)$/.test(site.name);
  const steps = stepsOf(site).map(([step]) => (isInline(step) ? step : knownFunction(source, step)));
  return (
    !defers &&
    !!steps.length &&
    steps.every((step) => step && !step.async && alwaysAnswersAtOnce(source, step))
  );
}

/** The last parameter of a step may be a result. */
const endsInCallback = ({ async, params }: Inline): boolean =>
  async || /^(cb|callback|done|next)\d*$/.test(params.length ? (lastName(params.at(-1)!) ?? '') : '');

export function makeSiteCheck(source: Source, sites: Map<t.Node, Site>): (site: Site) => void {
  const optedOut = optedOutLines(source);
  const impatient = new Map<t.Node, boolean>();
  return (site) => {
    const { call, name, major, length, final } = site;
    const args = call.arguments;
    if (isOptedOut(source, optedOut, call)) refuse('optedOut');
    if (args.length < length || args.length > length + 1 || args.some((arg) => t.isSpreadElement(arg)))
      refuse('spread');
    if (major < 2 && TRUTH_TESTS.test(name)) refuse('truthTest');
    if (!final && t.isAwaitExpression(source.parentOf(call))) return;
    if (!final) refuse('noCallback');
    if (name === 'waterfall' && stepsOf(site).some(([step]) => isInline(step) && !endsInCallback(step)))
      refuse('skipped');
    if (!isLast(source, call)) refuse('codeAfter');
    if (hasImpatientCaller(source, call, impatient)) refuse('callerAfter');
    if (mayWinRace(source, sites, call)) refuse('failsAtOnce');
    if (endsInItsTick(source, site) && isReachedFromOutside(source, call)) refuse('synchronous');
  };
}
