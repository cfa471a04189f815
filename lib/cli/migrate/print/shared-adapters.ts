// The adapters that are declared once, beside what they adapt.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import type MagicString from 'magic-string';
import type { Adapter } from '../plan/adapters.js';
import { required } from '../read/library.js';
import type { Source } from '../read/source.js';
import { append, bindingOf, findInside, lastName, parentOf } from '../read/syntax.js';
import { startOfCode, type Imports } from './imports.js';

export class SharedAdapters {
  private readonly names = new Map<Binding, Map<string, string>>();
  /** The declarations to add after a statement, or at the start of a block. */
  private readonly lines = new Map<t.Node, string[]>();

  constructor(
    private readonly source: Source,
    private readonly imports: Imports,
  ) {}

  nameOf({ name: adapter, shared }: Adapter): string {
    const binding = shared!;
    const names = this.names.get(binding) ?? new Map<string, string>();
    this.names.set(binding, names);
    if (!names.has(adapter))
      names.set(adapter, this.existing(binding, adapter) ?? this.declare(binding, adapter));
    return names.get(adapter)!;
  }

  /** The adapter of an earlier run. */
  private existing({ referencePaths, scope }: Binding, adapter: string): string | undefined {
    for (const { parent: call } of referencePaths) {
      const declared = parentOf(call);
      const isAdapter =
        t.isCallExpression(call) && call.arguments.length === 1 && lastName(call.callee) === adapter;
      const binding = isAdapter && t.isVariableDeclarator(declared) ? bindingOf(declared.id) : undefined;
      if (binding?.constant && binding.scope === scope) return binding.identifier.name;
    }
  }

  private declare(binding: Binding, adapter: string): string {
    const subject = binding.identifier.name;
    const name = this.source.freshName(`${subject}Async`);
    const line = `const ${name} = ${this.imports.nameOf(adapter)}(${subject})${this.source.semicolon}`;
    append(this.lines, this.anchorOf(binding), line);
    return name;
  }

  /** After the imports among which the subject is declared. A parameter or a hoisted function is there from the start. */
  private anchorOf({ path, scope: { block }, kind, identifier }: Binding): t.Node {
    const holder = (t.isFunction(block) ? block.body : block) as t.BlockStatement;
    const isImport = (statement: t.Node | undefined): boolean =>
      t.isImportDeclaration(statement) ||
      (t.isVariableDeclaration(statement) &&
        statement.declarations.every(
          ({ init }) => !!init && findInside(init, (node) => !!required(this.source, node)).length,
        ));
    const isFromStart = kind === 'param' || path.isFunctionDeclaration();
    let index = isFromStart ? -1 : holder.body.findIndex(({ end }) => end! >= identifier.end!);
    while (isImport(holder.body[index + 1])) index++;
    return holder.body[index] ?? holder.directives.at(-1) ?? holder;
  }

  write(edits: MagicString): void {
    const { source } = this;
    for (const [anchor, lines] of this.lines) {
      const isStart = t.isBlock(anchor);
      const indent = source.indentAt((isStart ? anchor.body[0] : anchor).start!);
      const text = lines
        .sort((a, b) => a.localeCompare(b, 'en'))
        .map((line) => `\n${indent}${line}`)
        .join('');
      if (t.isProgram(anchor)) {
        edits.appendLeft(startOfCode(source), `${text.slice(1)}\n\n`);
        continue;
      }
      const end = isStart ? anchor.start! + 1 : anchor.end!;
      const rest = /^[ \t]*(\/\/[^\r\n]*)?(?=\r?\n)/.exec(source.text.slice(end, end + 500));
      edits.appendLeft(end + (rest?.[0].length ?? 0), rest ? text : `${text}\n${indent}`);
    }
  }
}
