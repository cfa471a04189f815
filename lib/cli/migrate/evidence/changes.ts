// What is read before a flow begins, and may have changed when its step starts.
import * as t from '@babel/types';
import type { Step } from '../read/flows.js';
import { bindingOf, findInside, functionAround, lastName, noBorder, writtenBy } from '../read/syntax.js';
import { hasCalls } from '../read/truth.js';
import type { Calls } from './calls.js';

/** Gives the function of a step, or the argument that `apply`, `bind` or `constant` holds for it. */
export function changingIn(step: Step, calls: Calls): t.Node | undefined {
  const { call, steps } = step.flow;
  const held = step.constants ?? step.fixed;
  const read = step.inline || step.constants ? held : [step.callee, ...held];
  if (!read.length) return undefined;
  const earlier = steps.slice(0, steps.indexOf(step));
  const callees = earlier.flatMap(({ inline, callee }) =>
    inline
      ? findInside<t.CallExpression>(inline, t.isCallExpression, noBorder).map((each) => each.callee)
      : [callee],
  );
  const helpers = callees.flatMap((callee) =>
    t.isIdentifier(callee) ? calls.targetsOf(callee).functions : [],
  );
  const writes = (node: t.Node, member: t.Node): boolean =>
    t.isMemberExpression(writtenBy(node)) && lastName(writtenBy(node)) === lastName(member);
  const isWritten = (part: t.Node): boolean =>
    t.isMemberExpression(part)
      ? [call, ...helpers].some((code) => findInside(code, (node) => writes(node, part), noBorder).length)
      : !!bindingOf(part)?.constantViolations.some(
          ({ node }) => node.start! > call.start! || helpers.includes(functionAround(node)!),
        );
  return held.find(hasCalls) ?? read.find((node) => findInside(node, isWritten).length);
}
