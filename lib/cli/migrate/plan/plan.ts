// The third stage: which functions are converted, and how each is called.
import * as t from '@babel/types';
import { Evidence } from '../evidence/index.js';
import { Promised } from '../evidence/promised.js';
import type { Call } from '../lower/nodes.js';
import { allStatements } from '../lower/walk.js';
import { isOptedIn } from '../read/directives.js';
import { lineOf } from '../read/position.js';
import type { File, Project } from '../read/project.js';
import { functionAround, parentOf, variableOf } from '../read/syntax.js';
import { isStopgap } from '../read/wrappers.js';
import { attempt, Refusal, refuse } from '../reasons.js';
import { keyOf } from '../rewrite.js';
import { callersIn } from './callers.js';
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
const unusedIn = ({ body }: Candidate): Call[] =>
  allStatements(body, true).flatMap((each) =>
    each.kind === 'expression' && each.value.kind === 'await' && each.value.value.kind === 'call'
      ? [each.value.value]
      : [],
  );

export interface Settings {
  isUnsafe?: boolean | undefined;
  /** Under `--finish`: what is known to return promises outside the project. */
  promised?: Promised | undefined;
  /** Whether to plan the callers that have no callback of their own, in place of the functions. */
  isForCallers?: boolean;
  /** What an earlier round has tried and given up, by `keyOf`. */
  tried?: Map<string, Refusal> | undefined;
}

export class Planner {
  readonly faults = new Map<File, Fault>();
  /** The functions that are left whatever the plan, because they were tried. */
  readonly ruledOut = new Map<t.Function, Refusal>();
  /** Those that do without an annotation of their result, because it did not compile. */
  readonly inferring = new Set<t.Function>();
  /** A converted test that is made to fail, to see that its runner notices. */
  failing: t.Node | undefined;
  readonly project: Project;
  readonly isUnsafe: boolean;
  private readonly isFinishing: boolean;
  private readonly tried: Settings['tried'];
  private readonly direct: DirectCalls;
  private readonly candidates = new Map<t.Function, Candidate | Refusal>();
  private readonly wrappers = new Map<t.Function, Wrapper | undefined>();
  private readonly unused = new Set<Call>();
  /** The line of the function that is being read, for the report of a fault. */
  private line = 1;

  constructor(
    private readonly evidence: Evidence,
    { isUnsafe = false, promised, isForCallers, tried }: Settings = {},
  ) {
    this.tried = tried;
    this.project = evidence.project;
    this.isUnsafe = isUnsafe;
    this.isFinishing = !!promised;
    this.direct = new DirectCalls(evidence, this.isFinishing);
    for (const file of [...this.project.files.values()].filter(({ isChosen }) => isChosen)) {
      try {
        if (!promised || !isForCallers) this.addFunctions(file);
        else
          for (const [fn, candidate] of callersIn(file, evidence, promised, isUnsafe))
            this.add(fn, candidate);
      } catch (error) {
        this.faults.set(file, { file, line: this.line, error });
      }
    }
  }

  private add(fn: t.Function, candidate: Candidate | Refusal): void {
    const earlier = this.tried?.size && this.tried.get(keyOf(fn));
    if (earlier) this.ruledOut.set(fn, earlier);
    this.candidates.set(fn, candidate);
    if (!(candidate instanceof Refusal)) for (const call of unusedIn(candidate)) this.unused.add(call);
  }

  private addFunctions(file: File): void {
    const { calls, project } = this.evidence;
    const moved = new Set<t.Node>();
    for (const fn of file.source.functions) {
      const wrapping = project.pointsTo.wrappers.get(fn);
      const isDone = fn.async || (!!wrapping && !isStopgap(wrapping, fn));
      if (isDone || moved.has(fn) || calls.stepOf(fn) || !calls.callbackOf(fn)) continue;
      this.line = lineOf(fn);
      const candidate = attempt(() => {
        this.checkPlace(fn, file);
        return candidateOf(fn, file, this.evidence, this.isFinishing);
      });
      this.add(fn, candidate);
      if (!(candidate instanceof Refusal))
        for (const inner of candidate.draft.variables.moved) moved.add(inner);
    }
  }

