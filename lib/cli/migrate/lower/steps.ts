// The steps of a flow. A step is a function like any other, with another way out.
import * as t from '@babel/types';
import { append } from '../../maps.js';
import { hasChangingCallee, heldArgumentsOf, isSteady, startsLater } from '../evidence/changes.js';
import { hasNoResult, isTruthTest, runsSideBySide, type Flow, type Step } from '../read/flows.js';
import { endOf, startOf } from '../read/position.js';
import { sourceOf } from '../read/source.js';
import { bindingOf, isNothing, lastName, usesThis } from '../read/syntax.js';
import { refuse } from '../reasons.js';
import { bound, movedBody, succeed, variablesOf, withExit, type Context, type Exit } from './context.js';
import {
  arrayOf,
  awaited,
  fresh,
  single,
  source,
  type AsyncArrow,
  type Expression,
  type Statement,
} from './nodes.js';

/** How one kind of flow is lowered. */
export interface FlowRule {
  handles(flow: Flow, exit: Exit): boolean;
  lower(flow: Flow, exit: Exit, context: Context): Statement[];
}

/** Awaits a promise of `count` results, and takes them to `exit`. */
export function deliver(
  promise: Expression,
  count: number,
  isArray: boolean,
  exit: Exit,
  node: t.Node,
  context: Context,
): Statement[] {
  const [at, value] = [startOf(node), awaited(promise)];
  if (!count) return [{ kind: 'expression', at, value }, ...succeed(exit, [], node, context)];
  if (exit.variables)
    return [
      { kind: 'assign', at, pattern: { variables: exit.variables.slice(0, count), isArray }, value },
      ...succeed(exit, [], node, context),
    ];
  const variables = Array.from({ length: count }, () => fresh('result'));
  return [
    { kind: 'declare', at, pattern: { variables, isArray }, value },
    ...succeed(exit, variables, node, context),
  ];
}

/** The `this` of a bound step, unless it goes without saying. */
function selfOf({ self, callee }: Step, { draft }: Context): t.Node | undefined {
  if (!self || isNothing(self)) {
    // async calls a method without its object, and an awaited call would give it one.
    if (t.isMemberExpression(callee) && draft.evidence.calls.targetsOf(callee).functions.some(usesThis))
      refuse('flow', callee);
    return undefined;
  }
  const { slice } = sourceOf(self);
  if (t.isMemberExpression(callee) && slice(callee.object) === slice(self)) return undefined;
  const { functions, isOpen } = draft.evidence.calls.targetsOf(callee);
  return isOpen || functions.some(usesThis) ? self : undefined;
}

/** The arguments that a step holds. Those that may change are read into variables before its flow begins. */
function argumentsOf(step: Step, { draft }: Context): Expression[] {
  const { flow } = step;
  const held = heldArgumentsOf(step, draft.evidence.calls);
  return (step.constants ?? step.fixed).map((arg) => {
    if (!held.includes(arg)) return source(arg);
    const name = lastName(t.isCallExpression(arg) ? arg.callee : arg);
    const variable = fresh(name && t.isValidIdentifier(name) && !t.isCallExpression(arg) ? name : 'argument');
    append(draft.held, flow, {
      kind: 'declare',
      at: startOf(flow.call),
      pattern: single(variable),
      value: source(arg),
    });
    variable.isSnapshot = true;
    return variable;
  });
}

