// The variables of one function that is being converted, and where the typed nodes mention them.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { cached } from '../../maps.js';
import { endOf, startOf } from '../read/position.js';
import {
  bindingOf,
  contains,
  findInside,
  isVariableName,
  noBorder,
  parentOf,
  scopeOf,
  usesOf,
} from '../read/syntax.js';
import type { Expression, Statement, Variable } from './nodes.js';
import { allExpressions, allStatements } from './walk.js';

const names = new WeakMap<t.Node, t.Identifier[]>();

/** The identifiers in a node that name variables. */
export function namesIn(node: t.Node): t.Identifier[] {
  return cached(names, node, () => findInside<t.Identifier>(node, isVariableName, noBorder));
}

export const resolved = (variable: Variable): Variable =>
  variable.sameAs ? resolved(variable.sameAs) : variable;

export class Variables {
  readonly byBinding = new Map<Binding, Variable>();
  /** The callbacks and steps whose statements have moved out of them. */
  readonly moved = new Set<t.Node>();

  /** The variables whose one assignment in the source has become a typed node. */
  readonly settled = new Set<Variable>();

  /** The mentions of an error after a success, which are written as `null`. */
  readonly nulls = new Set<t.Node>();

  of(binding: Binding): Variable {
    return cached(this.byBinding, binding, (): Variable => {
      const { name, typeAnnotation, optional } = binding.identifier;
      const type = binding.kind === 'param' && !optional ? (typeAnnotation ?? undefined) : undefined;
      return { kind: 'variable', name, binding, type };
    });
  }

  /** The variable that an expression is. */
  at(value: Expression | undefined): Variable | undefined {
    if (value?.kind === 'variable') return resolved(value);
    const binding = value?.kind === 'source' ? bindingOf(value.node) : undefined;
    return binding && resolved(this.of(binding));
  }

  isMoved = ({ binding }: Variable): boolean =>
    !binding || this.moved.has((binding.scope.getFunctionParent() ?? binding.scope).block);

  /** Whether the name of `variable` means something else where `other` is used. */
  isHidden(variable: Variable, other: Variable): boolean {
    const names = [...this.byBinding.values()].filter((each) => resolved(each) === other);
    return [...(other.replaces ?? []), ...names.flatMap(({ binding }) => usesOf(binding?.identifier))].some(
      (use) => {
        const meant = scopeOf(use).getBinding(variable.name);
        return !!meant && meant !== variable.binding && !this.isMoved(this.of(meant));
      },
    );
  }

  /** The variables in one expression, without its parts. */
  mentionedBy(value: Expression): Variable[] {
    if (value.kind !== 'source') return value.kind === 'variable' ? [resolved(value)] : [];
    const bindings = namesIn(value.node)
      .filter((name) => !this.nulls.has(name))
      .map(bindingOf);
    return bindings.filter((binding) => !!binding).map((binding) => resolved(this.of(binding)));
  }

  /** How often each variable is read or assigned. */
  countIn(list: Statement[]): Map<Variable, number> {
    const counts = new Map<Variable, number>();
    for (const value of allExpressions(list))
      for (const variable of this.mentionedBy(value)) counts.set(variable, (counts.get(variable) ?? 0) + 1);
    return counts;
  }

  /** The variables that are assigned after their declaration. */
  assignedIn(list: Statement[]): Set<Variable> {
    const assigned = allStatements(list, true).flatMap((each) =>
      each.kind === 'assign' ? each.pattern.variables : [],
    );
    const inSource = [...this.byBinding.values()].filter(
      (each) => !each.binding?.constant && !this.settled.has(each),
    );
    return new Set([...assigned, ...inSource].flatMap((each) => (each ? [resolved(each)] : [])));
  }
}

/** Whether a `var` means the same as `let`: each name is declared once, and used only after that in its block. */
function isBlockScoped(declaration: t.VariableDeclaration): boolean {
  const block = parentOf(declaration);
  return declaration.declarations.every((declarator) =>
    Object.values(t.getBindingIdentifiers(declarator)).every((id) => {
      const { path, referencePaths, constantViolations } = bindingOf(id)!;
      const isInPlace = ({ node }: { node: t.Node }): boolean =>
        !t.isVariableDeclarator(node) && startOf(node) >= endOf(declarator) && contains(block, node);
      return (
        t.isBlockStatement(block) &&
        path.node === declarator &&
        [...referencePaths, ...constantViolations].every(isInPlace)
      );
    }),
  );
}

/**
 * Each call of a callback had its own `var`s, so in the body of a loop they must become `let` or `const`. Changes
 * nothing, and returns the declaration at fault, if one cannot.
 */
export function giveEachRoundItsOwn(body: Statement[]): t.Node | undefined {
  const isVar = (node: t.Node): boolean => t.isVariableDeclaration(node, { kind: 'var' });
  const kept = allStatements(body).flatMap((each) =>
    each.kind === 'kept' || each.kind === 'loop' ? [each] : [],
  );
  const isCaptured = (declaration: t.Node): boolean =>
    namesIn(declaration).some((id) =>
      bindingOf(id)?.referencePaths.some(({ scope }) => scope.getFunctionParent() !== bindingOf(id)?.scope),
    );
  const isSetAtOnce = (node: t.Node): boolean => t.isFor(parentOf(node)) && !isCaptured(node);
  for (const { node } of kept) {
    const unfit = findInside(node, isVar).find((each) =>
      each === node
        ? !isBlockScoped(each as t.VariableDeclaration)
        : !isSetAtOnce(each) && !kept.some((other) => other.node === each),
    );
    if (unfit) return unfit;
  }
  for (const statement of kept) {
    if (statement.kind !== 'kept' || !isVar(statement.node)) continue;
    const { declarations } = statement.node as t.VariableDeclaration;
    const isConstant = declarations.every(
      (each) =>
        each.init && Object.values(t.getBindingIdentifiers(each)).every((id) => bindingOf(id)?.constant),
    );
    statement.keyword = isConstant ? 'const' : 'let';
  }
}
