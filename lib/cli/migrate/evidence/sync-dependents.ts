// The functions that a test expects to go on with no microtask between: it moves a fake clock, or asserts, right after a call.
import * as t from '@babel/types';
import { append } from '../../maps.js';
import { isAssertion, isExpectedToThrow } from '../read/assertions.js';
import { sourceOf } from '../read/source.js';
import {
  around,
  callEndingIn,
  findInside,
  firstAfter,
  functionAround,
  lastName,
  parentOf,
} from '../read/syntax.js';
import type { Calls } from './calls.js';
import { memberNameOf } from './demands.js';
import type { Outcomes } from './outcomes.js';
import { startedBy } from './starts.js';

const MOVES_CLOCK = /^(tick|runAll|runToLast|advanceTimers(ByTime|ToNextTimer)|run(All|OnlyPending)Timers)$/;
/** A stub of this kind calls back before it returns. */
const CALLS_BACK_AT_ONCE = /^(yields|callsArg(With)?)$/;

/** For each function, the place that dependsOnSync it. */
type SyncDependents = Map<t.Function, t.Node>;

const isCallOf = (node: t.Node, names: RegExp): boolean =>
  t.isCallExpression(node) && names.test(lastName(node.callee) ?? '');

const isTest = (node: t.Node): node is t.Node =>
  t.isCallExpression(node) && t.isIdentifier(node.callee) && /^(it|test|specify)$/.test(node.callee.name);

/** The assertion that needs all the work of a call to be done when it returns. */
function assertionOn(call: t.Node): t.Node | undefined {
  if (
    !t.isExpressionStatement(parentOf(call)) ||
    !around(call, isTest) ||
    findInside(call, isAssertion).length
  )
    return undefined;
  return isExpectedToThrow(functionAround(call)) ? call : firstAfter(call, isAssertion);
}

/** Adds all that those functions may start. */
function spread(
  syncDependents: SyncDependents,
  starts: Map<t.Node | undefined, t.Function[]>,
  mayFollow = (_: t.Function) => true,
): SyncDependents {
  for (const [fn, place] of syncDependents)
    for (const next of starts.get(fn) ?? [])
      if (!syncDependents.has(next) && mayFollow(next)) syncDependents.set(next, place);
  return syncDependents;
}

export function findSyncDependents(calls: Calls, outcomes: Outcomes): SyncDependents {
  const { files, pointsTo } = calls.project;
  const sources = [...files.values()].map(({ source }) => source);
  const having = (names: RegExp) =>
    new Set(sources.filter((each) => each.calls.some((call) => isCallOf(call, names))));
  const [withClock, withStubs] = [MOVES_CLOCK, CALLS_BACK_AT_ONCE].map(having);
  const starts = new Map<t.Node | undefined, t.Function[]>();
  /** With a fake clock or a stub, any function may end at once. Otherwise only one that shows it. */
  const [faked, asserted]: SyncDependents[] = [new Map(), new Map()];

  const members = new Map<string | undefined, t.Function[]>();
  for (const fn of sources.flatMap(({ functions }) => functions)) {
    append(starts, functionAround(fn), fn);
    if (calls.callbackOf(fn)) append(members, memberNameOf(fn), fn);
  }
  // A call that could not be followed may reach any member of its name.
  const strays = new Set([...pointsTo.strayCalls.values()].flat());
  const reached = new Map<t.Node | undefined, t.Function[]>();
  for (const invocation of pointsTo.invocations.values()) {
    const { node, callee } = invocation;
    const started = startedBy(callee, calls).filter((fn) => calls.callbackOf(fn));
    const possible = [...started, ...((strays.has(invocation) && members.get(lastName(callee))) || [])];
    if (!possible.length) continue;
    reached.set(node, possible);
    for (const fn of possible) append(starts, functionAround(node), fn);
    const source = sourceOf(node);
    const dependsOnSync = (part: t.Node): boolean =>
      isCallOf(part, MOVES_CLOCK) || (withStubs.has(source) && isAssertion(part));
    const place = (withClock.has(source) || withStubs.has(source)) && firstAfter(node, dependsOnSync);
    if (place) for (const fn of started) faked.set(fn, place);
    const assertion = assertionOn(node);
    if (assertion) for (const fn of possible) asserted.set(fn, assertion);
  }

  const endsAtOnce = (fn: t.Function): boolean => !!outcomes.of(fn).marks.atOnce;
  /** Whether a step or a callback may run before the call around it returns. */
  const mayFollow = (fn: t.Function): boolean =>
    !(calls.stepOf(fn) || callEndingIn(fn)) ||
    outcomes.follows('atOnce', fn) ||
    !!reached.get(callEndingIn(fn))?.some(endsAtOnce);
  return new Map([
    ...[...spread(asserted, starts, mayFollow)].filter(([fn]) => endsAtOnce(fn)),
    ...spread(faked, starts),
  ]);
}
