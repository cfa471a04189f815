// Takes off each adapter around what returns a promise by itself.
import * as t from '@babel/types';
import { Evidence } from '../evidence/index.js';
import { Promised } from '../evidence/promised.js';
import { source } from '../lower/nodes.js';
import { DirectCalls } from '../plan/direct.js';
import { isOptedOut } from '../read/directives.js';
import type { Invocation } from '../read/points-to.js';
import { endOf, startOf } from '../read/position.js';
import { sourceOf } from '../read/source.js';
import {
  bindingOf,
  constantOf,
  isGlobal,
  lastName,
  lastTwoNames,
  scopeOf,
  type Maybe,
} from '../read/syntax.js';
import { isAwaited, type Adaptation } from '../read/wrappers.js';
import type { Edit } from './edit.js';

/** Whether every function that a call may reach can be awaited as it is, with the same result. */
function reachesPromises(
  { callee, args }: Invocation,
  adaptation: Adaptation,
  evidence: Evidence,
  direct: DirectCalls,
): boolean {
  const { options, subject, method } = adaptation;
  const call = {
    callee,
    object: method && subject,
    args: args.map(source),
    isArrayed: !!options.multiArgs,
    isErrorless: /errorFirst/.test(sourceOf(callee).slice(adaptation.call)),
  };
  const fits = (fn: t.Function): boolean => {
    const wrapping = evidence.project.pointsTo.wrappers.get(fn);
    if (wrapping)
      return direct.fits(
        call,
        { options: wrapping.options, length: fn.params.length - Number(!fn.async) },
        true,
      );
    return !!fn.async && !call.isArrayed && !evidence.calls.callbackOf(fn);
  };
  return !!direct.targetsOf(call)?.every(fits);
}

/** Whether the subject of an adapter that is declared elsewhere means the same where that is used. */
function isInReach({ mention, call, subject }: Adaptation): boolean {
  if (mention === call)
    return /^(Identifier|(Member|Call|This|New|Parenthesized)Expression)$/.test(subject.type);
  const binding = bindingOf(subject);
  return !!binding?.constant && scopeOf(mention).getBinding(binding.identifier.name) === binding;
}

export function withoutAdapters(evidence: Evidence, promised: Promised): Edit[] {
  const { pointsTo, files } = evidence.project;
  const direct = new DirectCalls(evidence, true);
  return [...pointsTo.invocations.values()].flatMap((invocation): Edit[] => {
    const { node, callee, adaptation, args } = invocation;
    if (!adaptation || !files.get(sourceOf(node))?.isChosen || isOptedOut(node) || !isInReach(adaptation))
      return [];
    const { mention, call, subject, method, hasSelf } = adaptation;
    // A query of a package may only start when it is awaited. `fs.promises` takes no descriptor.
    const own =
      isAwaited(node) && call.arguments.length === 1 && !hasSelf
        ? promised.memberFor(callee, method && subject)
        : undefined;
    const needsPath = !!own?.infix && /File$/.test(lastName(callee) ?? '') && !isPath(args[0]);
    if (
      needsPath ||
      (own?.infix && !method) ||
      !(own ?? reachesPromises(invocation, adaptation, evidence, direct))
    )
      return [];
    const infix = own?.infix ?? '';
    const apply: Edit['apply'] = (editorOf) => {
      if (mention !== call)
        editorOf(node).update(startOf(mention), endOf(mention), sourceOf(node).slice(subject) + infix);
      else editorOf(node).remove(startOf(call), startOf(subject)).update(endOf(subject), endOf(call), infix);
    };
    return [{ part: node, apply }];
  });
}

/** Whether a value is surely text, and no file descriptor. */
function isPath(given: Maybe): boolean {
  const node = constantOf(given) ?? given;
  if (t.isCallExpression(node)) return /^path\.(join|resolve)$/.test(lastTwoNames(node.callee));
  if (t.isBinaryExpression(node, { operator: '+' })) return isPath(node.left) || isPath(node.right);
  return t.isStringLiteral(node) || t.isTemplateLiteral(node) || isGlobal(node, /^__filename$/);
}
