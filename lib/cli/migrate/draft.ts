import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import type { Library } from './library.js';
import type { Site } from './sites.js';
import { contains, someInside, usesArguments, usesThis, type Source } from './source.js';
import { refuse, Unsafe } from './unsafe.js';

export type Adapter = 'cbToPromise' | 'nodeify' | 'nodeifyVoid';

/** What the rewrites of one file share. */
export interface Context {
  source: Source;
  library: Library;
  sites: Map<t.Node, Site>;
  /** Whether the file stays on an exact entry, which before async 3 gives no promises. */
  isExact: boolean;
  /** Refuses a site that must stay as it is. */
  check(site: Site): void;
  /** The name under which the file has, or will have, an adapter. */
  adapter(name: Adapter): string;
}

/** Stands for a line break inside a string, which must get no indentation. No source file holds this character. */
const KEPT_BREAK = '\0';

export const mentions = (node: t.Node, binding: Binding | undefined): boolean =>
  !!binding &&
  [...binding.referencePaths, ...binding.constantViolations].some((use) => contains(node, use.node));

const isRedeclaredParameter = ({ kind, constantViolations }: Binding): boolean =>
  kind === 'param' && constantViolations.some((use) => use.isDeclaration() || use.isVariableDeclarator());

/** One rewrite in the making: it copies the user's text, and keeps track of the names that it has moved. */
export class Draft {
  readonly source: Source;
  private claimed = new Set<string>();
  private replacements = new Map<number, [end: number, text: string]>();

  constructor(readonly context: Context) {
    this.source = context.source;
  }

  /** Gives what `write` gives, or why it is unsafe. In that case it leaves no trace. */
  attempt<Result>(write: () => Result): Result | Unsafe {
    const [claimed, replacements] = [new Set(this.claimed), new Map(this.replacements)];
    try {
      return write();
    } catch (thrown) {
      if (!(thrown instanceof Unsafe)) throw thrown;
      Object.assign(this, { claimed, replacements });
      return thrown;
    }
  }

  /** Writes a function of its own, after which the names in it are free again. */
  apart(write: () => string): string {
    const claimed = new Set(this.claimed);
    const text = write();
    this.claimed = claimed;
    return text;
  }

  /** The user's text, moved from one indentation to another. */
  range(start: number, end: number, from: string, to: string, swaps = this.replacements): string {
    let [text, at] = ['', start];
    const moved = (part: string): string =>
      from === to
        ? part
        : part.replace(
            /\n([ \t]*)(?=[^\r\n])/g,
            (_all, indent: string) => `\n${to}${indent.slice(from.length)}`,
          );
    for (const [position, [stop, replacement]] of [...swaps].sort(([a], [b]) => a - b)) {
      if (position < at || stop > end) continue;
      text += moved(`${this.source.text.slice(at, position)}.`).slice(0, -1) + replacement;
      at = stop;
    }
    return text + moved(`${this.source.text.slice(at, end)}.`).slice(0, -1);
  }

  /** A node's text for a line with the given indentation, with other text for some nodes inside it. */
  copy(node: t.Node, indent: string, inner: [t.Node, string][] = []): string {
    const swaps = new Map(this.replacements);
    someInside(
      node,
      (part) => {
        const isText = t.isTemplateElement(part) || t.isStringLiteral(part);
        if (isText && part.loc!.start.line !== part.loc!.end.line)
          swaps.set(part.start!, [part.end!, this.source.slice(part).replaceAll('\n', KEPT_BREAK)]);
        return false;
      },
      () => false,
    );
    for (const [part, text] of inner) swaps.set(part.start!, [part.end!, text]);
    return this.range(node.start!, node.end!, this.source.indentOf(node), indent, swaps);
  }

  /** A name like `wish` that means nothing else in the file. */
  freshName(wish: string): string {
    let name = wish;
    for (let count = 2; this.claimed.has(name) || this.isInFile(name); count++) name = wish + count;
    this.claimed.add(name);
    return name;
  }

