// What the project shows of its functions' callees and callers.
import type * as t from '@babel/types';
import type { Project } from '../read/project.js';
import { bare, callEndingIn } from '../read/syntax.js';
import { Calls, isTimer } from './calls.js';
import { Demands } from './demands.js';
import { FunctionArguments } from './function-arguments.js';
import { Outcomes } from './outcomes.js';
import { findPolled } from './polling.js';
import { findSyncDependents } from './sync-dependents.js';

/** How many results a function gives. `isOptional` is for one that gives one result on some paths, and none on others. */
export interface Results {
  count: number;
  isOptional: boolean;
}

export class Evidence {
  readonly calls: Calls;
  readonly demands: Demands;
  readonly outcomes: Outcomes;
  readonly data: FunctionArguments;
  private syncDependents: Map<t.Node, t.Node> | undefined;
  private polled: Set<t.Node> | undefined;

  constructor(readonly project: Project) {
    this.calls = new Calls(project);
    this.demands = new Demands(this.calls);
    this.outcomes = new Outcomes(this.calls, this.demands);
    this.data = new FunctionArguments(project.pointsTo);
  }

  /** Where nothing shows the count, the wrapper passes on a result if there is one. Only a waterfall settles it. */
  resultsOf(fn: t.Function): Results {
    const { counts, unknown, marks } = this.outcomes.of(fn);
    const { exact, reads } = this.demands.of(fn);
    const isOpen = !!(unknown ?? marks.guessed);
    const open = !isOpen ? [] : exact.size ? [...exact, reads && 1] : [0, 1, unknown ? reads : 0];
    const all = [...counts, ...open];
    const count = Math.max(0, ...all);
    return { count, isOptional: count === 1 && all.includes(0) && !exact.has(1) };
  }

  /** The call by which a function hands its own callback on, until that comes back to it for the next round. */
  nextRoundOf(fn: t.Function): t.Node | undefined {
    const forwardsOf = (from: t.Function): t.CallExpression[] =>
      (this.calls.callbackOf(from)?.uses ?? []).map(callEndingIn).filter((call) => !!call);
    const calleesOf = (call: t.CallExpression): t.Function[] =>
      this.project.pointsTo
        .valuesOf(isTimer(call) ? call.arguments[0] : bare(call.callee), false)
        .flatMap((value) => (value.fn ? [value.fn.node] : []));
    return forwardsOf(fn).find((call) => {
      const reached = new Set(calleesOf(call));
      for (const each of reached) for (const next of forwardsOf(each).flatMap(calleesOf)) reached.add(next);
      return reached.has(fn);
    });
  }

  syncDependentOf(fn: t.Function): t.Node | undefined {
    return (this.syncDependents ??= findSyncDependents(this.calls, this.outcomes)).get(fn);
  }

  isPolled(fn: t.Function): boolean {
    return (this.polled ??= findPolled(this.calls, this.outcomes)).has(fn);
  }
}
