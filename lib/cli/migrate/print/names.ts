// Gives each variable that has moved a name that hides nothing in its new scope.
import * as t from '@babel/types';
import type MagicString from 'magic-string';
import { append } from '../../maps.js';
import type { Lowered } from '../lower/function.js';
import type { Statement, Variable } from '../lower/nodes.js';
import { namesIn, resolved } from '../lower/variables.js';
import { blocksOf, ownExpressions } from '../lower/walk.js';
import { endOf, startOf } from '../read/position.js';
import { bindingOf, contains, functionAround, isErrorName, parentOf, scopeOf } from '../read/syntax.js';
import { refuse } from '../reasons.js';

/** The statements of a block, by their numbers in the order of the text. */
interface Span {
  from: number;
  to: number;
}

function rename(edits: MagicString, use: t.Node, name: string): void {
  if (!t.isIdentifier(use) && !t.isJSXIdentifier(use))
    return void edits.update(startOf(use), endOf(use), name, { overwrite: true });
  if (use.name === name) return;
  const parent = parentOf(use);
  const holder = t.isAssignmentPattern(parent) ? parentOf(parent) : parent;
  const isShorthand = t.isObjectProperty(holder) && holder.shorthand && holder.start === use.start;
  edits.update(startOf(use), startOf(use) + use.name.length, isShorthand ? `${use.name}: ${name}` : name);
}

/** Finds the scope of each variable that the function declares, and where each name is used. */
function survey({ draft: { variables, fn, root }, body }: Lowered) {
  const scopes = new Map<Variable, Span>();
  const mentions = new Map<Variable | string, number[]>();
  const identifiers: t.Identifier[] = [];
  let position = 0;

  function declare(variable: Variable | undefined, span: Span): void {
    if (!variable) return;
    if (span.from < (scopes.get(variable)?.from ?? Infinity)) scopes.set(variable, span);
    append(mentions, variable, Math.max(span.from, position));
  }

  function mention(name: t.Identifier, statement: Statement, span: Span, ofFunction: Span): void {
    if (variables.nulls.has(name)) return;
    const binding = bindingOf(name);
    if (!binding) return append(mentions, name.name, position);
    const variable = resolved(variables.of(binding));
    const isLexical =
      (binding.kind !== 'var' && binding.kind !== 'hoisted') ||
      (statement.kind === 'kept' && !!statement.keyword);
    const isDirect =
      statement.kind === 'kept' && [binding.path.node, binding.path.parent].includes(statement.node);
    identifiers.push(name);
    append(mentions, variable, position);
    if (binding.identifier !== name) return;
    if (isLexical ? isDirect : variables.isMoved(variable)) declare(variable, isLexical ? span : ofFunction);
  }

  function visit(list: Statement[], declared: (Variable | undefined)[], outer?: Span): void {
    const span = { from: ++position, to: Infinity };
    for (const variable of declared) declare(variable, span);
    for (const statement of list) {
      position++;
      if (statement.kind === 'declare')
        for (const variable of statement.pattern.variables) declare(variable, span);
      for (const value of ownExpressions(statement)) {
        if (value.kind === 'variable') append(mentions, resolved(value), position);
        if (value.kind === 'source')
          for (const name of namesIn(value.node)) mention(name, statement, span, outer ?? span);
        if (value.kind === 'arrow') visit(value.body, value.parameters);
      }
      for (const block of blocksOf(statement)) {
        const own =
          statement.kind === 'forOf'
            ? statement.variable
            : statement.kind === 'try' && block === statement.handler
              ? statement.error
              : undefined;
        visit(block, [own], outer ?? span);
      }
      // The test of a `do…while` and the second arrow of a call are outside the block before them.
      position++;
    }
    span.to = position++;
  }

  for (const name of root === fn ? fn.params.flatMap(namesIn) : [])
    append(mentions, bindingOf(name) ? variables.of(bindingOf(name)!) : name.name, 1);
  // The statements of a caller may land in the function around it, beside the names that it declares.
  for (const name of root === fn || !functionAround(root) ? [] : Object.keys(scopeOf(root).bindings))
    append(mentions, name, 1);
  visit(body, []);
  return { scopes, mentions, identifiers };
}

export function nameVariables(edits: MagicString, lowered: Lowered): (variable: Variable) => string {
  const { variables, root: fn } = lowered.draft;
  const { scopes, mentions, identifiers } = survey(lowered);
  const replaced = new Map(
    [...scopes.keys()].flatMap((variable) =>
      (variable.replaces ?? []).map((node) => [node, variable] as const),
    ),
  );
  for (const name of identifiers) {
    const variable = replaced.get(parentOf(name));
    if (variable)
      mentions.set(variable, mentions.get(variable)!.concat(mentions.get(variables.of(bindingOf(name)!))!));
  }
  const used = new Set([...mentions.keys()].map((each) => (typeof each === 'string' ? each : each.name)));
  /** Where each name that is settled is used. One that a closure declares for itself is in nobody's way. */
  const taken = new Map<string, number[]>();
  const take = (name: string, owner: Variable | string): void =>
    mentions.get(owner)?.forEach((at) => append(taken, name, at));
  const isOfClosure = ({ binding }: Variable): boolean => {
    const owner = binding && (binding.scope.getFunctionParent() ?? binding.scope).block;
    return (
      !!owner && owner !== fn && contains(fn, owner) && !variables.moved.has(owner) && !t.isProgram(owner)
    );
  };
  for (const each of mentions.keys()) {
    if (typeof each === 'string') take(each, each);
    else if (
      !scopes.has(each) &&
      !isOfClosure(each) &&
      !(variables.isMoved(each) && each.binding?.kind === 'param')
    )
      take(each.name, each);
  }

  const names = new Map<Variable, string>();
  const outerFirst = [...scopes].sort(
    ([a, first], [b, second]) =>
      first.from - second.from || Number(variables.isMoved(a)) - Number(variables.isMoved(b)),
  );
  for (const [variable, { from, to }] of outerFirst) {
    const isHidden = variable.replaces?.some((node) => {
      const other = scopeOf(node).getBinding(variable.name);
      return !!other && contains(fn, other.identifier) && !scopes.has(variables.of(other));
    });
    const isFree = !isHidden && !taken.get(variable.name)?.some((at) => from <= at && at <= to);
    let { name } = variable;
    // As a rule, a result that is named like a module or a function has come from it.
    const outer = !isFree && !isErrorName(name) && scopeOf(parentOf(fn)).getBinding(name);
    if (outer && outer.kind !== 'param') name += 'Result';
    for (let count = 2; !isFree && used.has(name); count++) name = variable.name + count;
    // A function or a class takes its `name` from its variable.
    const declared = variable.binding?.path.node;
    const named = t.isVariableDeclarator(declared) ? declared.init : declared;
    if (name !== variable.name && (t.isFunction(named) || t.isClass(named))) refuse('scope', named);
    used.add(name);
    names.set(variable, name);
    take(name, variable);
  }

  const nameOf = (variable: Variable): string => names.get(resolved(variable)) ?? resolved(variable).name;
  for (const use of variables.nulls) rename(edits, use, 'null');
  for (const name of new Set(identifiers)) {
    const variable = replaced.get(parentOf(name));
    if (variable) rename(edits, parentOf(name), nameOf(variable));
    else rename(edits, name, nameOf(variables.of(bindingOf(name)!)));
  }
  return nameOf;
}
