// A plan with the texts that it leads to.
import type * as t from '@babel/types';
import type { Decision } from './plan/decision.js';
import type { Plan, Planner } from './plan/plan.js';
import { printFile } from './print/file.js';
import type { File } from './read/project.js';
import { append } from './read/syntax.js';

export interface Migration extends Plan {
  /** The new text of each file that changes. */
  texts: Map<File, string>;
}

/** A file that cannot be printed is left alone, and the others are planned anew without it. */
export function migrationOf(planner: Planner, held?: ReadonlySet<t.Function>): Migration {
  const plan = planner.plan(held);
  const byFile = new Map<File, Decision[]>();
  for (const decision of plan.decisions.values()) append(byFile, decision.draft.file, decision);
  const texts = new Map<File, string>();
  for (const [file, decisions] of byFile) {
    try {
      texts.set(file, printFile(file, decisions));
    } catch (error) {
      planner.faults.set(file, { file, line: decisions[0].draft.fn.loc!.start.line, error });
    }
  }
  return texts.size === byFile.size ? { ...plan, texts } : migrationOf(planner, held);
}
