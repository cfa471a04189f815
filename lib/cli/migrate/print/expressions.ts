// The text of an expression, with the source's own wherever that stays.
import * as t from '@babel/types';
import type MagicString from 'magic-string';
import type { Call, Expression, Item, LibraryCall, Statement, Variable } from '../lower/nodes.js';
import { endOf, lastLineOf, lineOf, startOf, type Located } from '../read/position.js';
import type { Source } from '../read/source.js';
import { bare } from '../read/syntax.js';

const WIDTH = 100;

export interface Printing {
  source: Source;
  edits: MagicString;
  nameOf(variable: Variable): string;
  /** The text of a call up to its arguments, through its adapter if it has one, and any argument that this adds. */
  reach(call: Call, copy: (node: t.Node) => string): { callee: string; first?: string | undefined };
  libraryCallee(call: LibraryCall, copy: (node: t.Node) => string): string;
}

/** Moves the further lines of a text from one indentation to another. */
export function shifted(text: string, from: string, to: string): string {
  if (from === to) return text;
  const [first, ...rest] = text.split('\n');
  const isMoved = (line: string, index: number): boolean =>
    line.startsWith(from) && (!!line.trim() || index === rest.length - 1);
  return [
    first,
    ...rest.map((line, index) => (isMoved(line, index) ? to + line.slice(from.length) : line)),
  ].join('\n');
}

const bindsTightly = (node: t.Node): boolean =>
  t.isIdentifier(node) ||
  t.isLiteral(node) ||
  /^(Member|Call|This|Array|Parenthesized|OptionalMember|OptionalCall)Expression$/.test(node.type);

export abstract class ExpressionPrinter {
  /** The stretches of the source that were printed as they are. */
  private readonly copied: [start: number, end: number][] = [];
  protected readonly source: Source;

  constructor(protected readonly printing: Printing) {
    this.source = printing.source;
  }

  abstract block(list: Statement[], indent: string, end?: number): string;
  /** Adds the comments that come before a position. */
  protected abstract addComments(lines: string[], position: number, indent: string): void;
  protected abstract hasCommentBefore(position: number): boolean;

  hasCopied(node: t.Node | t.Comment): boolean {
    return this.copied.some(([start, end]) => start <= startOf(node) && endOf(node) <= end);
  }

  copy(part: Located, indent: string): string {
    const [start, end] = [startOf(part), endOf(part)];
    this.copied.push([start, end]);
    return shifted(this.printing.edits.slice(start, end), this.source.indentAt(start), indent);
  }

  protected typed(variable: Variable, indent: string): string {
    return this.printing.nameOf(variable) + (variable.type ? this.copy(variable.type, indent) : '');
  }

  expression(value: Expression, indent: string): string {
    const print = (part: Expression): string => this.expression(part, indent);
    const copy = (node: t.Node): string => this.copy(node, indent);
    const operand = (part: Expression): string =>
      part.kind === 'source' && !bindsTightly(part.node) ? `(${print(part)})` : print(part);
    switch (value.kind) {
      case 'variable':
        return this.printing.nameOf(value);
      case 'source':
        return copy(value.node);
      case 'literal':
        return value.text;
      case 'await':
        return `await ${operand(value.value)}`;
      case 'not':
        return this.negated(value.value, indent) ?? `!${operand(value.value)}`;
      case 'isUndefined':
        return `${print(value.value)} === undefined`;
      case 'isOmitted':
        return `arguments.length < ${value.position + 1}`;
      case 'promiseAll':
        return `${this.source.nativePromise}.all(${print(value.value)})`;
      case 'invoke':
        return `${operand(value.callee)}${value.method ? `.${value.method}` : ''}(${value.args.map(print).join(', ')})`;
      case 'deferral': {
        const [before, args] = [value.before ?? [], value.args].map((list) => list.map(print));
        const callee = value.callee ? print(value.callee) : 'setImmediate';
        const resolve = [callee, ...before, ...args].some((arg) => /\bresolve\b/.test(arg))
          ? 'wake'
          : 'resolve';
        return `new ${this.source.nativePromise}${this.source.isTyped && !value.before ? '<void>' : ''}((${resolve}) => ${callee}(${[...before, resolve, ...args].join(', ')}))`;
      }
      case 'call': {
        const { callee, first } = this.printing.reach(value, copy);
        return `${callee}(${[first, this.arguments(value, indent)].filter(Boolean).join(', ')})`;
      }
      case 'library':
        return `${this.printing.libraryCallee(value, copy)}(${value.args.map(print).join(', ')})`;
      case 'arrow':
        return `async (${value.parameters.map((each) => this.typed(each, indent)).join(', ')}) => ${this.arrowBody(value.body, indent, value.end)}`;
      case 'array':
      case 'object':
        return this.list(value.kind, value.items, indent);
    }
  }

