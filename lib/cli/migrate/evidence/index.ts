// What the project shows of its functions' callees and callers.
import type * as t from '@babel/types';
import type { Project } from '../read/project.js';
import { Answering } from './answers.js';
import { Calls } from './calls.js';
import { Demands } from './demands.js';
import { FunctionArguments } from './function-arguments.js';
import { findHurried } from './hurry.js';
import { findPolled } from './polling.js';

/** How many results a function gives. `isOptional` is for one that gives one result on some paths, and none on others. */
export interface Results {
  count: number;
  isOptional: boolean;
}

export class Evidence {
  readonly calls: Calls;
  readonly demands: Demands;
  readonly answers: Answering;
  readonly data: FunctionArguments;
  private hurried: Map<t.Node, t.Node> | undefined;
  private polled: Set<t.Node> | undefined;

  constructor(readonly project: Project) {
    this.calls = new Calls(project);
    this.demands = new Demands(this.calls);
    this.answers = new Answering(this.calls, this.demands);
    this.data = new FunctionArguments(project.trace);
  }

  resultsOf(fn: t.Function): Results {
    const { counts, unknown } = this.answers.of(fn);
    const { exact, reads } = this.demands.of(fn);
    const guessed = !unknown ? [] : exact.size ? [...exact] : reads ? [reads] : [0, 1];
    const all = [...counts, ...guessed];
    const count = Math.max(0, ...all);
    return { count, isOptional: count === 1 && all.includes(0) && !exact.has(1) };
  }

  hurryOf(fn: t.Function): t.Node | undefined {
    return (this.hurried ??= findHurried(this.calls, this.answers)).get(fn);
  }

  isPolled(fn: t.Function): boolean {
    return (this.polled ??= findPolled(this.calls, this.answers)).has(fn);
  }
}
