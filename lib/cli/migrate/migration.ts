// A plan with the texts that it leads to.
import type * as t from '@babel/types';
import { cached } from '../maps.js';
import type { Plan, Planner } from './plan/plan.js';
import { printFile, type FileChanges } from './print/file.js';
import { lineOf } from './read/position.js';
import type { File } from './read/project.js';
import { Refusal } from './reasons.js';
import type { Rewrite, Texts } from './rewrite.js';

export interface Migration extends Plan {
  /** The new text of each file that changes. */
  texts: Map<File, string>;
}

/** A function or a file that cannot be printed is left alone, and the others are planned anew without it. */
export function migrationOf(planner: Planner, held?: Map<t.Node, Refusal>): Migration {
  const plan = planner.plan(held);
  const { size } = planner.ruledOut;
  const byFile = new Map<File, FileChanges>();
  function changesAround(fn: t.Function): FileChanges {
    const file = planner.project.fileOf(fn);
    return cached(byFile, file, () => ({ decisions: [], adapted: [] }));
  }
  for (const [fn, decision] of plan.decisions) changesAround(fn).decisions.push(decision);
  for (const entry of plan.adapted) changesAround(entry[0]).adapted.push(entry);
  const texts = new Map<File, string>();
  for (const [file, changes] of byFile) {
    try {
      texts.set(file, printFile(file, planner, changes));
    } catch (error) {
      const first = changes.decisions[0]?.draft.fn ?? changes.adapted[0][0];
      planner.faults.set(file, { file, line: lineOf(first), error });
    }
  }
  return texts.size === byFile.size && planner.ruledOut.size === size
    ? { ...plan, texts }
    : migrationOf(planner, held);
}

function calleesFirst({ decisions }: Plan): t.Function[] {
  const [seen, order] = [new Set<t.Function>(), new Set<t.Function>()];
  function visit(fn: t.Function): void {
    if (seen.has(fn)) return;
    seen.add(fn);
    decisions.get(fn)?.callees.forEach(visit);
    order.add(fn);
  }
  for (const fn of decisions.keys()) visit(fn);
  return [...order];
}

/** A round that converts functions or callers to `await`. */
export class Conversion implements Rewrite {
  readonly parts: t.Function[];
  readonly tests: t.Function[];
  /** The plan behind the texts that were asked for last. */
  migration: Migration;
  private readonly whole: Migration;

  constructor(readonly planner: Planner) {
    this.migration = this.whole = migrationOf(planner);
    this.parts = calleesFirst(this.whole);
    this.tests = this.parts.filter((fn) => this.whole.decisions.get(fn)?.kind === 'test');
  }

  /** What the whole plan leaves stays left, though it might be converted once the function around it is held. */
  private planWithout(held: Map<t.Node, Refusal>): Migration {
    return migrationOf(this.planner, new Map<t.Node, Refusal>([...this.whole.left, ...held]));
  }

  textsWithout(held: Map<t.Node, Refusal>): Texts {
    this.migration = held.size ? this.planWithout(held) : this.whole;
    return new Map(this.migration.texts);
  }

  failing(held: Map<t.Node, Refusal>, test: t.Node): Texts {
    this.planner.failing = test;
    const { texts } = this.planWithout(held);
    this.planner.failing = undefined;
    return texts;
  }
}
