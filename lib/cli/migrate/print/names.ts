// Gives each variable that moves a name that nothing else in its new function has.
import * as t from '@babel/types';
import type MagicString from 'magic-string';
import { isNode, partsOf, type Block, type Code, type Variable } from '../plan/code.js';
import { isKey, type Draft } from '../plan/draft.js';
import type { Decision } from '../plan/decision.js';
import { append, bindingOf, contains, findInside, noBorder, parentOf } from '../read/syntax.js';

/** The blocks around the declaration of each `let` and `const`, from the outside in. */
function findBlocks(draft: Draft, code: Code, around: Block[], found: Map<Variable, Block[]>): void {
  const isBlock = typeof code === 'object' && !Array.isArray(code) && !isNode(code) && code.kind === 'block';
  const blocks = isBlock ? [...around, code] : around;
  for (const { code: kept, declares = [] } of isBlock
    ? [{ code: '', declares: code.declares }, ...code.statements]
    : []) {
    const isLexical = isNode(kept) && t.isVariableDeclaration(kept) && kept.kind !== 'var';
    const ids = isLexical ? Object.values(t.getBindingIdentifiers(kept)) : [];
    for (const variable of [...declares, ...ids.map((id) => draft.variables.get(bindingOf(id)!))])
      if (variable) found.set(variable, blocks);
  }
  for (const part of partsOf(code)) findBlocks(draft, part, blocks, found);
}

/** The names in a function of variables that stay where they are, and could be hidden by or clash with a new one. */
function namesIn({ variables, dropped, moved }: Draft, host: t.Function): Set<string> {
  const stays = (node: t.Node): boolean => {
    if (!t.isIdentifier(node) || isKey(node)) return false;
    const binding = bindingOf(node);
    if (!binding) return true;
    if (dropped.has(binding) || variables.get(binding)?.host === host) return false;
    const owner = (binding.scope.getFunctionParent() ?? binding.scope).block;
    return owner === host || !contains(host, owner) || moved.has(owner);
  };
  return new Set(findInside<t.Identifier>(host, stays, noBorder).map(({ name }) => name));
}

function rename(edits: MagicString, use: t.Node, name: string): void {
  if (!t.isIdentifier(use)) return void edits.update(use.start!, use.end!, name);
  if (use.name === name) return;
  const parent = parentOf(use);
  const holder = t.isAssignmentPattern(parent) ? parentOf(parent) : parent;
  const isShorthand = t.isObjectProperty(holder) && holder.shorthand && holder.start === use.start;
  edits.update(use.start!, use.start! + use.name.length, isShorthand ? `${use.name}: ${name}` : name);
}

export function nameVariables(edits: MagicString, { draft, body }: Decision): Map<Variable, string> {
  const { source } = draft.file;
  const blocks = new Map<Variable, Block[]>();
  findBlocks(draft, { kind: 'block', statements: body }, [], blocks);
  const areApart = (a: Variable, b: Variable): boolean => {
    const [first, second] = [blocks.get(a), blocks.get(b)];
    return (
      a.host !== b.host ||
      (!!first && !!second && !first.includes(second.at(-1)!) && !second.includes(first.at(-1)!))
    );
  };
  const taken = new Map<t.Function, Set<string>>();
  const owners = new Map<string, Variable[]>();
  const names = new Map<Variable, string>();

  function nameOf(variable: Variable): string {
    const { host, name, sameAs } = variable;
    if (sameAs) return 'uses' in sameAs ? nameOf(sameAs) : name;
    if (!names.has(variable)) {
      if (!taken.has(host)) taken.set(host, namesIn(draft, host));
      const isFree =
        !taken.get(host)!.has(name) && (owners.get(name) ?? []).every((other) => areApart(variable, other));
      source.names.add(name);
      names.set(variable, isFree ? name : source.freshName(name));
      if (isFree) append(owners, name, variable);
    }
    return names.get(variable)!;
  }

  const position = ({ uses }: Variable): number => uses[0]?.start ?? 0;
  for (const variable of [...draft.variables.values()].sort((a, b) => position(a) - position(b))) {
    if (variable.binding && draft.dropped.has(variable.binding)) continue;
    const name = nameOf(variable);
    names.set(variable, name);
    for (const use of variable.uses) rename(edits, use, name);
  }
  for (const declaration of new Set(draft.perRound)) {
    const ids = Object.values(t.getBindingIdentifiers(declaration));
    const isConstant =
      declaration.declarations.every(({ init }) => init) && ids.every((id) => bindingOf(id)!.constant);
    edits.update(declaration.start!, declaration.start! + 'var'.length, isConstant ? 'const' : 'let');
  }
  return names;
}
