// What kind of call takes a callback, and what it may reach.
import * as t from '@babel/types';
import { callbackAt, readCallback, type Callback } from '../read/callback.js';
import { isTruthTest, runsSideBySide, unbound, type Step } from '../read/flows.js';
import { knownPackage, methodsListedAs, type KnownPackage } from '../read/packages.js';
import type { Invocation } from '../read/points-to.js';
import type { Project } from '../read/project.js';
import {
  around,
  bare,
  bindingOf,
  callOf,
  constantOf,
  functionAround,
  isAmong,
  isGlobal,
  isNothing,
  lastName,
  parentOf,
  type Maybe,
} from '../read/syntax.js';
import { justAssigned, NO_FACTS, returnsTruthy, truthOf } from '../read/truth.js';
import { Escape, Value } from '../read/values.js';
import { isAwaited } from '../read/wrappers.js';

/** The names of methods that call a function any number of times, or keep it. */
const NOT_ONCE =
  /^(on|once|one|addListener|addEventListener|removeListener|off|subscribe|watch\w*|forEach|then|catch|finally|push|unshift|bind|call|apply|setInterval|emit|use|pipe|isFunction|log|debounce|throttle|after|partial|wrap)$/;
/** Arrays have these, and so do many clients of a database. */
const OF_ARRAYS = /^(map|filter|some|every|reduce|sort|find|times)$/;
const REPEATING = methodsListedAs('repeats');
const ENTERING = methodsListedAs('entersScope');
const SCOPING = methodsListedAs('scopes');
/** Much else has these names, so they count only on an object that is known to come from such a package. */
const COMMON = /^(run|exit|enter)$/;

export const isTimer = ({ callee }: t.CallExpression): boolean =>
  isGlobal(callee, /^(setTimeout|setImmediate|queueMicrotask)$/) ||
  (t.isMemberExpression(callee) && /^(nextTick|setImmediate)$/.test(lastName(callee) ?? ''));

/** A timer that waits for no time. */
export const isTurn = (call: t.CallExpression): boolean =>
  isTimer(call) && lastName(call.callee) !== 'setTimeout';

interface Targets {
  functions: t.Function[];
  isOpen: boolean;
}

export class Calls {
  private readonly targets = new Map<t.Node, Targets>();
  private readonly callbacks = new Map<t.Function, Callback | undefined>();
  private readonly finals: Set<t.Node | undefined>;
  private readonly inlineSteps = new Map<t.Node, Step>();

  constructor(readonly project: Project) {
    this.finals = new Set([...project.flows.values()].map(({ final }) => final));
    for (const step of project.steps.values()) if (step.inline) this.inlineSteps.set(step.inline, step);
  }

  stepOf = (fn: t.Node): Step | undefined => this.inlineSteps.get(fn);

  /** The callback of a function or of a step, if it has one. */
  callbackOf(fn: t.Function): Callback | undefined {
    if (!this.callbacks.has(fn)) this.callbacks.set(fn, this.find(fn));
    return this.callbacks.get(fn);
  }

  /** The function whose callback a node is. */
  ownerOf(node: Maybe): t.Function | undefined {
    const owner = bindingOf(node)?.scope.getFunctionParent()?.block;
    return t.isFunction(owner) && isAmong(node, this.callbackOf(owner)?.bindings ?? []) ? owner : undefined;
  }

  /** Where async puts the callback of a step. In a waterfall, that follows from the step before. */
  positionIn({ flow, dependencies }: Step): number | undefined {
    if (flow.family === 'waterfall') return undefined;
    return flow.major > 1 && dependencies?.length ? 1 : flow.stepArguments;
  }

  private find(fn: t.Function): Callback | undefined {
    const step = this.stepOf(fn);
    const position = step && this.positionIn(step);
    if (position !== undefined) return position < fn.params.length ? callbackAt(fn, position) : undefined;
    if (step && step.flow.steps[0] === step) return fn.params.length ? callbackAt(fn, 0) : undefined;
    const callback = readCallback(fn, (use) => this.finals.has(use));
    if (step)
      return (
        callback ??
        (/^_?(cb|callback|next|done)$/.test(lastName(fn.params.at(-1)) ?? '')
          ? callbackAt(fn, fn.params.length - 1)
          : undefined)
      );
    const isData = (arg: t.Node | undefined): boolean =>
      t.isStringLiteral(arg) || t.isNumericLiteral(arg) || t.isBooleanLiteral(arg, { value: true });
    const callers = this.callersOf(fn);
    return callers.length && callers.every(({ args }) => isData(args[fn.params.length - 1]))
      ? undefined
      : callback;
  }

  /** The functions of the project that a callee may be, and whether it may be something else too. */
  targetsOf(callee: t.Node): Targets {
    const known = this.targets.get(callee);
    if (known) return known;
    const values = this.project.pointsTo.valuesOf(bare(callee));
    const functions = values.flatMap(({ fn }) => (fn?.node.loc ? [fn.node] : []));
    const targets = { functions, isOpen: functions.length < values.length };
    this.targets.set(callee, targets);
    return targets;
  }

  /** A callee, and what it is a second name of: the part of a module, or what callers pass for it. */
  originsOf(callee: t.Node, found = new Set<t.Node>()): t.Node[] {
    const binding = found.has(callee) ? undefined : bindingOf(callee);
    found.add(callee);
    const holder = binding && parentOf(binding.identifier);
    if (t.isImportSpecifier(holder)) found.add(holder.imported);
    if (t.isObjectProperty(holder)) found.add(holder);
    const given =
      binding && t.isFunction(holder)
        ? this.callersOf(holder).map(({ args }) => args[holder.params.indexOf(binding.identifier)])
        : [binding && constantOf(callee)];
    for (const origin of given) if (origin) this.originsOf(unbound(origin).fn, found);
    return [...found];
  }

