// Rewrites the project round by round, until nothing changes. Each round is planned, checked and, on request, verified.
import * as t from '@babel/types';
import { Problem } from '../problem.js';
import { Evidence } from './evidence/index.js';
import { Promised } from './evidence/promised.js';
import { withoutAdapters } from './finish/adapters.js';
import { nativeFlows } from './finish/flows.js';
import type { Hold, Knowledge } from './finish/holds.js';
import { Cleanup } from './finish/index.js';
import { unwrap } from './finish/wrappers.js';
import { Conversion } from './migration.js';
import { Planner } from './plan/plan.js';
import { Refusal } from './reasons.js';
import { keyOf, type Rewrite } from './rewrite.js';
import { Tally } from './tally.js';
import { TypeCheck } from './type-check.js';
import { Verifier } from './verify.js';
import { Workspace } from './workspace.js';

/** A guard against a fault of ours. Each round takes something away, so a run ends far sooner. */
const MOST_ROUNDS = 40;

export interface Goal {
  isUnsafe: boolean;
  /** Under `--finish`. */
  finishing?: { knowledge: Knowledge; promises: string[] } | undefined;
  verifier?: Verifier | undefined;
}

/** What the last round has found, which changed nothing. */
export interface Rest {
  evidence: Evidence;
  conversion: Conversion;
  callers?: Conversion | undefined;
  held: Map<t.Function, Hold>;
}

export class Rounds {
  readonly tally = new Tally();
  /** What has been tried and given up, by `keyOf`. */
  readonly tried = new Map<string, Refusal>();
  private hasLog = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly goal: Goal,
    private readonly tell: (progress: string) => void,
  ) {}

  async run(): Promise<Rest> {
    for (let round = 1; round < MOST_ROUNDS; round++) {
      this.tell(`planning round ${round}`);
      const rest = await this.next();
      if (rest) return rest;
    }
    throw new Problem(
      `migrate: the rewrites go on after ${MOST_ROUNDS} rounds, which is a fault of ours; nothing was changed`,
    );
  }

  /** Runs the first kind of rewrite that has something to do. */
  private async next(): Promise<Rest | undefined> {
    const { project } = this.workspace;
    const { isUnsafe, finishing, verifier } = this.goal;
    const evidence = new Evidence(project);
    const types = new TypeCheck(project);
    const promised = finishing && new Promised(project, finishing.promises);
    const plan = (isForCallers: boolean): Conversion => {
      const planner = new Planner(evidence, { isUnsafe, promised, isForCallers, tried: this.tried });
      types.ruleOut(planner);
      for (const [fn, refusal] of planner.ruledOut)
        if (refusal.reason === 'types') this.tried.set(keyOf(fn), refusal);
      return new Conversion(planner);
    };

    const conversion = plan(false);
    this.tally.begin(conversion);
    if (conversion.parts.length && types.warning) this.tally.warnings.add(types.warning);
    if (await this.apply(conversion, new Map())) return undefined;
    if (!finishing || !promised) return { evidence, conversion, held: new Map() };

    const callers = plan(true);
    if (await this.apply(callers, new Map())) return undefined;
    const { knowledge } = finishing;
    const log = verifier && !this.hasLog && (await verifier.takeLog());
    if (log) knowledge.seen.add(log, project);
    this.hasLog = true;
    const { edits, held, doubts } = unwrap(evidence, knowledge);
    const all = [...withoutAdapters(evidence, promised), ...nativeFlows(evidence, knowledge.seen), ...edits];
    const cleanup = new Cleanup(
      project,
      all.filter(({ part }) => !this.tried.size || !this.tried.has(keyOf(part))),
    );
    const kept = types.heldIn(cleanup);
    const hasChanged = await this.apply(cleanup, kept);
    for (const part of cleanup.parts)
      if (t.isFunction(part) && !kept.has(part)) this.tally.addRemoved(part, doubts.get(part));
    return hasChanged ? undefined : { evidence, conversion, callers, held };
  }

  /** Tells whether anything has changed. */
  private async apply(rewrite: Rewrite, held: Map<t.Node, Refusal>): Promise<boolean> {
    const untested =
      rewrite.parts.length > held.size ? await this.goal.verifier?.verify(rewrite, held) : undefined;
    for (const [part, refusal] of held) this.tried.set(keyOf(part), refusal);
    const texts = await this.workspace.format(rewrite.textsWithout(held));
    if (rewrite instanceof Conversion) this.tally.addConverted(rewrite.migration, untested ?? []);
    if (texts.size) this.workspace.advance(texts);
    return texts.size > 0;
  }
}
