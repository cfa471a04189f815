// Whether the callers of a converted function, as far as they keep their callbacks, get what they got before.
import * as t from '@babel/types';
import {
  around,
  bindingOf,
  callIn,
  contains,
  findInside,
  functionAround,
  isInline,
  parentOf,
} from '../read/syntax.js';
import { callOf, usesItsCall, usesOf } from '../read/syntax.js';
import type { Invocation } from '../read/trace.js';
import { Exposure } from '../read/values.js';
import { argumentCount, COUNTS, Gives } from './answers.js';
import { lastParameterOf } from './evidence.js';
import type { Conversion } from './function.js';
import { isNothing } from './guards.js';
import { callersOf, isCondition, Needs, receiverOf } from './needs.js';
import { refuse } from './reasons.js';

/** One that reaches into its result without a look at the error fails by itself when there is none. */
function ignoresError(fn: t.Function): boolean {
  const [error, result] = fn.params;
  const reachesIn =
    usesOf(result).some((use) => t.isMemberExpression(parentOf(use))) &&
    usesOf(result).every((use) => !isCondition(use));
  return !usesItsCall(fn) && (!error || bindingOf(error)?.referenced === false) && !reachesIn;
}

function checkCaller({ draft: { fn } }: Conversion, caller: Invocation): void {
  const { node, step, args } = caller;
  const count = argumentCount(caller, fn);
  const receiver = step ? step.flow.final : args.at(-1);
  if (count < fn.params.length || isNothing(receiver)) refuse('optional', node);
  if (count !== fn.params.length || t.isNewExpression(node)) refuse('arguments', node);
  const written = isInline(receiver) ? receiver : receiverOf(caller);
  if (written && ignoresError(written)) refuse('callerIgnores', node);

  const guarded = around(node, t.isTryStatement);
  if (guarded && contains(guarded.block, node) && functionAround(guarded) === functionAround(node))
    refuse('throws', node);
  const parent = parentOf(node);
  const isUnused =
    t.isExpressionStatement(parent) || t.isReturnStatement(parent) || t.isArrowFunctionExpression(parent);
  if (!step && !isUnused) refuse('returnsValue', node);
}

function checkCount(gives: number, needs: number, hasResult: boolean): void {
  const counts = gives & COUNTS;
  const others = counts & ~(hasResult ? Gives.OneResult : Gives.NoResult);
  if (needs & Needs.SecondResult && counts & (Gives.SeveralResults | Gives.UnknownResults)) refuse('several');
  // A step that works shows how many results a function outside the project gives it.
  const isShown = needs & (hasResult ? Needs.OneResult : Needs.NoResult);
  if (needs & (hasResult ? Needs.NoResult : Needs.OneResult)) refuse('count');
  if (needs & Needs.SameCount && (isShown ? others & ~Gives.UnknownResults : others)) refuse('count');
}

/** Callers that are out of sight may leave out the callback, or use what the function returns. */
function checkUnseenCallers({ draft, isOptional, hasResult }: Conversion, exposure: number): void {
  const { fn, flows, calls, knowledge } = draft;
  if (isOptional && exposure && hasResult) refuse('optional');
  const isNeverCalled = lastParameterOf(fn)!.referencePaths.every(({ key }) => key !== 'callee');
  // Without the callback, the adapter would take another function for it.
  if (exposure && isNeverCalled && usesOf(fn.params.at(-2)).some(callOf)) refuse('optional');
  if (!(exposure & (Exposure.Indexed | Exposure.Published))) return;
  const isForeign = (call: t.Node | undefined): boolean =>
    calls.some(
      ({ node, callee }) =>
        node === call && knowledge.project.trace.valuesOf(callee).some((value) => !value.fn),
    );
  if (findInside(fn.body, (node) => t.isReturnStatement(node) && isForeign(callIn(node))).length)
    refuse('returnsValue');
  // Without a callback, async 3 rejects as `nodeify` does, and earlier ones drop the error as `nodeifyVoid` does.
  if (exposure & Exposure.Indexed && isNeverCalled && flows.some(({ major }) => major > 2 !== hasResult))
    refuse('optional');
}

/** `needs` is what the callers need that do not await the function. */
export function checkCallers(
  conversion: Conversion,
  needs: number,
  isAwaited: (node: t.Node) => boolean,
): void {
  const { fn, knowledge, isHandler } = conversion.draft;
  const gives = knowledge.gives(lastParameterOf(fn)!);
  const { exposure } = knowledge.project.trace.functions.get(fn)!;
  const callers = callersOf(knowledge, fn);
  if (isHandler) {
    // async gives no callback to an `async` function.
    if (exposure & Exposure.Step || callers.some(({ step }) => step)) refuse('skipped');
  } else {
    if (exposure & (Exposure.Handed | Exposure.Step)) refuse('handedOn');
    for (const caller of callers)
      if (!isAwaited(caller.node) || argumentCount(caller, fn) !== fn.params.length)
        checkCaller(conversion, caller);
    checkUnseenCallers(conversion, exposure);
    checkCount(gives, needs, conversion.hasResult);
  }
  if (needs & Needs.ResultBesideError && gives & Gives.ResultBesideError) refuse('partial');
  if (needs & Needs.SameFalsyError && (isHandler || gives & Gives.OtherThanNull)) refuse('falsyError');
  if (needs & Needs.SameTick && gives & Gives.AtOnce) refuse('callerAfter');
  if (needs & Needs.EarlyFailure && gives & Gives.FailureAtOnce) refuse('failsAtOnce');
  if (needs & Needs.NoCallback) refuse('optional');
}