  private arrowBody(body: Statement[], indent: string, end: number): string {
    const [only, more] = body;
    if (more || only?.kind !== 'return' || !only.value || this.hasCommentBefore(end))
      return this.block(body, indent, end);
    const text = this.expression(only.value, indent);
    const needsParentheses =
      text.startsWith('{') || (only.value.kind === 'source' && t.isSequenceExpression(only.value.node));
    return needsParentheses ? `(${text})` : text;
  }

  /** The opposite of a test that has a plain one. */
  private negated(test: Expression, indent: string): string | undefined {
    const node = test.kind === 'source' ? bare(test.node) : undefined;
    if (t.isUnaryExpression(node, { operator: '!' }))
      return this.copy(
        t.isParenthesizedExpression(node.argument) ? node.argument.expression : node.argument,
        indent,
      );
    if (!t.isBinaryExpression(node) || !/^[=!]==?$/.test(node.operator)) return undefined;
    const operator = (node.operator.startsWith('!') ? '=' : '!') + node.operator.slice(1);
    return `${this.copy(node.left, indent)} ${operator} ${this.copy(node.right, indent)}`;
  }

  /** Arguments that begin on the line of their call keep their layout. */
  private arguments({ node, args }: Call, indent: string): string {
    const written = t.isCallExpression(node) ? node.arguments.slice(0, args.length) : [];
    const isAsWritten =
      args.length > 0 && args.every((arg, index) => arg.kind === 'source' && arg.node === written[index]);
    if (isAsWritten && lineOf(written[0]) === lastLineOf((node as t.CallExpression).callee))
      return this.copy({ start: written[0].start, end: written.at(-1)?.end }, indent);
    return args.map((arg) => this.expression(arg, indent)).join(', ');
  }

  /** On one line if they fit, and else one on each. */
  private list(kind: 'array' | 'object', items: Item[], indent: string): string {
    const [open, close] = kind === 'array' ? '[]' : '{}';
    const textOf = ({ key, value }: Item, at: string): string =>
      (key ? `${this.copy(key, at)}: ` : '') + this.expression(value, at);
    if (items.every(({ at }) => at === undefined))
      return open + items.map((item) => textOf(item, indent)).join(', ') + close;
    const inner = indent + this.source.step;
    const lines: string[] = [];
    for (const [index, item] of items.entries()) {
      this.addComments(lines, item.at!, inner);
      lines.push(
        inner + textOf(item, inner) + (index < items.length - 1 || this.source.hasTrailingCommas ? ',' : ''),
      );
    }
    const oneLine = lines
      .map((line) => line.trim())
      .join(' ')
      .replace(/,$/, '');
    const fits =
      kind === 'array' &&
      indent.replaceAll('\t', '    ').length + oneLine.length < WIDTH / 2 &&
      !/\n|\/\//.test(oneLine);
    return fits ? `[${oneLine}]` : `${open}\n${lines.join('\n')}\n${indent}${close}`;
  }
}
