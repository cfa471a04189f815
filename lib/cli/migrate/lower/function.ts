// The second stage: a whole function, by one rule. Where every use of its callback is the last thing on its path,
// `callback(error)` is `throw error`, `callback(null, x)` is `return x`, and `f(a, (error, x) => …)` is
// `x = await f(a)` followed by that body.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import type { Evidence, Results } from '../evidence/index.js';
import type { Callback } from '../read/callback.js';
import { endOf, startOf } from '../read/position.js';
import type { File } from '../read/project.js';
import { bindingOf, findInside, noBorder, parentOf, statementsOf, usesItsCall } from '../read/syntax.js';
import { refuse } from '../reasons.js';
import { contextAtStart, Draft, withExit, type Exit } from './context.js';
import { arrayOf, NULL, source, type Expression, type Statement } from './nodes.js';
import { lowerShift } from './shift.js';
import { lowerStatements } from './statements.js';
import { namesIn } from './variables.js';
import { allExpressions, allStatements, arrowsOf, blocksOf, replaceAll } from './walk.js';
import { lowerWork } from './work.js';

export interface Lowered {
  draft: Draft;
  body: Statement[];
}

/** Takes out the declarations that have been written out elsewhere. */
export function withoutDropped(list: Statement[], dropped: Set<t.Node>): void {
  for (const statement of list) {
    for (const block of [...blocksOf(statement), ...arrowsOf(statement).map(({ body }) => body)])
      withoutDropped(block, dropped);
    if (statement.kind !== 'kept' || !t.isVariableDeclaration(statement.node)) continue;
    const { declarations } = statement.node;
    if (declarations.some((each) => dropped.has(each)))
      statement.declarators = declarations.filter((each) => !dropped.has(each));
  }
  replaceAll(
    list,
    list.filter(
      (each) => each.kind !== 'kept' || !(dropped.has(each.node) || each.declarators?.length === 0),
    ),
  );
}

/** Whatever the rule has missed, no name may be left that stood for a callback, or that is a keyword now. */
export function checkNames({ draft, body }: Lowered, callback?: Callback): void {
  const { calls } = draft.evidence;
  const steps = [...draft.variables.moved].flatMap((fn) =>
    calls.stepOf(fn) ? (calls.callbackOf(fn as t.Function)?.bindings ?? []) : [],
  );
  const gone = new Set<Binding | undefined>(
    draft.isHandler || !callback ? steps : [...steps, ...callback.bindings],
  );
  for (const value of allExpressions(body)) {
    for (const name of value.kind === 'source' ? namesIn(value.node) : []) {
      const binding = bindingOf(name);
      if (gone.has(binding) || (draft.dropped.has(binding?.path.node as t.Node) && binding?.kind !== 'param'))
        refuse('stored', name);
      const redeclares =
        binding?.kind === 'param' &&
        draft.variables.moved.has(binding.scope.block) &&
        t.isVariableDeclarator(parentOf(name), { id: name });
      if (redeclares || name.name === 'await') refuse('scope', name);
    }
  }
}

function exitOf(fn: t.Function, { count }: Results, isHandler: boolean): Exit {
  const succeed: Exit['succeed'] = (values, at) => {
    const args = values.length ? [NULL, ...values] : [];
    if (isHandler)
      return [{ kind: 'return', at, value: { kind: 'invoke', callee: source(fn.params.at(-1)!), args } }];
    const unused = values.slice(count).map((value): Statement => ({ kind: 'expression', at, value }));
    const value: Expression | undefined = count > 1 ? arrayOf(values) : count ? values[0] : undefined;
    return [...unused, { kind: 'return', at, value }];
  };
  return { count, isFinal: true, succeed, tryDepth: 0, host: fn };
}

export function lowerFunction(
  fn: t.Function,
  file: File,
  evidence: Evidence,
  results: Results,
  isHandler: boolean,
): Lowered {
  const callback = evidence.calls.callbackOf(fn)!;
  const isOdd =
    fn.async ||
    fn.generator ||
    (t.isMethod(fn) && fn.kind !== 'method') ||
    fn.params.some((each) => t.isRestElement(each));
  if (isOdd || usesItsCall(fn)) refuse('scope', fn);
  const draft = new Draft(fn, file, evidence, isHandler, { statements: lowerStatements, work: lowerWork });
  draft.adopt(callback);
  const { shift } = callback;
  if (shift) draft.dropped.add(shift.statement);
  if (isHandler && (shift || callback.isOptional)) refuse('paths', fn);
  const [entry] = findInside(
    fn.body,
    (node) => t.isCallExpression(node) && evidence.calls.entersScope(node),
    noBorder,
  );
  if (entry) refuse('context', entry);
  const exit = exitOf(fn, results, isHandler);
  const body = lowerStatements(statementsOf(fn.body), withExit(contextAtStart(draft), callback, exit), true);
  const reset = shift && lowerShift(fn, shift);
  if (reset)
    body.splice(
      body.findIndex((each) => each.at > reset.at),
      0,
      reset,
    );
  withoutDropped(body, draft.dropped);
  const lowered = { draft, body };
  checkNames(lowered, callback);
  const stored =
    isHandler &&
    allStatements(body, true).find(
      (each) =>
        each.kind === 'kept' &&
        callback.uses.some((use) => startOf(each.node) <= startOf(use) && endOf(use) <= endOf(each.node)),
    );
  if (stored) refuse('stored', fn);
  return lowered;
}
