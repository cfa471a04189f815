// Finds the async function in which a site can be awaited, and keeps that function's callers working.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { callersOf, isTest } from '../callers.js';
import { functionOf } from '../declared-step.js';
import { Draft, mentions, type Context } from '../draft.js';
import { CALLBACK_NAME, comparesStrictly, showsFalsyError } from '../error-use.js';
import { knownFunction } from '../known-function.js';
import type { Edit } from '../pieces.js';
import { braced, deeper, functionBody, Returning, type Place, type Reader } from '../place.js';
import { callbackStepsOf, isInline, type Site } from '../sites.js';
import { contains, someInside, usesArguments, type Source } from '../source.js';
import { refuse, Unsafe } from '../unsafe.js';
import { keepingComments } from './body.js';
import { rewriteCall, surroundings } from './call.js';
import { guardsResults } from './continuation.js';
import { asStatements, hasResults, rewriteSteps } from './flow.js';
import { adapterFor, asAsyncFunction, edit, needsDefault } from './whole-function.js';

/** The callback to which a site reports in the end. */
function callbackOf(source: Source, { call, final }: Site): Binding | undefined {
  if (!isInline(final)) return source.bindingOf(final);
  const called: Binding[] = [];
  someInside(
    final,
    (node) => {
      const candidates = t.isCallExpression(node) ? [node.callee, node.arguments.at(-1)] : [];
      for (const binding of candidates.map((each) => source.bindingOf(each))) {
        if (!binding || contains(call, binding.identifier)) continue;
        const isLastParameter =
          binding.kind === 'param' &&
          (binding.scope.block as t.Function).params.at(-1) === binding.identifier;
        const isCalled = t.isCallExpression(node) && source.bindingOf(node.callee) === binding;
        if (CALLBACK_NAME.test(binding.identifier.name) || (isLastParameter && isCalled))
          called.push(binding);
      }
      return false;
    },
    () => false,
  );
  return called.sort((a, b) => b.identifier.start! - a.identifier.start!)[0];
}

/** The site alone moves into an async function, which is called on the spot. `final` is given its outcome. */
function onTheSpot(
  draft: Draft,
  site: Site,
  place: Place,
  exit: Returning,
  write: (inner: Place) => string,
  final: t.Node,
): Edit {
  const { source, context } = draft;
  const { call } = site;
  const step = call.arguments[site.stepsAt];
  const declared = !isInline(step) && functionOf(context, site, step);
  const body = write(deeper(place));
  const start = declared ? source.around(declared, t.isVariableDeclaration)!.start! : call.start!;
  const opening = declared && t.isReturnStatement(source.parentOf(call)) ? 'return ' : '';
  const end = site.final && !mentions(site.final, place.callback) ? site.final.start! : call.end!;
  const arrow = `async () => ${braced(place, keepingComments(deeper(place), start, end, body))}`;
  if (someInside(call, (node) => t.isAwaitExpression(node) || t.isYieldExpression(node))) refuse('signature');
  return edit(
    start,
    call.end!,
    `${opening}${adapterFor(context, exit)}(${arrow})(${source.slice(final)}${needsDefault(source, site, final, exit) ? ' || (() => {})' : ''})`,
  );
}

function awaitedOnTheSpot(draft: Draft, site: Site, callback: Binding): Edit {
  const { source } = draft;
  const owner = source.around(site.call, t.isFunction);
  const changesLater = callback.constantViolations.some(
    ({ node }) =>
      node.start! > site.call.start! || source.around(node, t.isFunction) !== callback.scope.block,
  );
  if (changesLater || !owner) refuse('stored');
  const exit = new Returning({
    wants: callback.kind === 'param' && isTest(source, callback.scope.block) ? 0 : 'all',
  });
  const place = functionBody(surroundings(draft, source.indentOf(site.call)), callback, exit);
  const awaited = onTheSpot(
    draft,
    site,
    place,
    exit,
    (inner) => rewriteCall(inner, site.call),
    callback.identifier,
  );
  return isInline(site.final) || callbackStepsOf(site).length ? awaited : refuse('noGain');
}

/** What the final callback reads, as it is. */
function wantsOf(source: Source, { final }: Site): Reader['wants'] {
  if (!isInline(final) || usesArguments(final) || t.isRestElement(final.params[0])) return 'all';
  const count =
    final.params
      .slice(1)
      .map((parameter) => source.bindingOf(parameter)?.referenced ?? true)
      .lastIndexOf(true) + 1;
  return count === 0 || (count === 1 && guardsResults(source, final)) ? count : 'all';
}

/** The flow becomes statements, and its final callback stays. */
function beforeItsCallback(draft: Draft, site: Site): Edit {
  const { source } = draft;
  const final = isInline(site.final) ? site.final : knownFunction(source, site.final!);
  if (final && showsFalsyError(source, final)) refuse('falsyError');
  const exit = new Returning({ wants: wantsOf(source, site) });
  const place = functionBody(surroundings(draft, source.indentOf(site.call)), undefined, exit);
  return onTheSpot(draft, site, place, exit, (inner) => asStatements(inner, site), site.final!);
}

/** The call stays, and only its steps become async. */
function stepsAlone(draft: Draft, site: Site): Edit {
  const { source } = draft;
  const place = functionBody(
    surroundings(draft, source.indentOf(site.call)),
    undefined,
    new Returning({ wants: 0 }),
  );
  const seesPartial = !!site.final && wantsOf(source, site) === 'all' && hasResults(site);
  const steps = rewriteSteps(place, site, {
    wants: seesPartial ? 'all' : site.takes,
    passesPartial: seesPartial,
  });
  if (!steps.length) refuse('noGain');
  return edit(site.call.start!, site.call.end!, draft.copy(site.call, place.indent, steps));
}

function hasStrictCaller(source: Source, { scope: { block } }: Binding): boolean {
  const callbacks = t.isFunction(block) ? callersOf(source, block).map((call) => call.arguments.at(-1)) : [];
  return callbacks.some(
    (callback) => isInline(callback) && (comparesStrictly(source, callback) || usesArguments(callback)),
  );
}

/** Gives the edits that are safe, from the one that goes furthest, and why the call cannot be awaited if it cannot. */
export function* editsFor(context: Context, site: Site): Generator<Edit | Unsafe> {
  const attempt = (write: (draft: Draft) => Edit): Edit | Unsafe => {
    const draft = new Draft(context);
    return draft.attempt(() => (context.check(site), write(draft)));
  };
  if (site.final) {
    const callback = callbackOf(context.source, site);
    if (callback && hasStrictCaller(context.source, callback)) return yield new Unsafe('falsyError');
    const whole = callback && attempt((draft) => asAsyncFunction(draft, site, callback));
    if (whole && !(whole instanceof Unsafe)) yield whole;
    yield attempt((draft) => awaitedOnTheSpot(draft, site, callback ?? refuse('noOwner')));
    yield attempt((draft) => beforeItsCallback(draft, site));
  }
  yield attempt((draft) => stepsAlone(draft, site));
}
