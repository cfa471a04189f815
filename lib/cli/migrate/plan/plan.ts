// The third stage: which functions are converted, and how each is called.
import * as t from '@babel/types';
import { Evidence } from '../evidence/index.js';
import type { Call } from '../lower/nodes.js';
import { allStatements } from '../lower/walk.js';
import type { File, Project } from '../read/project.js';
import { sourceOf } from '../read/source.js';
import { parentOf, variableOf } from '../read/syntax.js';
import { isStopgap } from '../read/wrappers.js';
import { attempt, Refusal, type Reason } from '../reasons.js';
import { candidateOf, onlyForwards } from './candidate.js';
import type { Candidate, Decision, Wrapper } from './decision.js';
import { DirectCalls, type Awaitable } from './direct.js';
import { awaitifying, canBeWrapped, isInside, nodeifying } from './forms.js';

export interface Plan {
  decisions: Map<t.Function, Decision>;
  left: Map<t.Function, Refusal>;
  /** The functions that stay as they are, inside `awaitify`. */
  adapted: Map<t.Function, Wrapper>;
}

export interface Fault {
  file: File;
  line: number;
  error: unknown;
}

/** The calls whose result nobody takes, so that its shape does not matter. */
const unheardIn = ({ body }: Candidate): Call[] =>
  allStatements(body, true).flatMap((each) =>
    each.kind === 'expression' && each.value.kind === 'await' && each.value.value.kind === 'call'
      ? [each.value.value]
      : [],
  );

export class Planner {
  readonly faults = new Map<File, Fault>();
  /** The functions that are left whatever the plan, because they were tried. */
  readonly ruledOut = new Map<t.Function, Reason>();
  /** Those that do without an annotation of their result, because it did not compile. */
  readonly inferring = new Set<t.Function>();
  private readonly evidence: Evidence;
  private readonly direct: DirectCalls;
  private readonly candidates = new Map<t.Function, Candidate | Refusal>();
  private readonly wrappers = new Map<t.Function, Wrapper | undefined>();
  private readonly unheard = new Set<Call>();

  constructor(
    readonly project: Project,
    readonly isUnsafe = false,
  ) {
    const evidence = (this.evidence = new Evidence(project));
    this.direct = new DirectCalls(evidence);
    for (const file of project.files.values()) {
      const moved = new Set<t.Node>();
      for (const fn of file.isChosen ? file.source.functions : []) {
        if (
          fn.async ||
          moved.has(fn) ||
          evidence.calls.stepOf(fn) ||
          !evidence.calls.callbackOf(fn) ||
          (project.trace.wrappers.has(fn) && !isStopgap(project.trace.wrappers.get(fn)!, fn))
        )
          continue;
        try {
          const candidate = attempt(() => candidateOf(fn, file, evidence));
          this.candidates.set(fn, candidate);
          if (candidate instanceof Refusal) continue;
          for (const inner of candidate.draft.variables.moved) moved.add(inner);
          for (const call of unheardIn(candidate)) this.unheard.add(call);
        } catch (error) {
          this.faults.set(file, { file, line: fn.loc!.start.line, error });
        }
      }
    }
  }

  /** `held` are the functions that `--verify` keeps as they are, each with its reason. */
  plan(held: Plan['left'] = new Map(), isUnsafe = this.isUnsafe): Plan {
    const left = new Map<t.Function, Refusal>();
    const chosen = new Map<t.Function, Candidate>();
    for (const [fn, candidate] of this.candidates) {
      const reason = this.faults.has(this.fileOf(fn)) ? 'ours' : this.ruledOut.get(fn);
      const refusal =
        candidate instanceof Refusal
          ? candidate
          : reason
            ? new Refusal(reason)
            : (held.get(fn) ?? (isUnsafe ? undefined : candidate.risks[0]));
      if (refusal) left.set(fn, refusal);
      else chosen.set(fn, candidate as Candidate);
    }
    for (let size = -1; size !== chosen.size;) {
      size = chosen.size;
      const bare = this.withoutWrapper(chosen);
      for (const [fn, candidate] of chosen) {
        const isStuck =
          candidate.kind === 'function' &&
          !bare.has(fn) &&
          !canBeWrapped(
            fn,
            isInside(fn, (outer) => chosen.has(outer)),
          );
        const gainsLittle = onlyForwards(candidate) && !this.reachesConverted(candidate.calls[0], chosen);
        if (!isStuck && !gainsLittle) continue;
        chosen.delete(fn);
        left.set(fn, isStuck ? new Refusal('scope') : new Refusal('littleGain', candidate.calls[0].node));
      }
    }
    return { ...this.decide(chosen, left), left };
  }

