// A call with a callback becomes an `await`, and the callback's body the statements after it.
import * as t from '@babel/types';
import { bare, bindingOf, callIn, contains, isBareReturn, isInline, usesOf } from '../read/syntax.js';
import type { Inline } from '../read/syntax.js';
import { Gives } from './answers.js';
import { block, leaves, leaving, type Call, type Code, type Statement } from './code.js';
import type { Exit, Place } from './draft.js';
import { isTest } from './evidence.js';
import { Receiving, returning } from './exits.js';
import { guardOf, isSame, passesOn, type Guard } from './guards.js';
import { refuse } from './reasons.js';
import { exitAt, kept, lowerStatements, runsInto } from './statements.js';

/** Does some work, whose result goes to the place's own exit. */
export type Work = (place: Place) => Statement[];

/** The promise of a call, or of a step that only names its function. */
export function promiseOf({ draft }: Place, node: t.Node, callee: t.Node, args: Code[]): Call {
  const { evidence, gives } = draft.knowledge;
  const target = bare(callee);
  if (evidence.hasOtherUse(node, target)) refuse('timer', node);
  const isNamed = t.isIdentifier(target) || (t.isMemberExpression(target) && !t.isSuper(target.object));
  if (!isNamed || args.some((arg) => t.isSpreadElement(arg as t.Node))) refuse('steps', node);
  if (gives(node) & Gives.Repeats) refuse('repeats', node);
  if (gives(node) & Gives.Thenable) refuse('thenable', node);
  const call: Call = { kind: 'call', node, callee: target, args };
  draft.calls.push(call);
  return call;
}

/** Whether all that happens on an error is that it reaches a callback, or in a test that it is thrown. */
function onlyPassesOn(place: Place, { failure }: Guard, error: t.Node): boolean {
  const [first, ...rest] = failure;
  if (t.isThrowStatement(first)) return isTest(place.draft.fn) && isSame(first.argument, error);
  return (
    passesOn(first, error) && rest.every(isBareReturn) && place.exits.has(bindingOf(callIn(first)!.callee)!)
  );
}

/** Keeps what a callback does about an error, if it ends by passing that on. */
function catching(
  place: Place,
  guard: Guard,
  error: t.Identifier,
  work: Statement[],
  fn: Inline,
): Statement[] {
  const last = guard.failure.filter((statement) => !isBareReturn(statement)).at(-1);
  const isNoting = guard.kind === 'noting';
  const own = isNoting ? guard.failure.slice(0, -1) : guard.failure;
  const readsResult = fn.params
    .slice(1)
    .flatMap(usesOf)
    .some((use) => own.some((each) => contains(each, use)));
  if (guard.kind === 'shared' || !passesOn(last, error) || readsResult) refuse('unguarded', fn);
  const { draft } = place;
  for (const use of usesOf(error)) if (own.some((each) => contains(each, use))) draft.translated.add(use);
  draft.translated.add(bare((guard.statement as t.IfStatement).test));
  const handler = isNoting
    ? [...own.map(kept), leaving(guard.statement.end!, `throw ${error.name}`)]
    : lowerStatements({ ...place, isTail: false }, own, guard.statement);
  return [
    { at: work[0]?.at ?? fn.start!, code: ['try ', block(work), ` catch (${error.name}) `, block(handler)] },
  ];
}

function lowerContinuation(place: Place, fn: Inline, work: Work): Statement[] {
  const { draft } = place;
  const guard = guardOf(fn) ?? refuse('unguarded', fn);
  const error = fn.params[0] as t.Identifier;
  draft.absorb(fn, place);
  const binding = draft.drop(error)!;
  if (guard.kind === 'assertion' && !isTest(draft.fn)) refuse('throws', guard.statement);
  const isPlain = guard.kind === 'assertion' || onlyPassesOn(place, guard, error);
  const { alternate } = guard.statement as t.IfStatement;
  if (guard.kind === 'branch' && alternate) draft.liftScope(alternate, place);

  const receiving = new Receiving(place, fn.params.slice(1), guard.success);
  const relayed = isPlain && relayedTo(place, fn, receiving.rest);
  // Inside a `try`, an answer to another callback would be caught.
  const exits = isPlain ? place.exits : new Map();
  const own = relayed || receiving;
  let statements = work({ ...place, exits, own, isTail: !relayed || runsInto(place, relayed, fn) });
  if (!isPlain) statements = catching(place, guard, error, statements, fn);
  else if (guard.kind !== 'shared' || relayed) {
    const gone =
      guard.kind === 'branch'
        ? [(guard.statement as t.IfStatement).test, ...guard.failure]
        : [guard.statement];
    for (const parameter of [binding, ...place.exits.keys()])
      for (const { node } of parameter.referencePaths)
        if ([...gone, ...(relayed ? receiving.rest : [])].some((each) => contains(each, node)))
          draft.translated.add(node);
  }
  if (relayed) return statements;
  draft.cleared.add(binding);
  // If the work never ends in success, only the guard of the callback ever ran.
  if (leaves(statements) && !receiving.rest.length) return statements;
  return [...receiving.declared(statements), ...lowerStatements(place, receiving.rest, fn.body)];
}

/** The exit to which a callback hands its one result, if it does no more than that. */
function relayedTo(place: Place, fn: Inline, [statement, ...rest]: t.Statement[]): Exit | undefined {
  const call = callIn(statement);
  const [error, result, ...more] = call?.arguments ?? [];
  const isSuccess = t.isNullLiteral(error) || isSame(error, fn.params[0]);
  const isRelay = isSuccess && isSame(result, fn.params[1]) && usesOf(result).length === 1;
  const exit =
    isRelay && !more.length && !rest.length ? place.exits.get(bindingOf(call!.callee)!) : undefined;
  return exit?.wants === 1 ? exit : undefined;
}

/** Does `work`, and gives its outcome to `receiver`: a callback that is in force, or an inline function. */
export function lowerReceiver(place: Place, receiver: t.Node, work: Work): Statement[] {
  if (isInline(receiver)) return lowerContinuation(place, receiver, work);
  const own = exitAt(place, receiver) ?? refuse('noOwner', receiver);
  return work({ ...place, own, isTail: runsInto(place, own, receiver) });
}

/** The place inside a step that stays a function of its own. */
export function placeInside(place: Place, step: Inline, hasResult: boolean): Place {
  const own = returning(hasResult);
  const callback = place.draft.drop(step.params.at(-1)) ?? refuse('skipped', step);
  place.draft.adopt(step);
  return {
    ...place,
    exits: new Map([[callback, own]]),
    own,
    isTail: true,
    host: step,
    isInLoop: false,
  };
}
