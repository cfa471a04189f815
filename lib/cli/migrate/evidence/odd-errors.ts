// Whether an error may be something else than an Error. async puts an Error around a rejection of that kind.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { sourceOf } from '../read/source.js';
import {
  bare,
  bindingOf,
  findInside,
  isNothing,
  lastName,
  statementsOf,
  type Maybe,
} from '../read/syntax.js';
import { Calls } from './calls.js';
import { guessFailure } from './guesses.js';

const hasMessage = ({ properties }: t.ObjectExpression): boolean =>
  properties.some((property) => lastName(property) === 'message');

/** Whether a constructor is named like an error, sets a message, or has a parent that may do so. */
const mayMakeError = (constructor: t.Function): boolean =>
  /Err|Exception|\b(message|super)\b|\.(call|apply)\(/.test(sourceOf(constructor).slice(constructor));

/** The error that a callback or a listener is given, or that is caught, is judged where it comes from. */
function isPassedOn(binding: Binding): boolean {
  const receiver = binding.scope.block;
  if (t.isCatchClause(binding.path.node)) return true;
  return t.isFunction(receiver) && bindingOf(receiver.params[0]) === binding;
}

/** All that a variable is ever given. Nothing, if that cannot be seen. */
function assignedTo(binding: Binding): Maybe[] | undefined {
  const declared = binding.path.node;
  const later = binding.constantViolations.map(({ node }) =>
    t.isAssignmentExpression(node) && t.isIdentifier(node.left)
      ? node.right
      : t.isVariableDeclarator(node)
        ? node.init
        : node,
  );
  if (isPassedOn(binding)) return later;
  return t.isVariableDeclarator(declared) && t.isIdentifier(declared.id)
    ? [declared.init, ...later]
    : undefined;
}

const returnedBy = ({ body }: t.Function): Maybe[] =>
  statementsOf(body)
    .flatMap((each) => findInside<t.ReturnStatement>(each, t.isReturnStatement))
    .map(({ argument }) => argument);

/** It is odd unless the code shows that it is an Error or nothing. What a package makes is taken to be an Error. */
export function isOddError(given: Maybe, calls: Calls, seen = new Set<t.Node | Binding>()): boolean {
  const node = given && bare(given);
  const binding = bindingOf(node);
  if (!node || isNothing(node) || seen.has(binding ?? node)) return false;
  seen.add(binding ?? node);
  const someOdd = (parts: Maybe[]): boolean => parts.some((part) => isOddError(part, calls, seen));
  if (t.isConditionalExpression(node)) return someOdd([node.consequent, node.alternate]);
  if (t.isLogicalExpression(node))
    return someOdd(node.operator === '&&' ? [node.right] : [node.left, node.right]);
  if (t.isAssignmentExpression(node)) return someOdd([node.right]);
  if (t.isObjectExpression(node)) return !hasMessage(node);
  if (t.isNewExpression(node)) return calls.targetsOf(node.callee).functions.some((fn) => !mayMakeError(fn));
  if (t.isCallExpression(node)) {
    const { functions, isOpen } = calls.targetsOf(node.callee);
    return (isOpen && guessFailure(node, node) === 'unlikely') || someOdd(functions.flatMap(returnedBy));
  }
  const assigned = binding && assignedTo(binding);
  if (assigned) return someOdd(assigned);
  if (!t.isMemberExpression(node) && !binding) return true;
  const { pointsTo } = calls.project;
  return pointsTo
    .valuesOf(node)
    .some(({ isOpaque, literal }) => isOpaque || (literal && !hasMessage(literal)));
}