  private fileOf = (node: t.Node): File => this.project.files.get(sourceOf(node))!;

  private wrapperOf(fn: t.Function, candidate: Candidate): Wrapper | undefined {
    if (!this.wrappers.has(fn))
      this.wrappers.set(fn, candidate.kind === 'function' ? nodeifying(candidate) : undefined);
    return this.wrappers.get(fn);
  }

  /** How a function can be awaited, now or after an earlier run. */
  private awaitable(fn: t.Function, chosen: Map<t.Function, Candidate>): Awaitable | undefined {
    const wrapper = chosen.has(fn)
      ? this.wrapperOf(fn, chosen.get(fn)!)
      : this.project.trace.wrappers.get(fn);
    return wrapper && { options: wrapper.options, length: fn.params.length - Number(!fn.async) };
  }

  /** Whether every function that a call may reach returns a promise, be it through `adapt`. */
  private reaches(
    call: Call,
    chosen: Map<t.Function, Candidate>,
    adapt?: (fn: t.Function) => Awaitable | undefined,
  ): boolean {
    const fits = (fn: t.Function): boolean => {
      const awaitable = this.awaitable(fn, chosen) ?? (chosen.has(fn) ? undefined : adapt?.(fn));
      return !!awaitable && this.direct.fits(call, awaitable, !this.unheard.has(call));
    };
    return !!this.direct.targetsOf(call)?.every(fits);
  }

  private reachesConverted(call: Call, chosen: Map<t.Function, Candidate>): boolean {
    return (
      this.reaches(call, chosen) && this.direct.targetsOf(call)!.every((fn) => fn.async || chosen.has(fn))
    );
  }

  /** The functions that never leave their file, and that only converted code calls. */
  private withoutWrapper(chosen: Map<t.Function, Candidate>): Set<t.Function> {
    const awaited = new Set<t.Node>();
    for (const { calls, libraryCalls } of chosen.values()) {
      for (const call of calls)
        if (t.isIdentifier(call.callee) && this.reaches(call, chosen)) awaited.add(call.callee);
      for (const { flow } of libraryCalls) {
        const [step] = flow.steps;
        const { counts, marks } = step ? this.evidence.answers.ofStep(step) : { counts: [2], marks: {} };
        const [target] = step ? this.evidence.calls.targetsOf(step.callee).functions : [];
        const isPlain =
          Math.max(...counts) < 2 && !marks.oddError && target?.params.length === flow.stepArguments + 1;
        if (step?.node === flow.holder && isPlain) awaited.add(step.node);
      }
    }
    const isLocal = (fn: t.Function): boolean => {
      const variable = variableOf(fn);
      const hasOwnName = t.isFunctionExpression(fn) && !canBeWrapped(fn, true);
      return (
        !hasOwnName &&
        !!variable?.constant &&
        variable.referenced &&
        variable.referencePaths.every(({ node }) => awaited.has(node)) &&
        !t.isExportDeclaration(parentOf(fn))
      );
    };
    return new Set([...chosen.keys()].filter(isLocal));
  }

  private decide(chosen: Map<t.Function, Candidate>, left: Plan['left']): Omit<Plan, 'left'> {
    const bare = this.withoutWrapper(chosen);
    const offers = new Map<t.Function, Wrapper | undefined>();
    const adapt = (fn: t.Function): Awaitable | undefined => {
      const mayChange = left.has(fn) && !/^(optedOut|takenBack|types|ours)$/.test(left.get(fn)!.reason);
      if (!offers.has(fn)) offers.set(fn, mayChange ? awaitifying(fn, this.evidence) : undefined);
      return offers.get(fn) && { options: offers.get(fn)!.options, length: fn.params.length - 1 };
    };
    const [decisions, adapted]: [Plan['decisions'], Plan['adapted']] = [new Map(), new Map()];
    for (const [fn, candidate] of chosen) {
      const direct = new Set(candidate.calls.filter((call) => this.reaches(call, chosen, adapt)));
      const targets = [...direct].flatMap((call) => this.direct.targetsOf(call)!);
      for (const target of targets) if (offers.get(target)) adapted.set(target, offers.get(target)!);
      const wrapper = bare.has(fn) ? undefined : this.wrapperOf(fn, candidate);
      decisions.set(fn, {
        ...candidate,
        wrapper,
        direct,
        callees: targets.filter((target) => chosen.has(target)),
      });
    }
    return { decisions, adapted };
  }
}
