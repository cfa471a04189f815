// What the callers of a function do with its callback, through any number of functions that hand it on.
import * as t from '@babel/types';
import { hasNoResult, stopsOthers, unbound, type Step } from '../read/flows.js';
import type { Invocation } from '../read/points-to.js';
import { sourceOf } from '../read/source.js';
import {
  around,
  bare,
  bindingOf,
  callOf,
  findInside,
  functionAround,
  hasOwnThis,
  isGlobal,
  isInline,
  isNothing,
  lastName,
  lastTwoNames,
  parentOf,
  usesOf,
  usesThis,
  type Maybe,
} from '../read/syntax.js';
import { factsAt, truthOf } from '../read/truth.js';
import { holderOf } from '../read/wrappers.js';
import type { Calls } from './calls.js';

/** For each thing that a caller may do, one place where it does. */
interface Marks {
  /** It reads a result where it knows of an error, or together with one. */
  readsBesideError?: t.Node | undefined;
  /** It reads a result without having ruled an error out. */
  readsUnguarded?: t.Node | undefined;
  /** It only prints one together with the error. */
  printsBesideError?: t.Node | undefined;
  /** It takes any number of results. */
  readsAll?: t.Node | undefined;
  ignoresError?: t.Node | undefined;
  expectsUndefined?: t.Node | undefined;
  usesThis?: t.Node | undefined;
  omitsCallback?: t.Node | undefined;
  /** It starts nothing more if the call fails before it returns, or lets that error win over a later one. */
  needsQuickFailure?: t.Node | undefined;
}

export interface Demand {
  /** The numbers of results that steps of a waterfall count on. */
  exact: Set<number>;
  /** The most results that a callback declares. */
  reads: number;
  marks: Marks;
}

const nothing = (): Demand => ({ exact: new Set(), reads: 0, marks: {} });

function merge(into: Demand, { exact, reads, marks }: Demand): Demand {
  for (const count of exact) into.exact.add(count);
  into.reads = Math.max(into.reads, reads);
  for (const [name, place] of Object.entries(marks)) into.marks[name as keyof Marks] ??= place;
  return into;
}

export class Demands {
  private readonly ofFunctions = new Map<t.Function, Demand>();
  private readonly ofReceivers = new Map<t.Function, Demand>();
  private byCallee: Map<string, Demand> | undefined;

  constructor(private readonly calls: Calls) {}

  of(fn: t.Function): Demand {
    const earlier = this.ofFunctions.get(fn);
    if (earlier) return earlier;
    const demand = nothing();
    this.ofFunctions.set(fn, demand);
    const step = this.calls.stepOf(fn);
    if (step) return merge(demand, this.onStep(step));
    const { pointsTo } = this.calls.project;
    for (const caller of this.calls.possibleCallersOf(fn)) merge(demand, this.at(caller, fn));
    // A call that could not be followed may reach any member of its name. That is enough to settle a count.
    for (const stray of demand.exact.size ? [] : (pointsTo.strayCalls.get(memberNameOf(fn) ?? '') ?? []))
      if (stray.step || (!stray.adaptation && stray.args.length === fn.params.length))
        merge(demand, { ...this.at(stray), marks: {} });
    return demand;
  }

  /** What all calls that are written with the same callee count on. */
  onCallee(callee: t.Node): Demand {
    if (!this.byCallee) {
      this.byCallee = new Map();
      for (const invocation of this.calls.project.pointsTo.invocations.values()) {
        const last = invocation.args.at(-1);
        if (!invocation.step && !isInline(last) && !this.isStepsCallback(last)) continue;
        const key = lastTwoNames(invocation.callee);
        this.byCallee.set(key, merge(this.byCallee.get(key) ?? nothing(), this.at(invocation)));
      }
    }
    return this.byCallee.get(lastTwoNames(callee)) ?? nothing();
  }

  private isStepsCallback(node: Maybe): boolean {
    const owner = bindingOf(node)?.scope.block;
    return !!owner && !!this.calls.stepOf(owner);
  }

  private at({ node, args, step, isSpread }: Invocation, fn?: t.Function): Demand {
    if (step) return this.onStep(step);
    if (isSpread) return args.length ? this.onCallback(args[args.length - 1]) : nothing();
    const given = args[Math.min(args.length, fn?.params.length ?? Infinity) - 1];
    const isShort = !!fn && args.length < fn.params.length && !isInline(given) && !this.calls.ownerOf(given);
    return isShort || isNothing(given)
      ? { ...nothing(), marks: { omitsCallback: node } }
      : this.onCallback(given);
  }

  private onCallback(given: t.Node): Demand {
    const owner = this.calls.ownerOf(bare(given));
    if (owner) return this.of(owner);
    const { fn, self } = unbound(given);
    const receivers = isInline(fn) ? [fn] : this.calls.targetsOf(fn).functions;
    const demand = receivers.reduce((all, receiver) => merge(all, this.ofReceiver(receiver)), nothing());
    if (self) demand.marks.usesThis = undefined;
    return demand;
  }

  /** How many results a step of a waterfall takes, if that can be seen. */
  inputsOf({ node, inline, callee, fixed }: Step): number | undefined {
    if (this.calls.project.flows.has(node)) return 0;
    if (inline) return inline.params.length - Number(!!this.calls.callbackOf(inline));
    const { functions, isOpen } = this.calls.targetsOf(callee);
    const { wrappers } = this.calls.project.pointsTo;
    const counts = new Set(
      functions.map((fn) => fn.params.length - fixed.length - Number(!fn.async || !wrappers.has(fn))),
    );
    const mayShift = functions.some(
      (fn) => this.calls.callbackOf(fn)?.shift || this.calls.callbackOf(fn)?.oddUse,
    );
    return counts.size === 1 && !isOpen && !mayShift && [...counts][0] >= 0 ? [...counts][0] : undefined;
  }

