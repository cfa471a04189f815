// The first stage: everything that is known of a project before any choice is made.
import * as t from '@babel/types';
import { flowAt, flowInStep, type Flow, type Step } from './flows.js';
import type { Library } from './library.js';
import { Modules } from './modules.js';
import { PointsTo } from './points-to.js';
import { sourceOf, type Source } from './source.js';
import { functionAround, parentOf } from './syntax.js';

/** What the package around a file says of how it is run. */
export interface Environment {
  /** The oldest major of Node that the package allows. */
  oldestNode: number;
  /** The year of the newest syntax that its ESLint settings allow. */
  newestSyntax: number;
  isEsModule: boolean;
  dependsOn(name: string): boolean;
  /** The version of a package that is installed, or else the lowest that package.json allows. */
  versionOf(name: string): string | undefined;
}

export interface File {
  source: Source;
  library: Library;
  /** Whether it is among the paths that may change. */
  isChosen: boolean;
  environment: Environment;
}

export class Project {
  readonly files = new Map<Source, File>();
  readonly flows = new Map<t.Node, Flow>();
  readonly steps = new Map<t.Node, Step>();
  readonly pointsTo: PointsTo;

  /** `followed` are the packages that the user says return promises. */
  constructor(
    files: File[],
    modules = new Modules(new Set(files.map(({ source }) => source.path))),
    followed: string[] = [],
  ) {
    for (const file of files) {
      this.files.set(file.source, file);
      for (const call of file.library.imports.length ? file.source.calls : [])
        this.add(flowAt(call, file.library), file.library);
    }
    this.pointsTo = new PointsTo(files, modules, this.flows, followed);
    this.markCycles();
  }

  fileOf(node: t.Node): File {
    return this.files.get(sourceOf(node))!;
  }

  private add(flow: Flow | undefined, library: Library): void {
    if (!flow) return;
    this.flows.set(flow.call, flow);
    for (const step of flow.steps) {
      this.steps.set(step.node, step);
      this.add(flowInStep(step, library), library);
    }
  }

  /** The files that a file loads, directly or not. */
  private loadedBy(path: string): Set<string> {
    const loaded = new Set(this.pointsTo.loads.get(path));
    for (const each of loaded) for (const next of this.pointsTo.loads.get(each) ?? []) loaded.add(next);
    return loaded;
  }

  /** In a cycle of ES modules, one can call a hoisted function of another whose constants are not set yet. */
  private markCycles(): void {
    const byPath = new Map([...this.files.keys()].map((source) => [source.path, source]));
    for (const source of byPath.values()) source.mayBeCalledEarly = false;
    for (const source of [...byPath.values()].filter(usesImportsAsItLoads)) {
      const loaded = this.loadedBy(source.path);
      for (const path of loaded.has(source.path) ? loaded : [])
        if (path !== source.path && this.loadedBy(path).has(source.path))
          byPath.get(path)!.mayBeCalledEarly = true;
    }
  }
}

function usesImportsAsItLoads({ scope }: Source): boolean {
  const runsAtOnce = ({ node }: { node: t.Node }): boolean =>
    !functionAround(node) && !/^(TS|Export)/.test(parentOf(node).type);
  return Object.values(scope.bindings).some(
    ({ path: { parent }, referencePaths }) =>
      t.isImportDeclaration(parent) && parent.source.value.startsWith('.') && referencePaths.some(runsAtOnce),
  );
}
