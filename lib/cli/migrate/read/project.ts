// The first stage: everything that is known of a project before any choice is made.
import type * as t from '@babel/types';
import { flowAt, type Flow, type Step } from './flows.js';
import type { Library } from './library.js';
import { Modules } from './modules.js';
import type { Source } from './source.js';
import { Trace } from './trace.js';

export interface File {
  source: Source;
  library: Library;
  /** Whether it is among the paths that may change. */
  isChosen: boolean;
  /** The oldest major of Node that its package allows. */
  oldestNode(): number;
  dependsOn(name: string): boolean;
  /** Whether its test runner waits for a promise. */
  awaitsTests(): boolean;
}

export class Project {
  readonly files = new Map<Source, File>();
  readonly flows = new Map<t.Node, Flow>();
  readonly steps = new Map<t.Node, Step>();
  readonly trace: Trace;

  constructor(files: File[], modules = new Modules(new Set(files.map(({ source }) => source.path)))) {
    for (const file of files) {
      this.files.set(file.source, file);
      for (const call of file.library.imports.length ? file.source.calls : []) {
        const flow = flowAt(call, file.library);
        if (flow) this.flows.set(call, flow);
        for (const step of flow?.steps ?? []) this.steps.set(step.node, step);
      }
    }
    this.trace = new Trace(files, modules, this.flows);
  }
}