  private checkPlace(fn: t.Function, { source }: File): void {
    if (source.mayBeCalledEarly && t.isFunctionDeclaration(fn) && !functionAround(fn)) refuse('scope');
    // In TypeScript an override would have to take on the second signature too.
    if (source.isTyped && t.isClassMethod(fn) && this.direct.namesakesOf(fn).length > 1) refuse('scope');
  }

  /** `held` are the functions that `--verify` keeps as they are, each with its reason. */
  plan(held = new Map<t.Node, Refusal>(), isUnsafe = this.isUnsafe): Plan {
    const left = new Map<t.Function, Refusal>();
    const chosen = new Map<t.Function, Candidate>();
    for (const [fn, candidate] of this.candidates) {
      if (candidate instanceof Refusal) {
        left.set(fn, candidate);
        continue;
      }
      const tried = this.faults.has(this.project.fileOf(fn)) ? new Refusal('ours') : this.ruledOut.get(fn);
      const [risk] = isUnsafe || isOptedIn(candidate.draft.root) ? [] : candidate.risks;
      const refusal = tried ?? held.get(fn) ?? risk;
      if (refusal) left.set(fn, refusal);
      else chosen.set(fn, candidate);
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
        const gainsLittle =
          !this.isFinishing && onlyForwards(candidate) && !this.reachesConverted(candidate.calls[0], chosen);
        if (!isStuck && !gainsLittle) continue;
        chosen.delete(fn);
        left.set(fn, isStuck ? new Refusal('scope') : new Refusal('littleGain', candidate.calls[0].node));
      }
    }
    return { ...this.decide(chosen, left), left };
  }

  private wrapperOf(fn: t.Function, candidate: Candidate): Wrapper | undefined {
    if (!this.wrappers.has(fn))
      this.wrappers.set(fn, candidate.kind === 'function' ? nodeifying(candidate) : undefined);
    return this.wrappers.get(fn);
  }

  /** How a function can be awaited, now or after an earlier run. */
  private awaitable(fn: t.Function, chosen: Map<t.Function, Candidate>): Awaitable | undefined {
    const candidate = chosen.get(fn);
    const wrapper = candidate ? this.wrapperOf(fn, candidate) : this.project.pointsTo.wrappers.get(fn);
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
      return !!awaitable && this.direct.fits(call, awaitable, !this.unused.has(call));
    };
    return !!this.direct.targetsOf(call)?.every(fits);
  }

  private reachesConverted(call: Call, chosen: Map<t.Function, Candidate>): boolean {
    return (
      this.reaches(call, chosen) && !!this.direct.targetsOf(call)?.every((fn) => fn.async || chosen.has(fn))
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
        const { counts, marks } = step ? this.evidence.outcomes.ofStep(step) : { counts: [2], marks: {} };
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
        !this.project.pointsTo.rewired.has(variable.identifier.name) &&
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
      const reason = left.get(fn)?.reason;
      const mayChange = !!reason && !/^(optedOut|reverted|types|ours|dropped|host|context)$/.test(reason);
      if (!offers.has(fn)) offers.set(fn, mayChange ? awaitifying(fn, this.evidence) : undefined);
      const offer = offers.get(fn);
      return offer && { options: offer.options, length: fn.params.length - 1 };
    };
    const [decisions, adapted]: [Plan['decisions'], Plan['adapted']] = [new Map(), new Map()];
    for (const [fn, candidate] of chosen) {
      const direct = new Set(candidate.calls.filter((call) => this.reaches(call, chosen, adapt)));
      const targets = [...direct].flatMap((call) => this.direct.targetsOf(call) ?? []);
      for (const target of targets) {
        const offer = offers.get(target);
        if (offer) adapted.set(target, offer);
      }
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