  private isInFile(name: string): boolean {
    return this.source.programScope.hasReference(name) || this.source.programScope.hasGlobal(name);
  }

  rename(binding: Binding, name: string): void {
    const old = binding.identifier.name;
    const written = binding.constantViolations.flatMap(
      ({ node }) =>
        t.getBindingIdentifiers(t.isUpdateExpression(node) ? node.argument : node, true)[old] ?? [],
    );
    for (const id of [binding.identifier, ...binding.referencePaths.map(({ node }) => node), ...written]) {
      const parent = this.source.parentOf(id)!;
      const holder =
        t.isAssignmentPattern(parent) && parent.left === id ? this.source.parentOf(parent) : parent;
      const isShorthand = t.isObjectProperty(holder) && holder.shorthand;
      this.replacements.set(id.start!, [id.start! + old.length, isShorthand ? `${old}: ${name}` : name]);
    }
  }

  /** Moves a variable of a function into the scope around it, under `wish` if its name is taken. Gives its name there. */
  lift(binding: Binding, wish = binding.identifier.name): string {
    const { name } = binding.identifier;
    const isTaken =
      this.claimed.has(name) ||
      binding.scope.parent.hasBinding(name) ||
      this.source.programScope.hasGlobal(name);
    if (!isTaken) return (this.claimed.add(name), name);
    const fresh = this.freshName(this.claimed.has(name) ? name : wish);
    this.rename(binding, fresh);
    return fresh;
  }

  /** Checks that a callback's body means the same in an async arrow function, or in the code around it. */
  checkMovable(fn: t.Function): void {
    if (fn.async || fn.generator || !t.isIdentifier(fn.params.at(-1) ?? t.identifier('none')))
      refuse('signature');
    const ownName = t.isFunctionExpression(fn) && this.source.bindingOf(fn.id);
    const hasContext = !t.isArrowFunctionExpression(fn) && (usesThis(fn) || usesArguments(fn));
    if (hasContext || (ownName && ownName.kind === 'local' && ownName.referenced)) refuse('context');
  }

  /** Makes room for a callback's own variables in the code around it. In a loop, each round needs its own. */
  absorb(fn: t.Function, isInLoop: boolean): void {
    this.checkMovable(fn);
    if (!fn.params.every((parameter) => t.isIdentifier(parameter))) refuse('signature');
    const bindings = Object.values(this.source.scopeOf(fn).bindings);
    if (bindings.some(isRedeclaredParameter)) refuse('signature');
    for (const binding of bindings) {
      if (binding.kind === 'param' || binding.kind === 'local') continue;
      this.lift(binding);
      if (isInLoop && binding.kind === 'var') this.scopeToBlock(binding);
    }
  }

  private scopeToBlock({ path: { node }, referencePaths, constantViolations }: Binding): void {
    const declaration = this.source.parentOf(node)!;
    const holder = this.source.parentOf(declaration)!;
    const uses = [...referencePaths, ...constantViolations];
    // A closure would see the one `var` of a loop, and not the `let` of its own round.
    const isCaptured = uses.some(
      (use) => this.source.around(use.node, t.isFunction) !== this.source.around(node, t.isFunction),
    );
    const loop = this.source.around(node, (outer) => t.isLoop(outer) || t.isFunction(outer));
    const strays = uses.some(
      (use) => use.node.start! < node.end! || !contains(holder, use.node) || use.isVariableDeclarator(),
    );
    if (strays || (t.isLoop(loop) && isCaptured) || !(t.isBlockStatement(holder) || t.isLoop(holder)))
      refuse('hoisting');
    const isFixed = (declaration as t.VariableDeclaration).declarations.every(
      ({ id, init }) => init && this.source.bindingOf(id)?.constant,
    );
    this.replacements.set(declaration.start!, [declaration.start! + 'var'.length, isFixed ? 'const' : 'let']);
  }
}

export const finished = (text: string): string => text.replaceAll(KEPT_BREAK, '\n');