  private onStep(step: Step): Demand {
    const { flow } = step;
    const outer = this.calls.project.steps.get(flow.call);
    const final = flow.final ? this.onCallback(flow.final) : outer ? this.onStep(outer) : nothing();
    if (flow.family !== 'waterfall')
      return {
        ...nothing(),
        reads: Number(!hasNoResult(flow) && final.reads > 0),
        marks: {
          ignoresError: final.marks.ignoresError,
          readsBesideError: hasNoResult(flow) ? undefined : final.marks.readsBesideError,
          printsBesideError: hasNoResult(flow) ? undefined : final.marks.printsBesideError,
          needsQuickFailure: stopsOthers(step) || this.calls.hasQuickRival(step) ? step.node : undefined,
        },
      };
    const next = flow.steps[flow.steps.indexOf(step) + 1];
    if (!next) return final;
    const inputs = this.inputsOf(next);
    const counts = inputs !== undefined && (!next.inline || !!this.calls.callbackOf(next.inline));
    const { readsBesideError, printsBesideError, ignoresError } = final.marks;
    return {
      exact: new Set(counts ? [inputs] : []),
      reads: inputs ?? 0,
      marks: { readsBesideError, printsBesideError, ignoresError },
    };
  }

  private ofReceiver(fn: t.Function): Demand {
    const earlier = this.ofReceivers.get(fn);
    if (earlier) return earlier;
    const [first, ...results] = fn.params;
    const error = bindingOf(first);
    const marks: Marks = {};
    const demand = { exact: new Set<number>(), reads: results.length, marks };
    this.ofReceivers.set(fn, demand);
    if (!error?.referenced && !t.isRestElement(first)) marks.ignoresError = fn;
    if (t.isRestElement(fn.params.at(-1)) || readsArguments(fn)) marks.readsAll = fn;
    if (hasOwnThis(fn) && usesThis(fn)) marks.usesThis = fn;
    marks.expectsUndefined = usesOf(first).find(isComparedWithUndefined);
    for (const use of results.flatMap(usesOf)) {
      const hasFailed = error && truthOf(first, factsAt(use, error));
      if (hasFailed === false) continue;
      const call = around(use, (outer): outer is t.Node => t.isCallExpression(outer) || t.isStatement(outer));
      const args = t.isCallExpression(call) ? call.arguments : [];
      const next =
        error && bindingOf(args[0]) === error ? this.receiverOf(call as t.CallExpression) : undefined;
      if (next)
        merge(demand, {
          ...nothing(),
          marks: {
            printsBesideError: next.marks.printsBesideError,
            readsBesideError: next.marks.readsBesideError,
            readsUnguarded: next.marks.readsUnguarded,
          },
        });
      else if (
        t.isCallExpression(call) &&
        /^console\./.test(lastTwoNames(call.callee)) &&
        args.includes(use as t.Expression) &&
        !hasFailed &&
        args.some((arg) => error && bindingOf(arg) === error)
      )
        marks.printsBesideError ??= use;
      else if (hasFailed || args.some((arg) => error && bindingOf(arg) === error))
        marks.readsBesideError ??= use;
      else marks.readsUnguarded ??= use;
    }
    return demand;
  }

  /** Who gets the error and the results of a call that only hands them on. */
  private receiverOf({ callee }: t.CallExpression): Demand | undefined {
    return this.calls.ownerOf(callee) || this.calls.targetsOf(callee).functions.length
      ? this.onCallback(callee)
      : undefined;
  }
}

function readsArguments(fn: t.Function): boolean {
  const isRead = (node: t.Node): boolean =>
    isGlobal(node, /^arguments$/) && lastName(parentOf(node)) !== 'length';
  return hasOwnThis(fn) && findInside(fn.body, isRead, hasOwnThis).length > 0;
}

function isComparedWithUndefined(use: t.Node): boolean {
  const parent = parentOf(use);
  if (t.isUnaryExpression(parent, { operator: 'typeof' }))
    return /undefined/.test(sourceOf(use).slice(parentOf(parent)));
  if (t.isBinaryExpression(parent))
    return (
      parent.operator.length === 3 &&
      [parent.left, parent.right].some((side) => lastName(side) === 'undefined')
    );
  const statement = t.isCallExpression(parent) && !callOf(use) && around(use, t.isStatement);
  return (
    !!statement &&
    functionAround(statement) === functionAround(use) &&
    t.isExpressionStatement(statement) &&
    /^(assert\.(isUndefined|strictEqual\(\w+, undefined)|expect\(\w+\)\.\S*[uU]ndefined)/.test(
      sourceOf(use).slice(statement).slice(0, 80),
    )
  );
}

/** The name under which a function is a member of an object. */
export function memberNameOf(fn: t.Function): string | undefined {
  if (t.isMethod(fn)) return lastName(fn);
  const parent = holderOf(fn);
  if (t.isAssignmentExpression(parent))
    return t.isMemberExpression(parent.left) ? lastName(parent.left) : undefined;
  return t.isProperty(parent) ? lastName(parent) : undefined;
}
