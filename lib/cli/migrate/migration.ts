// A plan with the texts that it leads to.
import type * as t from '@babel/types';
import type { Plan, Planner } from './plan/plan.js';
import { printFile, type FileChanges } from './print/file.js';
import type { File } from './read/project.js';
import { sourceOf } from './read/source.js';

export interface Migration extends Plan {
  /** The new text of each file that changes. */
  texts: Map<File, string>;
}

/** A file that cannot be printed is left alone, and the others are planned anew without it. */
export function migrationOf(planner: Planner, held?: Plan['left']): Migration {
  const plan = planner.plan(held);
  const byFile = new Map<File, FileChanges>();
  function changesAround(fn: t.Function): FileChanges {
    const file = planner.project.files.get(sourceOf(fn))!;
    if (!byFile.has(file)) byFile.set(file, { decisions: [], adapted: [] });
    return byFile.get(file)!;
  }
  for (const [fn, decision] of plan.decisions) changesAround(fn).decisions.push(decision);
  for (const entry of plan.adapted) changesAround(entry[0]).adapted.push(entry);
  const texts = new Map<File, string>();
  for (const [file, changes] of byFile) {
    try {
      texts.set(file, printFile(file, planner.project, changes, planner.inferring));
    } catch (error) {
      const first = changes.decisions[0]?.draft.fn ?? changes.adapted[0][0];
      planner.faults.set(file, { file, line: first.loc!.start.line, error });
    }
  }
  return texts.size === byFile.size ? { ...plan, texts } : migrationOf(planner, held);
}
