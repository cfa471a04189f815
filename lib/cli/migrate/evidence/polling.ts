// The functions that may run round after round with no real work between. Only their deferrals give timers a turn.
import * as t from '@babel/types';
import { append } from '../../maps.js';
import { isLoop } from '../read/flows.js';
import { findInside, functionAround } from '../read/syntax.js';
import type { Calls } from './calls.js';
import type { Outcomes } from './outcomes.js';
import { startedBy } from './starts.js';

const isOpenEnded = (node: t.Node): boolean => t.isWhile(node) || (t.isForStatement(node) && !node.update);

/** For each function, those that it may start without having waited for real work. */
function startsOf(calls: Calls, outcomes: Outcomes): Map<t.Node | undefined, t.Function[]> {
  const { files, flows, pointsTo } = calls.project;
  const starts = new Map<t.Node | undefined, t.Function[]>();
  const named = (node: t.Node): t.Function[] => startedBy(node, calls);
  const link = (from: t.Node | undefined, targets: t.Function[]): void =>
    targets.forEach((target) => append(starts, from, target));

  for (const fn of [...files.values()].flatMap(({ source }) => source.functions)) {
    if (outcomes.follows('withoutWork', fn)) link(functionAround(fn), [fn]);
    if (fn.async && findInside(fn.body, isOpenEnded).length) link(fn, [fn]);
  }
  for (const { node, callee, args, step } of pointsTo.invocations.values()) {
    link(functionAround(node), named(callee));
    const handed = step ? [] : args.filter((arg) => !t.isFunction(arg)).flatMap(named);
    if (handed.length && t.isCallExpression(node) && outcomes.ofCall(node).marks.withoutWork)
      link(functionAround(node), handed);
  }
  for (const flow of flows.values()) {
    if (!isLoop(flow) || !outcomes.ofCall(flow.call).marks.withoutWork) continue;
    for (const fn of flow.args.slice(0, flow.length).flatMap(named)) link(fn, [fn]);
  }
  return starts;
}

/** Takes away the functions that nothing starts, until only the cycles and what they start are left. */
export function findPolled(calls: Calls, outcomes: Outcomes): Set<t.Node> {
  const starts = startsOf(calls, outcomes);
  const starters = new Map<t.Node, number>();
  for (const fn of [...starts.values()].flat()) starters.set(fn, (starters.get(fn) ?? 0) + 1);
  const gone = [...starts.keys()].filter((fn) => !starters.has(fn!));
  for (const fn of gone) {
    for (const started of starts.get(fn) ?? []) {
      starters.set(started, starters.get(started)! - 1);
      if (starters.get(started)) continue;
      starters.delete(started);
      gone.push(started);
    }
  }
  return new Set(starters.keys());
}
