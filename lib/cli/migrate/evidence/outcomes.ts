// What a function, a step or a call gives its callback.
import * as t from '@babel/types';
import type { Callback } from '../read/callback.js';
import { hasNoResult, isLoop, isTruthTest, runsSideBySide, type Flow, type Step } from '../read/flows.js';
import {
  bare,
  bindingOf,
  callEndingIn,
  findInside,
  firstAfter,
  functionAround,
  isErrorName,
  isNothing,
  lastName,
  noBorder,
  parentOf,
  withTypes,
} from '../read/syntax.js';
import { factsAt, truthOf } from '../read/truth.js';
import { PROMISE } from '../read/values.js';
import { countsOf, isAwaited } from '../read/wrappers.js';
import { isTimer, isTurn, type Calls } from './calls.js';
import type { Demands } from './demands.js';
import { guessFailure } from './guesses.js';
import { isOddError } from './odd-errors.js';
import { repeatAround } from './repeats.js';

// What a function does right after it has called back. That would come before the code that follows an `await`.

/** Its callback may have to be in time for an event, or to use something that is about to end. */
const NOTICEABLE = /^(emit|end|close|destroy|release|commit|rollback|abort|reset|clear|exit)$/;

export function goesOnAfter(call: t.Node): t.Node | undefined {
  const isNoticeable = (node: t.Node): boolean =>
    t.isCallExpression(node)
      ? NOTICEABLE.test(lastName(node.callee) ?? '')
      : t.isAssignmentExpression(node) && t.isMemberExpression(node.left);
  return firstAfter(call, isNoticeable);
}

/** For each thing that a function may do, one place where it does. */
interface Marks {
  resultBesideError?: t.Node | undefined;
  thenable?: t.Node | undefined;
  /** It fails with something that is no Error. */
  oddError?: t.Node | undefined;
  repeats?: t.Node | undefined;
  /** Its first argument is a value. */
  errorless?: t.Node | undefined;
  /** Its number of results is only inferred from those who call it. */
  guessed?: t.Node | undefined;
  /** It calls back inside a context that it has entered. */
  scoped?: t.Node | undefined;
  /** It does more right after it has called back. */
  goesOn?: t.Node | undefined;
  /** It may call back before it returns. */
  atOnce?: t.Node | undefined;
  failsAtOnce?: t.Node | undefined;
  /** It may call back having waited for no more than a turn of the event loop. */
  withoutWork?: t.Node | undefined;
  /** Without a callback, it drops its errors, or it rejects a promise with them. */
  dropsErrors?: t.Node | undefined;
  rejects?: t.Node | undefined;
}

type Haste = 'atOnce' | 'withoutWork';

export interface Outcome {
  /** The numbers of results on success. */
  counts: Set<number>;
  /** A callee whose number of results nothing shows. */
  unknown?: t.Node | undefined;
  marks: Marks;
}

const counting = (...counts: number[]): Outcome => ({ counts: new Set(counts), marks: {} });

function merge(into: Outcome, { counts, unknown, marks }: Outcome): Outcome {
  for (const count of counts) into.counts.add(count);
  into.unknown ??= unknown;
  for (const [name, place] of Object.entries(marks)) into.marks[name as keyof Marks] ??= place;
  return into;
}

/** Whether a lone argument of a callback is plainly a result, as in `callback(n > 1)`. */
export function isValue(given: t.Node): boolean {
  const node = bare(given);
  if (t.isBooleanLiteral(node) || t.isUnaryExpression(node, { operator: '!' })) return true;
  return t.isBinaryExpression(node) && node.operator !== '+';
}

export class Outcomes {
  private readonly known = new Map<t.Function, Outcome>();

  constructor(
    private readonly calls: Calls,
    private readonly demands: Demands,
  ) {}

  of(fn: t.Function): Outcome {
    const earlier = this.known.get(fn);
    if (earlier) return earlier;
    const outcome = counting();
    this.known.set(fn, outcome);
    const wrapper = this.calls.project.pointsTo.wrappers.get(fn);
    if (fn.async) outcome.marks.oddError = this.oddRejectionOf(fn);
    if (wrapper && fn.async) return merge(outcome, counting(...countsOf(wrapper, fn)));
    const callback = this.calls.callbackOf(fn);
    if (!callback)
      return this.calls.stepOf(fn) && !fn.async ? outcome : merge(outcome, { ...counting(), unknown: fn });
    if (callback.isOptional) outcome.marks.dropsErrors = fn;
    outcome.marks.scoped = findInside(
      fn.body,
      (node) => t.isCallExpression(node) && this.calls.entersScope(node),
      noBorder,
    )[0];
    for (const use of callback.uses) merge(outcome, this.atUse(use, fn, callback));
    return outcome;
  }

