// The functions that a test expects to go on with no microtask between: it moves a fake clock, or asserts, right after a call.
import * as t from '@babel/types';
import { sourceOf } from '../read/source.js';
import { append, findInside, functionAround, lastName, statementsAfter } from '../read/syntax.js';
import { isAssertion, type Calls } from './calls.js';
import { memberNameOf } from './demands.js';
import { startedBy } from './starts.js';

const MOVES_CLOCK = /^(tick|runAll|runToLast|advanceTimers(ByTime|ToNextTimer)|run(All|OnlyPending)Timers)$/;
/** A stub of this kind calls back before it returns. */
const ANSWERS_AT_ONCE = /^(yields|callsArg(With)?)$/;

const isCallOf = (node: t.Node, names: RegExp): boolean =>
  t.isCallExpression(node) && names.test(lastName(node.callee) ?? '');

/** For each such function, the place that hurries it. */
export function findHurried(calls: Calls): Map<t.Node, t.Node> {
  const { files, trace } = calls.project;
  const sources = [...files.values()].map(({ source }) => source);
  const having = (names: RegExp) =>
    new Set(sources.filter((each) => each.calls.some((call) => isCallOf(call, names))));
  const [withClock, withStubs] = [having(MOVES_CLOCK), having(ANSWERS_AT_ONCE)];
  const starts = new Map<t.Node | undefined, t.Node[]>();
  const hurried = new Map<t.Node, t.Node>();

  const members = new Map<string | undefined, t.Function[]>();
  for (const fn of sources.flatMap(({ functions }) => functions)) {
    append(starts, functionAround(fn), fn);
    if (calls.callbackOf(fn)) append(members, memberNameOf(fn), fn);
  }
  // A call that could not be followed may reach any member of its name.
  for (const [name, strays] of trace.strayCalls)
    for (const { node } of strays)
      for (const fn of members.get(name) ?? []) append(starts, functionAround(node), fn);
  for (const { node, callee } of trace.invocations.values()) {
    const started = startedBy(callee, calls).filter((fn) => calls.callbackOf(fn));
    for (const fn of started) append(starts, functionAround(node), fn);
    const source = sourceOf(node);
    if (!started.length || !(withClock.has(source) || withStubs.has(source))) continue;
    const hurries = (part: t.Node): boolean =>
      isCallOf(part, MOVES_CLOCK) || (withStubs.has(source) && isAssertion(part));
    const [place] = statementsAfter(node).flatMap((next) =>
      t.isLoop(next) ? [] : findInside(next, hurries),
    );
    if (place) for (const fn of started) hurried.set(fn, place);
  }
  for (const [fn, place] of hurried)
    for (const next of starts.get(fn) ?? []) if (!hurried.has(next)) hurried.set(next, place);
  return hurried;
}
