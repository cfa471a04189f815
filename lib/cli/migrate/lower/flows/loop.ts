// `whilst` and its variants are `while` and `do…while`.
import * as t from '@babel/types';
import { isLoop, type Flow } from '../../read/flows.js';
import { startOf } from '../../read/position.js';
import {
  bindingOf,
  callIn,
  isInline,
  isNothing,
  statementsOf,
  usesItsCall,
  usesThis,
} from '../../read/syntax.js';
import { refuse } from '../../reasons.js';
import { into, movedBody, succeed, type Context } from '../context.js';
import { declared, fresh, source, type Expression, type Statement } from '../nodes.js';
import { splice, type FlowRule } from '../steps.js';
import { giveEachRoundItsOwn } from '../variables.js';

/** The condition of a test that does nothing but call back. */
function conditionOf(flow: Flow, test: t.Node, context: Context): Expression {
  const callsBack = flow.major > 2 || /during/i.test(flow.name);
  if (!isInline(test)) {
    // async gives a test the results of the round before, and no `this`.
    const { functions, isOpen } = context.draft.evidence.calls.targetsOf(test);
    const takesNothing = (fn: t.Function): boolean => !fn.params.length && !usesItsCall(fn) && !usesThis(fn);
    const isPlain =
      !callsBack && !isOpen && functions.every(takesNothing) && bindingOf(test)?.constant !== false;
    return isPlain ? { kind: 'invoke', callee: source(test), args: [] } : refuse('flow', test);
  }
  const [only, more] = test.async ? statementsOf(test.body) : movedBody(test, undefined, context);
  const call = callIn(only);
  const used = test.params.filter((each) => bindingOf(each)?.referenced);
  if (!more && !used.length && t.isReturnStatement(only) && only.argument && !test.async)
    return source(only.argument);
  const onlyCallsBack =
    callsBack &&
    used.length === 1 &&
    used[0] === test.params.at(-1) &&
    bindingOf(call?.callee) === bindingOf(used[0]);
  return !more && onlyCallsBack && call?.arguments.length === 2 && isNothing(call.arguments[0])
    ? source(call.arguments[1])
    : refuse('flow', test);
}

export const loop: FlowRule = {
  handles: (flow) => isLoop(flow) && flow.family !== 'forever',
  lower(flow, exit, context) {
    const [step] = flow.steps;
    const at = startOf(flow.call);
    const isBodyFirst = /^do[A-Z]/.test(flow.name);
    const condition = conditionOf(flow, flow.args[Number(isBodyFirst)], context);
    const test: Expression = /until/i.test(flow.name) ? { kind: 'not', value: condition } : condition;
    const { counts, unknown } = context.draft.evidence.outcomes.ofCall(flow.call);
    const count = Math.min(exit.count, Math.max(unknown ? 1 : 0, ...counts));
    const results = Array.from({ length: count }, () => fresh('result'));
    const inner = { ...context, isInLoop: true };
    const body = [into(results, startOf(step.node), inner, (own) => splice(step, [], own, inner))];
    const shared = giveEachRoundItsOwn(body);
    if (shared) refuse('scope', shared);
    const rounds: Statement = { kind: isBodyFirst ? 'doWhile' : 'while', at, test, body };
    return [...declared(results, at), rounds, ...succeed(exit, results, flow.final ?? flow.call, context)];
  },
};