/** The statements of a step that is given `inputs`, and whose callback is `exit`. */
export function splice(step: Step, inputs: Expression[], exit: Exit, context: Context): Statement[] {
  const { draft } = context;
  const { node, inline, callee, fixed, constants, flow } = step;
  const inner = draft.evidence.project.flows.get(node);
  // These were read before the flow, at a place where no variable can hold them.
  const isEarly = !!flow.declarator || (!!inner && startsLater(step));
  const isUnsteady =
    isEarly && (constants ?? fixed).some((arg) => !isSteady(arg, flow.declarator ?? flow.call));
  if (isUnsteady || hasChangingCallee(step) || (constants ?? fixed).some((arg) => t.isSpreadElement(arg)))
    refuse('flow', node);
  const { scoped, errorless } = draft.evidence.outcomes.ofStep(step).marks;
  if (scoped) refuse('context', scoped);
  if (constants) return succeed(exit, argumentsOf(step, context), node, context);
  if (inner)
    return inputs.length || !errorless !== !exit.isErrorless
      ? refuse('flow', node)
      : draft.rule.work({ node, callee, args: [] }, exit, context);
  if (!inline) {
    if (!errorless !== !exit.isErrorless || t.isCallExpression(callee)) refuse('flow', node);
    return draft.rule.work(
      { node, callee, self: selfOf(step, context), args: [...argumentsOf(step, context), ...inputs] },
      exit,
      context,
    );
  }
  const body = movedBody(inline, step.self, context);
  const callback = draft.evidence.calls.callbackOf(inline);
  const position = callback
    ? inline.params.findIndex((each) => bindingOf(each) === callback.bindings[0])
    : inline.params.length;
  const unfilled = inline.params
    .slice(callback ? position + 1 : inputs.length)
    .find((each) => bindingOf(each)?.referenced);
  if (unfilled || (callback && (position !== inputs.length || callback.shift)))
    refuse('flow', unfilled ?? inline);
  if (callback) draft.adopt(callback);
  const start = bound(
    variablesOf(inline.params.slice(0, Math.min(position, inputs.length)), context),
    inputs,
    startOf(inline),
  );
  return [
    ...start,
    ...draft.rule.statements(body, callback ? withExit(context, callback, exit) : context, true),
  ];
}

/** A step as an async function of `count` arguments, for async to call. */
export function asArrow(step: Step, count: number, isResultUsed: boolean, context: Context): AsyncArrow {
  const { flow, inline, node } = step;
  const declared = inline?.params.slice(0, count) ?? [];
  const parameters = inline ? variablesOf(declared, context) : ['item', 'key'].slice(0, count).map(fresh);
  const { counts } = context.draft.evidence.outcomes.ofStep(step);
  const keepsAll = /^(parallel|series|auto|retry|tryEach)$/.test(flow.family);
  // These hand on every result of a step, and an async function has only one.
  if (isResultUsed && /^(race|concat)$/.test(flow.family) && Math.max(0, ...counts) > 1) refuse('flow', node);
  const results = !isResultUsed || hasNoResult(flow) ? 0 : keepsAll ? Math.max(1, ...counts) : 1;
  const exit: Exit = {
    count: results,
    isErrorless: isTruthTest(flow),
    tryDepth: context.tryDepth,
    host: node,
    succeed(values, at) {
      const kept = values.slice(0, results);
      const rest = values.slice(results).map((value): Statement => ({ kind: 'expression', at, value }));
      return [...rest, { kind: 'return', at, value: kept.length > 1 ? arrayOf(kept) : kept[0] }];
    },
  };
  const inner = { ...context, host: node, isSideBySide: context.isSideBySide || runsSideBySide(flow) };
  return { kind: 'arrow', parameters, body: splice(step, parameters, exit, inner), end: endOf(node) };
}

/**
 * Before async 2, some flows let the event loop turn between their steps. A loop around one may count on that.
 * Before async 1.1, a waterfall also lets it turn before its first step.
 */
export function turnAfter({ major, family, call, steps }: Flow, { draft, isInLoop }: Context): Statement[] {
  const mayNeverWait = steps.every((step) => draft.evidence.outcomes.ofStep(step).marks.atOnce);
  const startsLate = !major && family === 'waterfall';
  if (!startsLate && (major > 1 || !mayNeverWait || !(isInLoop || draft.evidence.isPolled(draft.fn))))
    return [];
  return [
    {
      kind: 'expression',
      at: startOf(call),
      value: awaited({ kind: 'deferral', callee: undefined, args: [] }),
    },
  ];
}

/** The steps are about to be written out, so the variable that held them goes. */
export function dropHolder({ declarator }: Flow, { draft }: Context): void {
  if (declarator) draft.dropped.add(declarator);
}
