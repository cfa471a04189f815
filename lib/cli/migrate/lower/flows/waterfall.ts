// A waterfall is its steps one after another, each with the results of the one before.
import type * as t from '@babel/types';
import type { Step } from '../../read/flows.js';
import { startOf } from '../../read/position.js';
import { callEndingIn, callOf, lastName, usesItsCall, usesOf } from '../../read/syntax.js';
import { refuse } from '../../reasons.js';
import { into, variablesOf, type Context } from '../context.js';
import { declared, fresh, type Statement, type Variable } from '../nodes.js';
import { dropHolder, splice, turnAfter, type FlowRule } from '../steps.js';

/** A last parameter that is called, or handed to something other than a response or the console. */
function mayBeCallback(use: t.Node): boolean {
  const callee = callEndingIn(use)?.callee;
  return !!callOf(use) || (!!callee && !/^(render|json|send|redirect|end|log)$/.test(lastName(callee) ?? ''));
}

function inputsOf(step: Step, before: Step, context: Context): Variable[] {
  const { demands, outcomes, calls } = context.draft.evidence;
  const { counts, unknown, marks } = outcomes.ofStep(before);
  const given = counts.size === 1 && !unknown ? [...counts][0] : undefined;
  const last = step.inline && !calls.callbackOf(step.inline) ? step.inline.params.at(-1) : undefined;
  if ((given === undefined || marks.guessed) && usesOf(last).some(mayBeCallback)) refuse('flow', last);
  const targets = step.inline || step.constants ? [] : calls.targetsOf(step.callee).functions;
  // The parameters of a function with an optional one do not show how many results it is given.
  const isOptional = targets.some((fn) => calls.callbackOf(fn)?.shift ?? usesItsCall(fn));
  const shown = isOptional ? (marks.guessed ? undefined : given) : (demands.inputsOf(step) ?? given);
  const count = step.constants ? 0 : (shown ?? refuse('flow', step.node));
  if (step.inline)
    return variablesOf(
      step.inline.params.slice(0, calls.callbackOf(step.inline) ? count : Math.min(count, given ?? count)),
      context,
    );
  return Array.from({ length: count }, (_, index) =>
    fresh(lastName(targets[0]?.params[step.fixed.length + index]) ?? 'result'),
  );
}

export const waterfall: FlowRule = {
  handles: ({ family, steps }) => family === 'waterfall' && steps.length > 0 && !steps[0].property,
  lower(flow, exit, context) {
    dropHolder(flow, context);
    let inputs: Variable[] = [];
    const steps = flow.steps.flatMap((step, index): Statement[] => {
      const next = flow.steps[index + 1];
      const given = inputs;
      if (!next) return splice(step, given, exit, context);
      inputs = inputsOf(next, step, context);
      const isExact =
        !next.constants && (!next.inline || !!context.draft.evidence.calls.callbackOf(next.inline));
      const at = startOf(step.node);
      return [
        ...declared(inputs, at),
        into(inputs, at, context, (own) => splice(step, given, { ...own, isExact }, context)),
      ];
    });
    return [...turnAfter(flow, context), ...steps];
  },
};