  /** The calls of a function, short of those that await it through an adapter. */
  callersOf(fn: t.Function): Invocation[] {
    const { callers, wrappers } = this.project.pointsTo;
    return (callers.get(fn) ?? []).filter(
      ({ node, adaptation }) => !adaptation && !(wrappers.has(fn) && isAwaited(node)),
    );
  }

  /** The same, with the calls that may pick it by a computed key. */
  possibleCallersOf(fn: t.Function): Invocation[] {
    const dispatches = this.project.pointsTo.dispatches.get(fn) ?? [];
    return [...this.callersOf(fn), ...dispatches.filter(({ adaptation }) => !adaptation)];
  }

  /** Whether an argument of a call is surely truthy, by the code just before it or by a factory in another file. */
  isTruthy(argument: t.Node, call: t.Node): boolean {
    const value = bare(justAssigned(call, argument) ?? argument);
    if (!t.isCallExpression(value)) return !!truthOf(value, NO_FACTS);
    const { pointsTo } = this.project;
    const isSure = ({ fn, isMocked }: Value): boolean =>
      !!fn?.node.loc && !isMocked && returnsTruthy(fn.node);
    return (
      !pointsTo.replaced.has(lastName(value.callee) ?? '') && pointsTo.valuesOf(value.callee).every(isSure)
    );
  }

  /** The row of the table of packages that a callee belongs to, and its name there. */
  knownAs(callee: t.Node): { known: KnownPackage; method: string } | undefined {
    const origin = this.project.pointsTo.originOf(callee);
    const known = origin && knownPackage(origin.module);
    return known && { known, method: origin.member ?? 'default' };
  }

  private isListed(callee: t.Node, names: Set<string>): boolean {
    const name = t.isMemberExpression(callee) ? (lastName(callee) ?? '') : '';
    if (!names.has(name) || !this.targetsOf(callee).isOpen) return false;
    const isOfScopes = ({ origin }: Value): boolean => !!origin && !!knownPackage(origin.module)?.entersScope;
    return !COMMON.test(name) || this.project.pointsTo.valuesOf(callee).some(isOfScopes);
  }

  /** Whether a call runs its function inside a context, as `AsyncLocalStorage.run` does. */
  isScope = ({ callee }: t.CallExpression): boolean => this.isListed(callee, SCOPING);
  entersScope = ({ callee }: t.CallExpression): boolean => this.isListed(callee, ENTERING);
  callsForEachItem = ({ callee }: t.CallExpression): boolean =>
    this.isListed(callee, REPEATING) && !this.project.flows.has(parentOf(callee));

  /** Whether a call may keep its last argument, or call it again and again. */
  mayRepeat(call: t.CallExpression): boolean {
    const { callee, arguments: args } = call;
    if (this.callsForEachItem(call)) return true;
    const { functions, isOpen } = this.targetsOf(callee);
    if (!isOpen && functions.every((fn) => this.callbackOf(fn) || this.project.pointsTo.wrappers.has(fn)))
      return false;
    const name = lastName(callee) ?? '';
    const isOfLodash =
      t.isMemberExpression(callee) && /^(_|lodash|\$|jQuery|console)$/.test(lastName(callee.object) ?? '');
    return !isOpen || isOfLodash || NOT_ONCE.test(name) || (OF_ARRAYS.test(name) && args.length === 1);
  }

  /** Whether a step or its flow is of those that have no error argument. */
  isErrorless(fn: t.Function): boolean {
    const step = this.stepOf(fn);
    return !!step && isTruthTest(step.flow);
  }

  /** Whether a later task of its flow may fail on the spot. That error would overtake one that passes an `await`. */
  hasQuickRival(step: Step): boolean {
    const { steps } = step.flow;
    const failsOnTheSpot = ({ inline }: Step): boolean =>
      !!inline &&
      !!this.callbackOf(inline)?.uses.some((use) => {
        const [error] = callOf(use)?.arguments ?? [];
        return !!error && !isNothing(error) && functionAround(use) === inline;
      });
    return runsSideBySide(step.flow) && steps.slice(steps.indexOf(step) + 1).some(failsOnTheSpot);
  }

  /** Whether code that cannot be seen calls the function, with whatever arguments it likes. */
  isHandedOn(fn: t.Function): boolean {
    const { pointsTo } = this.project;
    const parent = parentOf(fn);
    const holder =
      t.isAssignmentExpression(parent) && t.isMemberExpression(parent.left) && parent.left.object;
    // A hook that is set on an object out of sight.
    if (holder && !pointsTo.callers.has(fn) && pointsTo.valuesOf(holder).every(({ isOpaque }) => isOpaque))
      return true;
    const isInOptions = t.isObjectExpression(parent) || t.isObjectProperty(parent);
    const options = isInOptions && around(fn, t.isObjectExpression);
    if (
      options &&
      pointsTo.valuesOf(options).some(({ exposure }) => exposure & Escape.Handed) &&
      t.isCallExpression(parentOf(options))
    )
      return true;
    return !!(pointsTo.functionOf(fn).exposure & (Escape.Handed | Escape.Step));
  }
}
