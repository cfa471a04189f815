// What is read before a flow begins, and may have changed when its step starts.
import * as t from '@babel/types';
import type { Step } from '../read/flows.js';
import { startOf } from '../read/position.js';
import { sourceOf } from '../read/source.js';
import {
  around,
  bindingOf,
  findInside,
  functionAround,
  lastName,
  noBorder,
  writtenBy,
} from '../read/syntax.js';
import { hasEffects } from '../read/truth.js';
import { Calls } from './calls.js';

interface Beginning {
  written: Set<string | undefined>;
  callees: t.Node[];
}

const beginnings = new WeakMap<t.Function, Beginning>();

/** What a function does before it returns. The steps of its flows may run by then. */
function beginningOf(fn: t.Function, calls: Calls): Beginning {
  const known = beginnings.get(fn);
  if (known) return known;
  const beginning: Beginning = { written: new Set(), callees: [] };
  const isLater = (inner: t.Node): boolean => t.isFunction(inner) && !calls.stepOf(inner);
  for (const node of findInside(fn.body, () => true, isLater)) {
    if (t.isMemberExpression(writtenBy(node))) beginning.written.add(lastName(writtenBy(node)));
    if (t.isCallExpression(node)) beginning.callees.push(node.callee);
  }
  beginnings.set(fn, beginning);
  return beginning;
}

/** Whether code writes a member of that name before it returns, in itself or in what it calls on the spot. */
function writesAtOnce(functions: t.Function[], name: string | undefined, calls: Calls): boolean {
  const reached = new Set(functions);
  for (const fn of reached) {
    const { written, callees } = beginningOf(fn, calls);
    if (written.has(name)) return true;
    for (const callee of callees) for (const target of calls.targetsOf(callee).functions) reached.add(target);
  }
  return false;
}

const isAssignedAfter = (node: t.Node, place: t.Node): boolean => {
  const binding = bindingOf(node);
  const owner = binding?.scope.getFunctionParent()?.block;
  return !!binding?.constantViolations.some(
    (write) =>
      startOf(write.node) > startOf(place) ||
      functionAround(write.node) !== owner ||
      !!around(write.node, t.isLoop),
  );
};

/** Whether an expression has the same value when it is read later than at `place`, whatever runs between. */
export const isSteady = (node: t.Node, place: t.Node): boolean =>
  !hasEffects(node) &&
  !findInside(node, (part) => /Member|Spread/.test(part.type) || isAssignedAfter(part, place)).length;

/** Whether a step runs after other work, or more than once. */
export const startsLater = (step: Step): boolean =>
  step.flow.steps[0] !== step ||
  step.node === step.flow.holder ||
  (step.flow.family === 'waterfall' && !step.flow.major);

/** The arguments that `apply`, `bind` or `constant` hold for a step, and that must be read before the flow begins. */
export function heldArgumentsOf(step: Step, calls: Calls): t.Node[] {
  const { call, steps, name } = step.flow;
  const held = (step.constants ?? step.fixed).filter((arg) => !isSteady(arg, call));
  // Calls keep their order, so those of the first step move out with the others.
  if (!startsLater(step))
    return steps.slice(1).some((later) => heldArgumentsOf(later, calls).some(hasEffects)) ? held : [];
  if (name !== 'parallel' || !held.length) return held;
  // Side by side, nothing runs between but the beginnings of the steps before.
  const earlier = steps.slice(0, steps.indexOf(step));
  const begun = earlier.flatMap(({ inline, callee }) =>
    inline ? [inline] : calls.targetsOf(callee).functions,
  );
  const mayChange = (part: t.Node): boolean =>
    isAssignedAfter(part, call) || (t.isMemberExpression(part) && writesAtOnce(begun, lastName(part), calls));
  return held.filter((arg) => findInside(arg, mayChange).length);
}

/** Whether the function of a step, or the object that it is bound to, may be another one when the step starts. */
export function hasChangingCallee(step: Step): boolean {
  const { call } = step.flow;
  if (step.inline || step.constants || !startsLater(step)) return false;
  const isWritten = (part: t.Node): boolean => {
    if (!t.isMemberExpression(part)) return isAssignedAfter(part, call);
    // A method is defined by an assignment somewhere, so for that only the flow itself counts.
    const code = part === step.callee ? call : sourceOf(call).program;
    const writes = (node: t.Node): boolean =>
      t.isMemberExpression(writtenBy(node)) &&
      lastName(writtenBy(node)) === lastName(part) &&
      !!functionAround(node) &&
      (code === call || !t.isObjectExpression((node as t.AssignmentExpression).right));
    return findInside(code, writes, noBorder).length > 0;
  };
  return [step.callee, step.self].some((node) => node && findInside(node, isWritten).length);
}