  /** What an earlier run has converted still fails as it did. */
  private oddRejectionOf({ body }: t.Function): t.Node | undefined {
    const thrown = findInside<t.ThrowStatement>(body, t.isThrowStatement).map(({ argument }) => argument);
    const awaited = findInside<t.CallExpression>(body, (node) => t.isCallExpression(node) && isAwaited(node));
    return (
      thrown.find(this.isOddError) ??
      awaited.map(({ callee }) => this.ofCallee(callee).marks.oddError).find(Boolean)
    );
  }

  ofStep({ node, inline, callee, constants }: Step): Outcome {
    const flow = this.calls.project.flows.get(node);
    if (flow) return this.ofFlow(flow);
    if (constants) return { ...counting(constants.length), marks: { withoutWork: callee } };
    return inline ? this.of(inline) : this.ofCallee(callee);
  }

  ofCall(call: t.CallExpression): Outcome {
    const flow = this.calls.project.flows.get(call);
    if (flow) return this.ofFlow(flow);
    const outcome = this.ofCallee(call.callee);
    if (isTurn(call)) outcome.marks.withoutWork = call;
    if (this.calls.isScope(call)) outcome.marks.scoped = call;
    return outcome;
  }

  ofCallee(callee: t.Node): Outcome {
    const { functions, isOpen } = this.calls.targetsOf(callee);
    const outcome = functions.reduce((all, fn) => merge(all, this.of(fn)), counting());
    if (!outcome.unknown && !isOpen) return outcome;
    const { known, method = '' } = this.calls.knownAs(callee) ?? {};
    if (known?.withoutError?.includes(method)) outcome.marks.errorless = callee;
    if (known?.results && Object.hasOwn(known.results, method))
      return merge(outcome, counting(...known.results[method]));
    if (!outcome.unknown && outcome.counts.size)
      return merge(outcome, { ...counting(), marks: { guessed: callee } });
    const { exact, reads } = this.demands.onCallee(callee);
    const shown = exact.size ? [...exact] : reads ? [reads] : [];
    outcome.marks.guessed = callee;
    return { ...merge(outcome, counting(...shown)), unknown: shown.length ? undefined : callee };
  }

  private ofFlow(flow: Flow): Outcome {
    const steps = flow.steps.map((step) => this.ofStep(step));
    const last = steps.at(-1) ?? { ...counting(), unknown: flow.call };
    const first = (mark: keyof Marks): t.Node | undefined =>
      steps.map(({ marks }) => marks[mark]).find(Boolean);
    const marks: Marks = {
      oddError: first('oddError'),
      scoped: first('scoped'),
      // Later majors throw at the second call.
      repeats: flow.major < 2 ? first('repeats') : undefined,
      [flow.major < 3 ? 'dropsErrors' : 'rejects']: flow.call,
    };
    for (const mark of ['atOnce', 'withoutWork'] as const)
      if (steps.every((step) => step.marks[mark])) marks[mark] = flow.call;
    const firstLate = runsSideBySide(flow) ? -1 : steps.findIndex((step) => !step.marks.atOnce);
    marks.failsAtOnce = steps
      .slice(0, firstLate + 1 || undefined)
      .map((step) => step.marks.failsAtOnce)
      .find(Boolean);
    if (isTruthTest(flow))
      return { ...counting(1), marks: { errorless: flow.call, withoutWork: marks.withoutWork } };
    if (hasNoResult(flow) || (isLoop(flow) && !flow.major)) return { ...counting(0), marks };
    if (isLoop(flow)) return { ...last, counts: new Set([0, ...last.counts]), marks };
    if (flow.family !== 'waterfall' && (flow.family !== 'retry' || flow.major < 2))
      return {
        ...counting(1),
        marks: {
          ...marks,
          resultBesideError: /^(filter|reject|detect|some|every|sortBy|retry)$/.test(flow.family)
            ? undefined
            : flow.call,
        },
      };
    return {
      ...last,
      marks: {
        ...marks,
        resultBesideError: first('resultBesideError'),
        thenable: last.marks.thenable,
        guessed: last.marks.guessed,
      },
    };
  }

