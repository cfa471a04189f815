// The second stage: which functions are converted, in what form, and how each reaches its callees.
import * as t from '@babel/types';
import type { File, Project } from '../read/project.js';
import { isTypeScript } from '../read/source.js';
import { functionAround, lastName } from '../read/syntax.js';
import { adapterFor, shareWithinFunction, type Adapter } from './adapters.js';
import { argumentCount, channelOf, findAnswers, type Channel } from './answers.js';
import { balanceOf, overBudget, type Balance } from './budget.js';
import { checkCallers } from './callers.js';
import type { Call } from './code.js';
import type { Decision } from './decision.js';
import type { Knowledge } from './draft.js';
import { Evidence, isTest, lastParameterOf } from './evidence.js';
import { needsExact } from './exact.js';
import type { Facts } from './facts.js';
import { checkForm, isModule, type Form } from './forms.js';
import { convert, type Conversion } from './function.js';
import { guardOf } from './guards.js';
import { callersOf, findNeeds } from './needs.js';
import { attempt, Refusal, refuse } from './reasons.js';
import { misreadsRelease } from './release.js';

export interface Plan {
  decisions: Map<t.Function, Decision>;
  left: Map<t.Function, Refusal>;
}

export interface Fault {
  file: File;
  line: number;
  error: unknown;
}

export class Planner {
  /** Our own failures. Their files are left alone. */
  readonly faults = new Map<File, Fault>();
  private readonly conversions = new Map<t.Function, Conversion>();
  private readonly refusals = new Map<t.Function, Refusal>();
  private readonly balance: Balance;
  private readonly knowledge: Knowledge;
  private readonly needs: Facts<Channel>;

  constructor(readonly project: Project) {
    const evidence = new Evidence(project);
    this.balance = balanceOf(project);
    const answers = findAnswers(project, evidence);
    this.needs = findNeeds(project, evidence, answers);
    this.knowledge = { project, evidence, gives: answers.gives, needs: this.needs.spread() };
    for (const file of project.files.values()) if (file.isChosen) this.addFile(file);
  }

  private addFile(file: File): void {
    const { evidence, project } = this.knowledge;
    const [canLoad, isExact] = [isModule(file.source), needsExact(project, file)];
    const absorbed = new Set<t.Node>();
    for (const fn of file.source.functions) {
      if (
        absorbed.has(fn) ||
        project.steps.has(fn) ||
        guardOf(fn) ||
        !evidence.isCallback(lastParameterOf(fn))
      )
        continue;
      try {
        const outcome = canLoad ? convert(this.knowledge, file, fn) : new Refusal('script');
        if (outcome instanceof Refusal) this.refusals.set(fn, outcome);
        else if (outcome.draft.awaitsLibrary && isExact) this.refusals.set(fn, new Refusal('exact'));
        else if (misreadsRelease(outcome.draft)) this.refusals.set(fn, new Refusal('release'));
        // One that waits for nothing has no use for `await`.
        else if (outcome.draft.calls.length + outcome.draft.flows.length) {
          this.conversions.set(fn, outcome);
          for (const inner of outcome.draft.absorbed) absorbed.add(inner);
        }
      } catch (error) {
        this.faults.set(file, { file, line: fn.loc!.start.line, error });
      }
    }
  }

  /** Leaves out what cannot be converted beside the rest, until nothing changes. `held` must stay as it is. */
  plan(held: ReadonlySet<t.Function> = new Set()): Plan {
    const left = new Map(this.refusals);
    const chosen = new Map(this.conversions);
    for (const [fn, { draft }] of chosen) {
      if (!held.has(fn) && !this.faults.has(draft.file)) continue;
      chosen.delete(fn);
      left.set(fn, new Refusal(held.has(fn) ? 'takenBack' : 'ours'));
    }
    for (let isTrimmed = false; ;) {
      const round = new Round(this.knowledge, chosen, this.needs);
      const decisions = new Map<t.Function, Decision>();
      for (const [fn, conversion] of chosen) {
        const outcome = attempt(() => round.decide(conversion));
        if (outcome instanceof Refusal) left.set(fn, outcome);
        else decisions.set(fn, outcome);
      }
      const isSettled = decisions.size === chosen.size;
      for (const { draft } of isSettled ? overBudget([...decisions.values()], this.balance, isTrimmed) : []) {
        isTrimmed = true;
        decisions.delete(draft.fn);
        left.set(draft.fn, new Refusal('adapters'));
      }
      if (decisions.size === chosen.size) return { decisions, left };
      for (const fn of chosen.keys()) if (!decisions.has(fn)) chosen.delete(fn);
    }
  }
}

/** What follows if just the chosen functions are converted. */
class Round {
  private readonly project: Project;
  private readonly awaited = new Set<Channel>();
  private readonly needs: (channel: Channel) => number;

