// The adapters that are declared once, beside what they adapt.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import type MagicString from 'magic-string';
import { append, cached } from '../../maps.js';
import { required } from '../read/library.js';
import { endOf, startOf } from '../read/position.js';
import type { Source } from '../read/source.js';
import { bindingOf, contains, lastName, parentOf, type Maybe } from '../read/syntax.js';
import { unboxed } from '../read/wrappers.js';
import { startOfCode, type Imports } from './imports.js';

/** The block that declares a variable and has all of its uses, or the body of the function whose parameter it is. */
export function homeOf({ kind, path, scope: { block }, referencePaths }: Binding): t.Block | undefined {
  const homeAt = (node: Maybe): t.Block | undefined =>
    t.isBlock(node) && referencePaths.every((use) => contains(node, use.node)) ? node : undefined;
  if (kind === 'param') return path.isIdentifier() && t.isFunction(block) ? homeAt(block.body) : undefined;
  if (path.isFunctionDeclaration()) return homeAt(path.parent);
  return kind === 'module' || path.isVariableDeclarator() ? homeAt(path.parentPath?.parent) : undefined;
}

export class SharedAdapters {
  private readonly names = new Map<Binding, Map<string, string>>();
  /** The declarations to add after a statement, or at the start of a block. */
  private readonly lines = new Map<t.Node, string[]>();

  constructor(
    private readonly source: Source,
    private readonly imports: Imports,
    /** Whether a node is converted or wrapped, or is inside such code. No line can be added there. */
    readonly isRewritten: (node: t.Node) => boolean,
  ) {}

  /** `options` is the text that follows the subject in the call of the adapter. `isBoxed` puts it in `Object(…)`. */
  nameOf(binding: Binding, adapter: string, options: string, isBoxed: boolean): string {
    const names = cached(this.names, binding, () => new Map<string, string>());
    return cached(
      names,
      adapter + options,
      () => this.existing(binding, adapter, options) ?? this.declare(binding, adapter, options, isBoxed),
    );
  }

  /** The adapter of an earlier run. */
  private existing({ referencePaths, scope }: Binding, adapter: string, options: string): string | undefined {
    const bareText = (text: string): string => text.replace(/[\s,]/g, '');
    for (const { parent, node } of referencePaths) {
      const call = unboxed(parent) === node ? parentOf(parent) : parent;
      if (!t.isCallExpression(call) || lastName(call.callee) !== adapter) continue;
      const declared = parentOf(call);
      const isSame = bareText(call.arguments.slice(1).map(this.source.slice).join()) === bareText(options);
      const binding = isSame && t.isVariableDeclarator(declared) ? bindingOf(declared.id) : undefined;
      if (binding?.constant && binding.scope === scope) return binding.identifier.name;
    }
  }

  private declare(binding: Binding, adapter: string, options: string, isBoxed: boolean): string {
    const subject = binding.identifier.name;
    const name = this.source.freshName(subject + (options.includes('multiArgs') ? 'MultiAsync' : 'Async'));
    const holder = homeOf(binding)!;
    // A declared function is there from the start of its block.
    const isHoisted = binding.path.isFunctionDeclaration();
    const index = holder.body.findIndex((statement) => !isHoisted && contains(statement, binding.identifier));
    this.addLine(
      this.anchorIn(holder, index),
      `const ${name} = ${this.imports.nameOf(adapter)}(${isBoxed ? `Object(${subject})` : subject}${options})`,
    );
    return name;
  }

  addLine(anchor: t.Node, line: string): void {
    append(this.lines, anchor, line);
  }

  /** The place after the imports that follow the statement at `index`, or that begin the block. */
  anchorIn(holder: t.Block, index = -1): t.Node {
    // A module of the project may call back into this file as it loads, so a function gets its adapter before that.
    const isLoaded = (init: Maybe): boolean =>
      t.isMemberExpression(init)
        ? isLoaded(init.object)
        : (index < 0 ? /^[^.]/ : /./).test(required(this.source, init)?.value ?? '');
    const isImport = (statement: t.Node | undefined): boolean =>
      t.isImportDeclaration(statement) ||
      (t.isVariableDeclaration(statement) && statement.declarations.every(({ init }) => isLoaded(init)));
    let last = index;
    while (isImport(holder.body[last + 1])) last++;
    return holder.body[last] ?? (t.isBlockStatement(holder) ? holder.directives.at(-1) : undefined) ?? holder;
  }

  /** Whether a line is added above a statement at the top level. */
  precedes = (statement: t.Statement): boolean =>
    [...this.lines.keys()].some((anchor) => t.isProgram(anchor) || endOf(anchor) <= startOf(statement));

  write(edits: MagicString): void {
    const { source } = this;
    for (const [anchor, lines] of this.lines) {
      const isStart = t.isBlock(anchor);
      const indent = source.indentAt(startOf(isStart ? anchor.body[0] : anchor));
      const end = t.isProgram(anchor)
        ? startOfCode(source)
        : isStart
          ? startOf(anchor) + 1
          : source.endOfStatement(anchor);
      const text = lines
        .sort((a, b) => a.localeCompare(b, 'en'))
        .map(
          (line, index) =>
            `\n${indent}${line}${index < lines.length - 1 ? source.semicolon : source.semicolonAt(end)}`,
        )
        .join('');
      if (t.isProgram(anchor)) {
        edits.appendLeft(end, `${text.slice(1)}\n\n`);
        continue;
      }
      const rest = /^[ \t]*(\/\/[^\r\n]*)?(?=\r?\n)/.exec(source.text.slice(end, end + 500));
      edits.appendLeft(end + (rest?.[0].length ?? 0), rest ? text : `${text}\n${indent}`);
    }
  }
}
