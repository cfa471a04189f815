// Which statements of a list run, and which of its declarations lead to a callback.
import * as t from '@babel/types';
import { assertedAbsent } from '../read/assertions.js';
import { alwaysLeaves, bare, bindingOf, declaredBy, statementsOf } from '../read/syntax.js';
import { forgetAssigned, hasEffects, simplified, truthOf, type Facts } from '../read/truth.js';
import { refuse } from '../reasons.js';
import { usesCallback, type Context } from './context.js';

/** Whether a test is settled, without anything in it that must still run. */
function settled(test: t.Node, { draft }: Context, facts: Facts): boolean | undefined {
  if (draft.guards.has(test)) return true;
  const rest = simplified(test, facts);
  return hasEffects(rest) ? undefined : truthOf(rest, facts);
}

/** `error ? cb(error) : cb(null, x)` as a statement gives way to its branch too. */
function withoutChoice(statement: t.Node, context: Context, facts: Facts): t.Node {
  const isReturn = t.isReturnStatement(statement);
  const value = isReturn ? statement.argument : t.isExpressionStatement(statement) && statement.expression;
  if (!value || !t.isConditionalExpression(bare(value))) return statement;
  const branch = simplified(value, facts);
  if (branch === value || !t.isExpression(branch) || !usesCallback(branch, context)) return statement;
  const place = { start: branch.start, end: branch.end };
  if (isReturn) return { ...statement, argument: branch, ...place };
  return t.isExpressionStatement(statement) ? { ...statement, expression: branch, ...place } : statement;
}

/** The statements that run under the facts: each settled `if` gives way to its branch. */
export function pruned(list: t.Node[], context: Context, known = context.facts): t.Node[] {
  const running: t.Node[] = [];
  let facts = known;
  for (const statement of list) {
    if (alwaysLeaves(running.slice(-1) as t.Statement[])) break;
    const asserted = assertedAbsent(statement);
    const fails = asserted?.isGuard && bindingOf(asserted.error) ? truthOf(asserted.error, facts) : undefined;
    const truth = t.isIfStatement(statement) ? settled(statement.test, context, facts) : undefined;
    const from = running.length;
    if (asserted && fails)
      running.push({ ...statement, type: 'ThrowStatement', argument: asserted.error } as t.Node);
    else if (truth !== undefined && t.isIfStatement(statement))
      running.push(
        ...pruned(statementsOf(truth ? statement.consequent : statement.alternate), context, facts),
      );
    else if (fails !== false)
      running.push(withoutChoice(statement, context, forgetAssigned(statement, facts)));
    for (const each of running.slice(from)) facts = forgetAssigned(each, facts);
  }
  return running;
}

/** Adds the local functions and lists of steps that use a callback. */
export function withHelpers(list: t.Node[], context: Context): Context {
  const declarations = list.flatMap((each): t.Node[] =>
    t.isVariableDeclaration(each) ? each.declarations : t.isFunctionDeclaration(each) ? [each] : [],
  );
  for (const declaration of declarations) {
    const isFunction = t.isFunctionDeclaration(declaration);
    const { id, init } = declaration as t.VariableDeclarator;
    const value = isFunction ? declaration : init;
    const binding = isFunction ? declaredBy(declaration, declaration.id!) : bindingOf(id);
    const mayHelp = t.isFunction(value) || t.isArrayExpression(value) || t.isObjectExpression(value);
    if (!binding || !mayHelp || context.helpers.has(binding) || !usesCallback(value, context)) continue;
    if (!binding.constant || binding.references !== 1) refuse('stored', declaration);
    return withHelpers(list, { ...context, helpers: new Map(context.helpers).set(binding, value) });
  }
  return context;
}
