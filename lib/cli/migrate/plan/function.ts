// Works out the body of one function with `await`, from what is inside it alone.
import * as t from '@babel/types';
import type { File } from '../read/project.js';
import { isOptedOut } from '../read/opt-out.js';
import { around, bindingOf, contains, findInside, isInline, noBorder, parentOf } from '../read/syntax.js';
import { statementsOf, usesItsCall, usesOf } from '../read/syntax.js';
import { Gives } from './answers.js';
import { block, simple, type Code, type Statement } from './code.js';
import { Draft, type Knowledge } from './draft.js';
import { isTest, lastParameterOf } from './evidence.js';
import { calling, returning } from './exits.js';
import { lowerCall } from './flows.js';
import { isSame } from './guards.js';
import { Needs } from './needs.js';
import { attempt, Refusal, refuse } from './reasons.js';
import { lowerStatements } from './statements.js';

export interface Conversion {
  draft: Draft;
  body: Statement[];
  hasResult: boolean;
  /** Whether it began by making up for a missing callback. */
  isOptional: boolean;
}

/** `cb = cb || function () {}`, and the same with `typeof`. */
function makesOptional(statement: t.Statement, callback: t.Node): boolean {
  const step = t.isExpressionStatement(statement) && statement.expression;
  if (!step || !t.isAssignmentExpression(step, { operator: '=' }) || !isSame(step.left, callback))
    return false;
  const { right } = step;
  const [given, fallback] = t.isLogicalExpression(right, { operator: '||' })
    ? [right.left, right.right]
    : t.isConditionalExpression(right)
      ? [right.consequent, right.alternate]
      : [];
  return isSame(given, callback) && isInline(fallback) && !statementsOf(fallback.body).length;
}

function checkSignature({ source }: File, fn: t.Function): void {
  if (isOptedOut(source, fn)) refuse('optedOut');
  const isUnusual = fn.params.some(
    (each) => !t.isIdentifier(each) && !t.isObjectPattern(each) && !t.isArrayPattern(each),
  );
  const isSpecial = (t.isMethod(fn) && fn.kind !== 'method') || ('decorators' in fn && fn.decorators?.length);
  if (fn.async || fn.generator || isUnusual || isSpecial) refuse('signature');
  if (usesItsCall(fn) || (t.isFunctionExpression(fn) && usesOf(fn.id).length)) refuse('context');
  if (
    source.names.has('await') &&
    findInside(fn, (node) => t.isIdentifier(node, { name: 'await' }), noBorder).length
  )
    refuse('signature');
}

/** A `throw` that somebody may catch, or that ends the process, would become an ordinary error. */
function checkThrows({ fn, absorbed }: Draft): void {
  if (isTest(fn)) return;
  for (const part of [fn, ...absorbed]) {
    for (const thrown of findInside(part.body, t.isThrowStatement)) {
      const guarded = around(thrown, t.isTryStatement);
      if (!guarded?.handler || !contains(guarded.block, thrown) || !contains(part, guarded))
        refuse('throws', thrown);
    }
  }
}

/** A result that comes from outside the project is taken to be missing if a step after it has no room for one. */
function hasResult({ gives, needs }: Knowledge, fn: t.Function): boolean {
  const callback = lastParameterOf(fn)!;
  if (isTest(fn)) return false;
  if (gives(callback) & (Gives.OneResult | Gives.SeveralResults)) return true;
  const isUnwanted = (needs(callback) & (Needs.NoResult | Needs.FirstResult)) === Needs.NoResult;
  return !!(gives(callback) & Gives.UnknownResults) && !isUnwanted;
}

/** `var user;` and a later `user = await …` become one statement, if nothing comes to the variable before that. */
function declaredInPlace({ variables }: Draft, body: Statement[]): Statement[] {
  let statements = body;
  for (const statement of body) {
    const binding = bindingOf(statement.assigns);
    const declaration = binding?.path.parent;
    const declared = body.find(({ code }) => code === declaration);
    if (!binding || !declared || variables.has(binding) || !t.isVariableDeclaration(declaration)) continue;
    const [{ id, init }, ...others] = declaration.declarations;
    const isLater = (node: t.Node): boolean =>
      node.end! > statement.assigns!.start! &&
      !around(
        node,
        (outer): outer is t.Node =>
          t.isFunctionDeclaration(outer) &&
          outer !== binding.scope.block &&
          contains(binding.scope.block, outer),
      );
    if (
      init ||
      others.length ||
      ![...binding.referencePaths, ...binding.constantViolations].every(({ node }) => isLater(node))
    )
      continue;
    statement.code = [
      binding.constantViolations.length > 1 ? 'let ' : 'const ',
      id,
      ...(statement.code as Code[]).slice(1),
    ];
    statements = statements.filter((each) => each !== declared);
  }
  return statements;
}

function lower(knowledge: Knowledge, file: File, fn: t.Function, isHandler: boolean): Conversion {
  const draft = new Draft(knowledge, file, fn, isHandler);
  const parameter = fn.params.at(-1) as t.Identifier;
  const callback = bindingOf(parameter)!;
  const all = statementsOf(fn.body);
  const defaulting = all.find((statement) => makesOptional(statement, parameter));
  if (callback.constantViolations.length > Number(!!defaulting) || (defaulting && isHandler))
    refuse('stored', parameter);
  for (const use of usesOf(parameter)) if (defaulting && contains(defaulting, use)) draft.translated.add(use);

  const gives = hasResult(knowledge, fn);
  const isRead = !!(knowledge.needs(callback) & Needs.FirstResult);
  const own = isHandler ? calling(parameter) : { ...returning(gives), isRead };
  const place = {
    draft,
    exits: new Map([[callback, own]]),
    own,
    isTail: true,
    host: fn,
    isInLoop: false,
    lowerCall,
  };
  let body = lowerStatements(
    place,
    all.filter((statement) => statement !== defaulting),
    fn.body,
  );

  for (const { referencePaths } of [callback, ...draft.dropped]) {
    const stray = referencePaths.find(({ node }) => !draft.translated.has(node));
    if (stray) refuse(draft.cleared.has(bindingOf(stray.node)!) ? 'unguarded' : 'stored', stray.node);
  }
  checkThrows(draft);
  body = declaredInPlace(draft, body);
  const { code } = body.at(-1) ?? {};
  if (Array.isArray(code) && code.filter(Boolean).join() === 'return') body.pop();
  if (isHandler) {
    const error = parameter.name === 'err' ? 'error' : 'err';
    const handler = block([simple(fn.end!, `${parameter.name}(${error})`)]);
    body = [
      { at: fn.body.start!, code: ['try ', block(body, { end: fn.end! }), ` catch (${error}) `, handler] },
    ];
  }
  return { draft, body, hasResult: gives, isOptional: !!defaulting };
}

/** `(request, response, next)`: it may end its request by itself, and then never calls back. */
const mayBeHandler = (fn: t.Function): boolean => fn.params.length >= 3 && !t.isClassBody(parentOf(fn));

export function convert(knowledge: Knowledge, file: File, fn: t.Function): Conversion | Refusal {
  const plain = attempt(() => {
    checkSignature(file, fn);
    return lower(knowledge, file, fn, false);
  });
  const isSilent = plain instanceof Refusal && plain.reason === 'skipped';
  return isSilent && mayBeHandler(fn) ? attempt(() => lower(knowledge, file, fn, true)) : plain;
}
