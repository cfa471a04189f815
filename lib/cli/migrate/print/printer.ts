// Prints the syntax of a plan, with the source's own text wherever that stays, and its comments in between.
import * as t from '@babel/types';
import type MagicString from 'magic-string';
import { isNode, type Block, type Call, type Code, type List, type Patched } from '../plan/code.js';
import type { Statement, Variable } from '../plan/code.js';
import type { Source } from '../read/source.js';
import { parentOf } from '../read/syntax.js';

const WIDTH = 100;

export interface Printing {
  source: Source;
  edits: MagicString;
  names: Map<Variable, string>;
  /** The callee of a call, through its adapter if it has one. */
  calleeOf(call: Call): Code;
}

/** A stretch of the source. */
export const stretch = (start: number, end: number): t.Node => ({ type: 'Noop', start, end });

export class Printer {
  /** The stretches of the source that were printed as they are. */
  readonly copied: [start: number, end: number][] = [];
  private readonly source: Source;

  /** `comments` are those that no copied stretch holds, in their order. */
  constructor(
    private readonly printing: Printing,
    private readonly comments: t.Comment[] = [],
  ) {
    this.source = printing.source;
  }

  hasCopied(node: t.Node | t.Comment): boolean {
    return this.copied.some(([start, end]) => start <= node.start! && node.end! <= end);
  }

  print(code: Code, indent: string): string {
    if (typeof code === 'string') return code;
    if (Array.isArray(code)) return code.map((part) => this.print(part, indent)).join('');
    if (isNode(code)) return this.copy(code.start!, code.end!, indent);
    switch (code.kind) {
      case 'variable':
        return this.printing.names.get(code)!;
      case 'call':
        return this.call(code, indent);
      case 'block':
        return this.block(code, indent);
      case 'patched':
        return this.patched(code, indent);
      case 'list':
        return this.list(code, indent);
    }
  }

  private copy(start: number, end: number, indent: string, before = this.source.indentAt(start)): string {
    if (start >= end) return '';
    this.copied.push([start, end]);
    return shifted(this.printing.edits.slice(start, end), before, indent);
  }

  private call(call: Call, indent: string): string {
    const { node, args } = call;
    const callee = this.print(this.printing.calleeOf(call), indent);
    const [first, last] = [args[0], args.at(-1)] as t.Node[];
    const isAsWritten = t.isCallExpression(node) && !!first && node.arguments[0] === first;
    // Arguments that begin on the line of their call keep their layout.
    if (isAsWritten && first.loc!.start.line === node.callee.loc!.end.line)
      return `${callee}(${this.copy(first.start!, last.end!, indent)})`;
    return `${callee}(${args.map((arg) => this.print(arg, indent)).join(', ')})`;
  }

  /** Adds the comments that come before a position. One that ended a line ends the last one again. */
  private addComments(lines: string[], position: number, indent: string, onlyAtEnds = false): void {
    while (this.comments.length && this.comments[0].start! < position) {
      const [comment] = this.comments;
      const text = shifted(this.source.slice(comment), this.source.indentAt(comment.start!), indent);
      const endedLine = /[^\s{[(]\s*$/.test(this.source.lineBefore(comment.start!));
      if (onlyAtEnds && !endedLine) return;
      this.comments.shift();
      if (endedLine && lines.at(-1) && !lines.at(-1)!.includes('//')) lines.push(`${lines.pop()} ${text}`);
      else this.addLine(lines, comment.start!, indent + text);
    }
  }

  private addLine(lines: string[], at: number, line: string): void {
    if (lines.at(-1) && this.source.followsEmptyLine(at)) lines.push('');
    lines.push(line);
  }

  private linesOf(statements: Statement[], indent: string, end = 0): string[] {
    const lines: string[] = [];
    let before: number | undefined;
    for (const { code, at, isSimple, isSpaced } of statements) {
      if (isSpaced && lines.length) {
        this.addComments(lines, at, indent, true);
        lines.push('');
      }
      this.addComments(lines, at, indent);
      const line = indent + this.print(code, indent) + (isSimple ? this.source.semicolon : '');
      this.addLine(lines, at === before ? 0 : at, line);
      before = at;
    }
    this.addComments(lines, end, indent);
    return lines;
  }

  private block({ statements, mayBeBare, end }: Block, indent: string): string {
    const lines = this.linesOf(statements, indent + this.source.step, end);
    const isBare =
      mayBeBare &&
      lines.length === 1 &&
      statements.length === 1 &&
      statements[0].leaves &&
      statements[0].isSimple;
    if (isBare) return shifted(lines[0].trimStart(), indent + this.source.step, indent);
    return lines.length ? `{\n${lines.join('\n')}\n${indent}}` : '{}';
  }

  private patched({ node, patches }: Patched, indent: string): string {
    const base = this.source.indentAt(node.start!);
    let [text, position] = ['', node.start!];
    for (const { first, last, statements } of patches) {
      const parent = parentOf(first);
      const inner = indent + this.source.indentAt(first.start!).slice(base.length);
      text += this.copy(position, first.start!, indent, base);
      // A comment may end the last line, so the rest of a line needs one of its own.
      const isOnOwnLine =
        !this.source.lineBefore(first.start!).trim() ||
        !this.comments.some((each) => each.start! < last.end!);
      text +=
        (t.isBlockStatement(parent) || t.isSwitchCase(parent)) && isOnOwnLine
          ? this.linesOf(statements, inner).join('\n').trimStart()
          : this.block({ kind: 'block', statements, mayBeBare: true }, inner);
      position = last.end!;
    }
    return text + this.copy(position, node.end!, indent, base);
  }

  private list({ brackets: [open, close], items }: List, indent: string): string {
    const inner = indent + this.source.step;
    const lines: string[] = [];
    for (const [index, { code, at }] of items.entries()) {
      this.addComments(lines, at, inner);
      lines.push(
        inner +
          this.print(code, inner) +
          (index < items.length - 1 || this.source.hasTrailingCommas ? ',' : ''),
      );
    }
    const oneLine = lines
      .map((line) => line.trim())
      .join(' ')
      .replace(/,$/, '');
    const fits =
      open === '[' &&
      indent.replaceAll('\t', '    ').length + oneLine.length < WIDTH / 2 &&
      !/\n|\/\//.test(oneLine);
    return fits ? `[${oneLine}]` : `${open}\n${lines.join('\n')}\n${indent}${close}`;
  }
}

/** Moves the further lines of a text from one indentation to another. */
function shifted(text: string, from: string, to: string): string {
  if (from === to) return text;
  const [first, ...rest] = text.split('\n');
  const isMoved = (line: string, index: number): boolean =>
    line.startsWith(from) && (!!line.trim() || index === rest.length - 1);
  return [
    first,
    ...rest.map((line, index) => (isMoved(line, index) ? to + line.slice(from.length) : line)),
  ].join('\n');
}
