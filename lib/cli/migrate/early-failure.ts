// A step that fails before it returns keeps others from starting, and its error comes first. An async step fails later.
import * as t from '@babel/types';
import { isSuccess } from './known-function.js';
import { stepsOf, type Site } from './sites.js';
import { someInside, type Source } from './source.js';

type Sites = Map<t.Node, Site>;

/** Whether a flow starts several steps in one tick, and would go another way if one failed in it. */
const isRace = ({ name, major }: Site): boolean =>
  /Limit$|^(parallel|auto)$/.test(name) || (major > 1 && /^(eachOf|mapValues)$/.test(name));

/** The site of which a function is a step or the final callback. */
function siteOf(source: Source, sites: Sites, fn: t.Node): Site | undefined {
  const site = sites.get(source.around(fn, t.isCallExpression)!);
  return site && (site.final === fn || stepsOf(site).some(([step]) => step === fn)) ? site : undefined;
}

export function failsEarly(source: Source, sites: Sites, node: t.Node, { name }: Site): boolean {
  const fails = (inner: t.Node): boolean => {
    if (!t.isCallExpression(inner)) return false;
    const callback = source.bindingOf(inner.callee);
    if (callback?.kind !== 'param') return false;
    const error = source.bindingOf(inner.arguments[0]);
    const handsOn =
      error?.kind === 'param' && siteOf(source, sites, error.scope.block)?.final === error.scope.block;
    return !handsOn && (!isSuccess(inner.arguments) || /^(detect|some|every)/.test(name));
  };
  return someInside(node, fails, (inner) => t.isFunction(inner) && !siteOf(source, sites, inner));
}

/** Whether `node`, a step or a site inside one, may fail in the tick in which a flow around it starts its steps. */
export function mayWinRace(source: Source, sites: Sites, node: t.Node): boolean {
  let fn = t.isFunction(node) ? node : source.around(node, t.isFunction);
  for (let site; fn && (site = siteOf(source, sites, fn)); fn = source.around(fn, t.isFunction))
    if (isRace(site) && site.final !== fn && failsEarly(source, sites, node, site)) return true;
  return false;
}
