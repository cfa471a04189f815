import * as t from '@babel/types';
import type { File, Project } from '../read/project.js';
import { parentOf } from '../read/syntax.js';

/**
 * Whether a file cannot move to an entry that returns promises. Before async 3, a queue's `push` and a call without a
 * callback give nothing. That matters where the value is used, or may be.
 */
export function needsExact({ flows }: Project, { source, library }: File): boolean {
  const old = library.imports.filter(({ entry }) => entry !== 'v3');
  if (old.some(({ literal }) => literal.value.startsWith('async-classic/exact/'))) return true;
  const theirs = old.filter(({ literal }) => !literal.value.startsWith('async-classic'));
  const isAffected = (call: t.CallExpression): boolean =>
    /queue|cargo/i.test(library.functionAt(call.callee)?.name ?? '') ||
    (flows.has(call) && !flows.get(call)!.final && !t.isExpressionStatement(parentOf(call)));
  const escapes = (use: t.Node): boolean =>
    t.isExpression(use) &&
    !library.functionAt(use) &&
    !/^(MemberExpression|VariableDeclarator)$/.test(parentOf(use)!.type);
  const uses = theirs.flatMap(({ node, bindings }) => [
    node,
    ...bindings.flatMap(({ referencePaths }) => referencePaths.map((use) => use.node)),
  ]);
  return !!theirs.length && (source.calls.some(isAffected) || uses.some(escapes));
}
