// What the project shows of its functions' callees and callers.
import * as t from '@babel/types';
import { isLoop } from '../read/flows.js';
import type { Project } from '../read/project.js';
import { append, functionAround } from '../read/syntax.js';
import { Answering } from './answers.js';
import { Calls } from './calls.js';
import { Demands } from './demands.js';

/** How many results a function gives. `isOptional` is for one that gives one result on some paths, and none on others. */
export interface Results {
  count: number;
  isOptional: boolean;
}

export class Evidence {
  readonly calls: Calls;
  readonly demands: Demands;
  readonly answers: Answering;
  private polled: Set<t.Node> | undefined;

  constructor(readonly project: Project) {
    this.calls = new Calls(project);
    this.demands = new Demands(this.calls);
    this.answers = new Answering(this.calls, this.demands);
  }

  resultsOf(fn: t.Function): Results {
    const { counts, unknown } = this.answers.of(fn);
    const { exact, reads } = this.demands.of(fn);
    const guessed = !unknown ? [] : exact.size ? [...exact] : reads ? [reads] : [0, 1];
    const all = [...counts, ...guessed];
    const count = Math.max(0, ...all);
    return { count, isOptional: count === 1 && all.includes(0) && !exact.has(1) };
  }

  /** Whether a function runs in the rounds of a loop that may have no end, so that its deferrals give others a turn. */
  isPolled(fn: t.Function): boolean {
    return (this.polled ??= this.findPolled()).has(fn);
  }

  private findPolled(): Set<t.Node> {
    const { flows, files, trace } = this.project;
    const inner = new Map<t.Node | undefined, t.Node[]>();
    for (const { source } of files.values())
      for (const fn of source.functions) append(inner, functionAround(fn), fn);
    const polled = new Set<t.Node>();
    for (const [fn, callers] of trace.callers) {
      for (const { node, step } of callers) {
        append(inner, functionAround(node), fn);
        let outer = functionAround(node);
        while (outer && outer !== fn) outer = functionAround(outer);
        if (outer || (step && isLoop(step.flow))) polled.add(fn);
      }
    }
    for (const flow of flows.values())
      for (const arg of isLoop(flow) ? flow.call.arguments.slice(0, flow.length) : [])
        if (t.isFunction(arg)) polled.add(arg);
    for (const fn of polled) for (const next of inner.get(fn) ?? []) polled.add(next);
    return polled;
  }
}
