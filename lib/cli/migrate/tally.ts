// What the rounds of one run have done. It keeps no nodes, so that each round's syntax can be let go.
import * as t from '@babel/types';
import { HOLDS, type Hold } from './finish/holds.js';
import { Conversion, type Migration } from './migration.js';
import type { Plan } from './plan/plan.js';
import type { Flow } from './read/flows.js';
import { lineOf } from './read/position.js';
import { Project } from './read/project.js';
import { sourceOf } from './read/source.js';
import { functionAround, parentOf } from './read/syntax.js';
import { isAwaited, titleOf } from './read/wrappers.js';
import { REASONS, Refusal } from './reasons.js';

/** A line in the text that a file had in some round. */
export interface Mark {
  path: string;
  text: string;
  line: number;
}

export interface Note {
  at: Mark;
  name: string;
  reason?: string;
  /** A place, or the name of a file that was not analysed. */
  cause?: Mark | string | undefined;
}

export interface Share {
  total: number;
  rewritten: number;
}

export function markOf(node: t.Node): Mark {
  const { path, original } = sourceOf(t.isProgram(node) ? node.body[0] : node);
  return { path, text: original, line: lineOf(node) };
}

export const noteOf = (node: t.Node, name: string, { reason, cause, detail }: Refusal): Note => ({
  at: markOf(node),
  name,
  reason: REASONS[reason] + (detail ? ` (${detail})` : ''),
  cause: cause && markOf(cause),
});

export const noteOfHold = (fn: t.Function, { reason, cause }: Hold): Note => ({
  at: markOf(fn),
  name: titleOf(fn),
  reason: HOLDS[reason],
  cause: typeof cause === 'object' ? markOf(cause) : cause,
});

export const flowsOf = ({ decisions }: Plan): Set<Flow> =>
  new Set([...decisions.values()].flatMap(({ draft }) => draft.flows));

/** The calls of async in the chosen files that nobody awaits. */
export function openFlowsIn({ flows, files, steps }: Project): Flow[] {
  const isPromised = ({ call, final }: Flow): boolean =>
    !final &&
    !steps.has(call) &&
    !t.isExpressionStatement(parentOf(call)) &&
    (isAwaited(call) || !!functionAround(call)?.async);
  return [...flows.values()].filter((flow) => files.get(sourceOf(flow.call))?.isChosen && !isPromised(flow));
}

const countCalls = (flows: Flow[]): number => flows.filter(({ final }) => final).length;
const countSteps = (flows: Flow[]): number =>
  flows.flatMap(({ steps }) => steps).filter(({ inline }) => inline && !inline.async).length;

export class Tally {
  readonly functions: Share = { total: 0, rewritten: 0 };
  readonly calls: Share = { total: 0, rewritten: 0 };
  readonly steps: Share = { total: 0, rewritten: 0 };
  readonly review: Note[] = [];
  readonly untested: Note[] = [];
  readonly warnings = new Set<string>();
  removed = 0;
  private hasBegun = false;

  /** The totals are those of the first round. */
  begin({ planner }: Conversion): void {
    if (this.hasBegun) return;
    this.hasBegun = true;
    const flows = openFlowsIn(planner.project);
    this.calls.total = countCalls(flows);
    this.steps.total = countSteps(flows);
  }

  addConverted(migration: Migration, untested: t.Function[]): void {
    const flows = [...flowsOf(migration)];
    this.calls.rewritten += countCalls(flows);
    this.steps.rewritten += countSteps(flows);
    for (const [fn, { risks, kind }] of migration.decisions) {
      if (kind !== 'caller') this.functions.rewritten++;
      this.review.push(...risks.map((risk) => noteOf(fn, titleOf(fn), risk)));
    }
    this.untested.push(
      ...untested
        .filter((fn) => migration.decisions.has(fn))
        .map((fn) => ({ at: markOf(fn), name: titleOf(fn) })),
    );
  }

  addRemoved(fn: t.Function, doubt: Hold | undefined): void {
    this.removed++;
    if (doubt) this.review.push(noteOfHold(fn, doubt));
  }
}