  private atUse(use: t.Node, fn: t.Function, callback: Callback): Outcome {
    const call = parentOf(withTypes(use));
    const isCall = t.isCallExpression(call) || t.isOptionalCallExpression(call);
    let outcome: Outcome = { ...counting(), unknown: use };
    if (isCall && bare(call.callee) === use) {
      outcome = this.given(call, call.arguments, fn);
      outcome.marks.atOnce = outcome.marks.withoutWork = call;
      outcome.marks.goesOn = goesOnAfter(call);
    } else if (t.isCallExpression(call) && isTimer(call) && call.arguments[0] === use) {
      outcome = this.given(call, call.arguments.slice(lastName(call.callee) === 'setTimeout' ? 2 : 1), fn);
      if (isTurn(call)) outcome.marks.withoutWork = call;
    } else if (callEndingIn(use)) {
      outcome = merge(counting(), this.ofCall(call as t.CallExpression));
    }
    if (!this.isReached('withoutWork', use, fn)) outcome.marks.withoutWork = undefined;
    if (!this.isReached('atOnce', use, fn) || (t.isCallExpression(call) && isTimer(call)))
      outcome.marks.atOnce = outcome.marks.failsAtOnce = undefined;
    for (let inner = functionAround(use); inner && inner !== fn; inner = functionAround(inner)) {
      const work = callEndingIn(inner);
      for (const mark of ['scoped', 'repeats'] as const)
        outcome.marks[mark] ??= work && this.ofCall(work).marks[mark];
    }
    if (isCall) outcome.marks.repeats ??= repeatAround(call, use, fn, callback, this.calls);
    return outcome;
  }

  /** Whether a node may run before `fn` returns, or before it has waited for real work. */
  private isReached(how: Haste, node: t.Node, fn: t.Function): boolean {
    const inner = functionAround(node)!;
    return inner === fn || (this.follows(how, inner) && this.isReached(how, inner, fn));
  }

  /** Whether a function may run that soon after the code around it. */
  follows(how: Haste, fn: t.Function): boolean {
    const step = this.calls.stepOf(fn);
    if (step) {
      const before = runsSideBySide(step.flow) ? [] : step.flow.steps.slice(0, step.flow.steps.indexOf(step));
      return before.every((each) => this.ofStep(each).marks[how]);
    }
    const work = callEndingIn(fn);
    if (!work || (how === 'withoutWork' && !isTimer(work) && this.calls.mayRepeat(work)))
      return how === 'withoutWork';
    const { marks } = this.ofCall(work);
    return !!(marks[how] ?? marks.failsAtOnce);
  }

  /** What one call of a callback adds. */
  private given(call: t.Node, args: t.Node[], fn: t.Function): Outcome {
    if (args.some((arg) => t.isSpreadElement(arg))) return { ...counting(), unknown: call };
    if (this.calls.isErrorless(fn)) return counting(1);
    const [error, ...results] = args;
    const binding = bindingOf(error);
    const fails =
      !!error && (truthOf(error, factsAt(call, binding)) ?? (this.calls.isTruthy(error, call) || undefined));
    // A lone argument that looks like an error says nothing of how many results a success has.
    const isFailure = fails ?? (!results.length && guessFailure(call, error) === 'likely');
    const outcome = isFailure ? counting() : counting(results.length);
    const { marks } = outcome;
    const passed = t.isLogicalExpression(error) ? bindingOf(error.left) : binding;
    const receiver = passed?.kind === 'param' ? passed.scope.block : undefined;
    const work = receiver && callEndingIn(receiver);
    const inner = work && fails !== false ? this.ofCall(work).marks : {};
    if (args.length === 1 && (isValue(error) || (work && !isErrorName(lastName(error)) && inner.errorless)))
      marks.errorless = call;
    if (t.isNumericLiteral(error) && results.length) marks.errorless = call;
    if (fails !== false) marks.failsAtOnce = work && binding ? inner.failsAtOnce : call;
    if (fails !== false) marks.oddError = this.isOddError(error) ? error : inner.oddError;
    const isOwn = (result: t.Node): boolean =>
      !isNothing(result) &&
      !findInside(
        result,
        (part) =>
          !!receiver && bindingOf(part)?.scope.block === receiver && bindingOf(part)?.kind === 'param',
      ).length;
    if (fails !== false && results.some((result) => !isNothing(result)))
      marks.resultBesideError = results.some(isOwn) ? call : inner.resultBesideError;
    if (!fails) marks.thenable = results.find((result) => this.isThenable(result));
    return outcome;
  }

  isOddError = (node: t.Node): boolean => isOddError(node, this.calls);

  isThenable(node: t.Node): boolean {
    const values = this.calls.project.pointsTo.valuesOf(node);
    return values.some(
      (value) => value === PROMISE || [...(value.members.get('then')?.values ?? [])].some(({ fn }) => fn),
    );
  }
}
