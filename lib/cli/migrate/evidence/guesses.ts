// What names suggest. A guess may leave a function as it is, or pick between two forms that mean the same. It has a
// type of its own, so that it cannot stand where a fact of read/truth.ts is asked for.
import * as t from '@babel/types';
import { bare, bindingOf, isErrorName, isNothing, lastName } from '../read/syntax.js';
import { factsAt, justTested, truthOf } from '../read/truth.js';

export type Guess = 'likely' | 'possible' | 'unlikely';

/** Whether the first argument of a call of a callback is an error. */
export function guessFailure(call: t.Node, given: t.Node): Guess {
  const node = bare(given);
  const fact = truthOf(node, factsAt(call, bindingOf(node)));
  if (fact !== undefined) return fact ? 'likely' : 'unlikely';
  const isOfTable = t.isMemberExpression(node) && /^_?[eE]rrors$/.test(lastName(node.object) ?? '');
  const isOfFactory = t.isCallExpression(node) && /Error$/.test(lastName(node.callee) ?? '');
  if (isOfTable || isOfFactory || justTested(call, node)) return 'likely';
  return isNamedLikeError(node) ? 'possible' : 'unlikely';
}

function isNamedLikeError(given: t.Node): boolean {
  const node = bare(given);
  if (t.isConditionalExpression(node))
    return [node.consequent, node.alternate].some((side) => isNothing(side) || isNamedLikeError(side));
  if (t.isLogicalExpression(node)) return isNamedLikeError(node.left) || isNamedLikeError(node.right);
  return (
    t.isNewExpression(node) ||
    /err/i.test(lastName(t.isCallExpression(node) ? node.callee : node) ?? '') ||
    isErrorName(lastName(node))
  );
}
