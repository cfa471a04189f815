// Any other flow stays a call of async, with async functions as its steps, and is awaited.
import * as t from '@babel/types';
import { rowOf } from '../../../../compat/releases.js';
import { hasNoResult, stopsOthers, type Flow, type Step } from '../../read/flows.js';
import { startOf } from '../../read/position.js';
import { bindingOf, constantOf, findInside, functionAround, lastName, noBorder } from '../../read/syntax.js';
import { Refusal, refuse } from '../../reasons.js';
import { usesCallback, type Context } from '../context.js';
import { source, type Expression } from '../nodes.js';
import { asArrow, deliver, dropHolder, type FlowRule } from '../steps.js';

function stepOf(step: Step, isResultUsed: boolean, context: Context): Expression {
  const { flow, inline, node, dependencies } = step;
  // async calls a function of either style, so one that is only named can stay.
  const isIteratee = flow.holder === node && flow.family !== 'retry';
  if (inline?.async || (!inline && (isIteratee || dependencies?.length))) return source(node);
  const count = context.draft.evidence.calls.positionIn(step) ?? refuse('flow', node);
  return asArrow(
    step,
    count,
    isResultUsed || flow.family === 'auto' || !/^(parallel|series|map|times|concat)/.test(flow.family),
    context,
  );
}

function holderOf(flow: Flow, isResultUsed: boolean, context: Context): Expression {
  const { steps, holder } = flow;
  if (!steps.length) return source(holder!);
  if (steps[0].node === holder) return stepOf(steps[0], isResultUsed, context);
  dropHolder(flow, context);
  const items = steps.map((step) => {
    const task = stepOf(step, isResultUsed, context);
    const names = step.dependencies?.map((name) => ({ value: source(name) })) ?? [];
    const value: Expression = names.length ? { kind: 'array', items: [...names, { value: task }] } : task;
    return { value, key: step.property?.key, at: startOf(step.property ?? step.node) };
  });
  return { kind: steps[0].property ? 'object' : 'array', items };
}

/** Where the result of a task is read as an array. async makes one of several results, such as rows and fields. */
function itemReadOf(step: Step): t.Node | undefined {
  const { call, family, steps } = step.flow;
  const isResult = (given: t.Node): boolean => {
    const node = constantOf(given) ?? given;
    if (!t.isMemberExpression(node) || bindingOf(node.object)?.kind !== 'param') return false;
    return step.property
      ? lastName(node) === lastName(step.property)
      : t.isNumericLiteral(node.property, { value: steps.indexOf(step) });
  };
  const readsItem = (node: t.Node): boolean =>
    t.isMemberExpression(node)
      ? t.isNumericLiteral(node.property) && isResult(node.object)
      : t.isVariableDeclarator(node) && t.isArrayPattern(node.id) && !!node.init && isResult(node.init);
  return /^(parallel|series|auto)$/.test(family) ? findInside(call, readsItem, noBorder)[0] : undefined;
}

export const library: FlowRule = {
  handles: () => true,
  lower(flow, exit, context) {
    const { call, family, holder, length, from } = flow;
    const { counts, unknown, marks } = context.draft.evidence.outcomes.ofCall(call);
    const count = hasNoResult(flow) ? 0 : Math.min(exit.count, unknown ? exit.count : Math.max(...counts, 1));
    const isUnclear =
      count > 0 &&
      (family === 'waterfall' ||
        (family === 'retry' && Math.max(...counts) > 1) ||
        (family === 'race' && (exit.count > 1 || !flow.steps.length)));
    if (isUnclear || /^(forever|autoInject)$/.test(family) || flow.args.some((arg) => t.isSpreadElement(arg)))
      refuse('flow', call);
    const args = flow.args
      .slice(0, length)
      .map((arg) => (arg === holder ? holderOf(flow, count > 0, context) : source(arg)));
    const stray = args.find((arg) => arg.kind === 'source' && usesCallback(arg.node, context));
    if (stray) refuse('stored', call);
    for (const step of flow.steps) {
      const own = context.draft.evidence.outcomes.ofStep(step);
      const { failsAtOnce, guessed } = own.marks;
      context.draft.risk(
        'once',
        !!(own.unknown ?? guessed) && Math.max(...own.counts) < 2 && itemReadOf(step),
      );
      const passesAwait = !!failsAtOnce && functionAround(failsAtOnce) !== step.inline;
      if (stopsOthers(step) || (passesAwait && context.draft.evidence.calls.hasQuickRival(step)))
        context.draft.risk('timing', failsAtOnce);
    }
    const risks: Refusal[] = [];
    // async puts an Error around a rejection that is none.
    const hasArrows = args.some(({ kind }) => kind !== 'source');
    if (hasArrows && marks.oddError) risks.push(new Refusal('results', marks.oddError));
    if (from.release && !rowOf(from.release)) risks.push(new Refusal('release', call));
    return deliver({ kind: 'library', flow, args, risks }, Math.min(count, 1), false, exit, call, context);
  },
};
