// Finds the function of a step, also where a variable holds it.
import * as t from '@babel/types';
import type { Context } from './draft.js';
import { isInline, type Site } from './sites.js';

/** The step of the call in `next`, if `node` declares it and nothing else uses it: `var step = function …; async.each(list, step, …)`. */
export function stepDeclaredBy(
  context: Context,
  node: t.Node,
  next: t.Node | undefined,
): t.Function | undefined {
  const call = t.isExpressionStatement(next)
    ? next.expression
    : t.isReturnStatement(next)
      ? next.argument
      : undefined;
  const site = call && context.sites.get(call);
  const declarator =
    t.isVariableDeclaration(node) && node.declarations.length === 1 ? node.declarations[0] : undefined;
  if (site?.name !== 'eachSeries' || !isInline(declarator?.init)) return undefined;
  const binding = context.source.bindingOf(declarator.id);
  const isOnlyStep =
    binding?.constant &&
    binding.references === 1 &&
    binding.referencePaths[0].node === site.call.arguments[1];
  return isOnlyStep ? declarator.init : undefined;
}

/** The function that a step is, if it is written in the call or just before it. */
export function functionOf(context: Context, site: Site, step: t.Node): t.Function | undefined {
  if (isInline(step)) return step;
  const { source } = context;
  const statement = source.parentOf(site.call)!;
  const block = source.parentOf(statement);
  const before = t.isBlockStatement(block) && block.body[block.body.indexOf(statement as t.Statement) - 1];
  return before ? stepDeclaredBy(context, before, statement) : undefined;
}