  constructor(
    private readonly knowledge: Knowledge,
    private readonly chosen: Map<t.Function, Conversion>,
    needs: Facts<Channel>,
  ) {
    this.project = knowledge.project;
    for (const { draft } of chosen.values()) {
      for (const { node } of draft.calls) this.awaited.add(node);
      for (const { call, steps } of draft.flows)
        for (const each of [call, ...steps.map(channelOf)]) this.awaited.add(each);
    }
    this.needs = needs.spread((channel) => this.awaited.has(channel));
  }

  private isInConverted = (node: t.Node): boolean => {
    const fn = functionAround(node);
    return !!fn && (this.chosen.has(fn) || this.isInConverted(fn));
  };

  /** Whether all that a call may reach returns a promise. */
  private isDirect(node: t.Node): boolean {
    const { trace } = this.project;
    const invocation = trace.invocations.get(node)!;
    const { callee, args, step } = invocation;
    if (t.isMemberExpression(callee)) {
      if (trace.replaced.has(lastName(callee)!)) return false;
      if (trace.valuesOf(callee.object).some((holder) => holder.isPatched)) return false;
    }
    // A nodeified function would take a function in last place for its callback.
    const last = step ? args.at(-1) : args.at(-2);
    if (last && trace.valuesOf(last).some((value) => value.fn)) return false;
    return trace.valuesOf(callee).every(({ fn, nodeifiedResults }) => {
      if (!fn) return nodeifiedResults !== undefined;
      const draft = this.chosen.get(fn.node)?.draft;
      return !!draft && !draft.isHandler && argumentCount(invocation, fn.node) === fn.node.params.length;
    });
  }

  /** Whether every caller is known, and awaits it. */
  private losesCallback({ draft: { fn, file } }: Conversion): boolean {
    const { trace, modules, isWhole } = this.project;
    const { exposure, isAdapted, isMember } = trace.functions.get(fn)!;
    if (exposure || isAdapted || (isMember && !(isWhole && modules.packageOf(file.source.path)?.private)))
      return false;
    const callers = callersOf(this.knowledge, fn);
    const isStray = ({ callee }: (typeof callers)[number]): boolean =>
      isMember && trace.strayCalls.has(lastName(callee)!);
    return (
      !!callers.length &&
      callers.every((each) => this.awaited.has(each.node) && this.isDirect(each.node) && !isStray(each))
    );
  }

  private formOf(conversion: Conversion): Form {
    const { fn, isHandler } = conversion.draft;
    if (isTest(fn)) return 'async';
    checkCallers(conversion, this.needs(lastParameterOf(fn)!), (node) => this.awaited.has(node));
    if (isHandler) return 'handler';
    if (this.losesCallback(conversion)) return 'async';
    return conversion.hasResult ? 'nodeify' : 'nodeifyVoid';
  }

  /** Without a flow to get rid of, a function must gain more than it costs in adapters and lines. */
  private checkWorth({ draft, adapters, form }: Decision): void {
    const { fn, flows, calls, absorbed } = draft;
    if (flows.length) return;
    const costly = [...adapters].find(([, { shared }]) => !shared);
    const awaiting = callersOf(this.knowledge, fn).filter(({ node }) => this.awaited.has(node)).length;
    if (costly && awaiting <= adapters.size) refuse('adapters', costly[0].node);
    if (form === 'handler' && absorbed.length < 2) refuse('skipped');
    if (!absorbed.length && adapters.size === calls.length && !awaiting) refuse('adapters', calls[0].node);
  }

  decide(conversion: Conversion): Decision {
    const { draft } = conversion;
    const { trace } = this.project;
    const form = this.formOf(conversion);
    checkForm(draft, form);
    const adapters = new Map<Call, Adapter>();
    const callees: t.Function[] = [];
    for (const call of draft.calls) {
      const targets = trace.valuesOf(call.callee).map((value) => value.fn?.node);
      if (this.isDirect(call.node)) callees.push(...targets.filter((fn) => !!fn));
      else if (isTypeScript(draft.file.source.path) && !targets.every(hasPlainType))
        refuse('types', call.node);
      else adapters.set(call, adapterFor(draft, call, this.isInConverted));
    }
    shareWithinFunction(conversion, adapters);
    const decision = { ...conversion, form, adapters, callees };
    this.checkWorth(decision);
    return decision;
  }
}

/** The type of an adapter follows one signature, without type parameters or optional ones before the callback. */
function hasPlainType(fn: t.Function | undefined): boolean {
  const isTyped = (parameter: t.Node): boolean =>
    t.isIdentifier(parameter) && !!parameter.typeAnnotation && !parameter.optional;
  return !!fn && !fn.typeParameters && fn.params.every(isTyped);
}
