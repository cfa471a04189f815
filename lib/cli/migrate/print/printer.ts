// The text of statements, with the source's comments and empty lines in between.
import * as t from '@babel/types';
import type { Lowered } from '../lower/function.js';
import type { Pattern, Statement, StatementOf, Variable } from '../lower/nodes.js';
import { resolved } from '../lower/variables.js';
import { endOf, startOf } from '../read/position.js';
import { ExpressionPrinter, shifted, type Printing } from './expressions.js';

const IGNORED = '// The callback ignored this error too.';
const LONGEST_BARE_LINE = 110;

/** Without a semicolon before it, such a line would continue the one above. */
const continuesLine = (text: string): boolean => /^[([`+\-/]/.test(text) && !/^\/[/*]/.test(text);

export class Printer extends ExpressionPrinter {
  private readonly assigned: Set<Variable>;

  /** `comments` are those that no copied stretch holds, in their order. */
  constructor(
    printing: Printing,
    private readonly lowered: Lowered,
    private readonly comments: t.Comment[] = [],
  ) {
    super(printing);
    this.assigned = lowered.draft.variables.assignedIn(lowered.body);
  }

  protected hasCommentBefore = (position: number): boolean =>
    this.comments.length > 0 && startOf(this.comments[0]) < position;

  /** One that ended a line ends the last one again. */
  protected addComments(lines: string[], position: number, indent: string): void {
    while (this.hasCommentBefore(position)) {
      const comment = this.comments.shift()!;
      const text = shifted(this.source.slice(comment), this.source.indentAt(startOf(comment)), indent);
      const endedLine = /[^\s{[(]\s*$/.test(this.source.lineBefore(startOf(comment)));
      if (endedLine && lines.at(-1) && !lines.at(-1)?.includes('//')) lines.push(`${lines.pop()} ${text}`);
      else this.addLine(lines, startOf(comment), indent + text);
    }
  }

  private addLine(lines: string[], at: number, line: string): void {
    if (lines.at(-1) && this.source.followsEmptyLine(at)) lines.push('');
    lines.push(line);
  }

  linesOf(list: Statement[], indent: string, end = 0): string[] {
    const lines: string[] = [];
    let [line, before] = [0, ';'];
    for (const statement of list) {
      const { at } = statement;
      this.addComments(lines, at, indent);
      const text = this.statement(statement, indent);
      const isOpen = !before.endsWith(';') && continuesLine(text);
      const start = at - this.source.lineBefore(at).length;
      this.addLine(lines, start > line ? at : 0, `${indent}${isOpen ? ';' : ''}${text}`);
      [line, before] = [Math.max(start, line), text];
    }
    this.addComments(lines, end, indent);
    return lines;
  }

  block(list: Statement[], indent: string, end = 0): string {
    const lines = this.linesOf(list, indent + this.source.step, end);
    return lines.length ? `{\n${lines.join('\n')}\n${indent}}` : '{}';
  }

  private pattern({ variables, isArray }: Pattern, indent: string, isDeclared: boolean): string {
    if (!isArray) return isDeclared ? this.typed(variables[0]!, indent) : this.printing.nameOf(variables[0]!);
    return `[${variables.map((each) => (each ? this.printing.nameOf(each) : '')).join(', ')}]`;
  }

  private kept({ node, declarators, keyword }: StatementOf<'kept'>, indent: string): string {
    if (declarators) {
      const isStacked = declarators.some((each) => !this.source.lineBefore(startOf(each)).trim());
      const list = declarators
        .map((each) => this.copy(each, indent))
        .join(isStacked ? `,\n${indent}${this.source.step}` : ', ');
      return `${keyword ?? (node as t.VariableDeclaration).kind} ${list}${this.source.semicolon}`;
    }
    const start = startOf(node) + (keyword ? 'var'.length : 0);
    return (keyword ?? '') + this.copy({ start, end: this.source.endOfStatement(node) }, indent);
  }

  private statement(statement: Statement, indent: string): string {
    const { semicolon } = this.source;
    const value = 'value' in statement && statement.value ? this.expression(statement.value, indent) : '';
    switch (statement.kind) {
      case 'kept':
        return this.kept(statement, indent);
      case 'expression':
        return (/^(\{|function\b|class\b)/.test(value) ? `(${value})` : value) + semicolon;
      case 'throw':
      case 'return':
        return `${statement.kind}${value && ' '}${value}${semicolon}`;
      case 'break':
      case 'continue':
        return statement.kind + semicolon;
      case 'declare': {
        const isConstant =
          !!value && !statement.pattern.variables.some((each) => each && this.assigned.has(resolved(each)));
        return `${isConstant ? 'const' : 'let'} ${this.pattern(statement.pattern, indent, true)}${value && ' = '}${value}${semicolon}`;
      }
      case 'assign':
        return `${this.pattern(statement.pattern, indent, false)} = ${value}${semicolon}`;
      case 'if':
        return this.branches(statement, indent);
      case 'try':
        return this.attempt(statement, indent);
      case 'block':
        return this.block(statement.body, indent);
      case 'loop': {
        const { node, body } = statement;
        const head = this.copy({ start: node.start, end: node.body.start }, indent).trimEnd();
        const block = this.block(body, indent, endOf(node.body));
        return `${head} ${block}${t.isDoWhileStatement(node) ? this.copy({ start: node.body.end, end: node.end }, indent) : ''}`;
      }
      case 'while':
        return `while (${this.expression(statement.test, indent)}) ${this.block(statement.body, indent)}`;
      case 'doWhile':
        return `do ${this.block(statement.body, indent)} while (${this.expression(statement.test, indent)})${semicolon}`;
      case 'forOf': {
        const { variable, list, body } = statement;
        const head = `${this.assigned.has(variable) ? 'let' : 'const'} ${this.printing.nameOf(variable)} of ${this.expression(list, indent)}`;
        return `for (${head}) ${this.block(body, indent)}`;
      }
      case 'switch':
        return `switch (${value}) ${this.cases(statement, indent)}`;
    }
  }

  private branches({ test, then, otherwise, isBare }: StatementOf<'if'>, indent: string): string {
    const head = `if (${this.expression(test, indent)}) `;
    const block = this.block(then, indent);
    const [, only, ...more] = block.split('\n');
    const isSimple =
      then.length === 1 &&
      more.length === 1 &&
      !/^(if|declare)$/.test(then[0].kind) &&
      !(then[0].kind === 'kept' && t.isDeclaration(then[0].node));
    if (
      isBare &&
      isSimple &&
      !otherwise.length &&
      !this.source.alwaysBraces &&
      (indent + head + only.trim()).length < LONGEST_BARE_LINE
    )
      return head + only.trim();
    if (!otherwise.length) return head + block;
    const [next] = otherwise;
    const isChain = otherwise.length === 1 && next.kind === 'if' && !this.hasCommentBefore(next.at);
    return `${head}${block} else ${isChain ? this.branches({ ...next, isBare: false }, indent) : this.block(otherwise, indent)}`;
  }

  private attempt({ body, error, handler = [], finalizer }: StatementOf<'try'>, indent: string): string {
    const tried = `try ${this.block(body, indent)}`;
    if (finalizer) return `${tried} finally ${this.block(finalizer, indent)}`;
    const isUsed = !!error && this.lowered.draft.variables.countIn(handler).has(error);
    // The error of a callback had a type, and a caught one has none.
    const { oldestNode, newestSyntax } = this.lowered.draft.file.environment;
    const needsParameter = !this.source.isTyped && (oldestNode < 10 || newestSyntax < 2019);
    const parameter = isUsed
      ? `(${this.printing.nameOf(error)}${this.source.isTyped ? ': any' : ''}) `
      : needsParameter
        ? '(ignored) '
        : '';
    return `${tried} catch ${parameter}${handler.length ? this.block(handler, indent) : `{\n${indent}${this.source.step}${IGNORED}\n${indent}}`}`;
  }

  private cases({ cases, at }: StatementOf<'switch'>, indent: string): string {
    const inner =
      this.source.indentAt(cases[0].at) === this.source.indentAt(at) ? indent : indent + this.source.step;
    const lines: string[] = [];
    for (const { test, body, at: start } of cases) {
      this.addComments(lines, start, inner);
      const head = `${inner}${test ? `case ${this.expression(test, inner)}` : 'default'}:`;
      const declares = body.some(
        (each) =>
          each.kind === 'declare' ||
          (each.kind === 'kept' &&
            t.isDeclaration(each.node) &&
            !t.isVariableDeclaration(each.node, { kind: 'var' })),
      );
      lines.push(
        ...(declares
          ? [`${head} ${this.block(body, inner)}`]
          : [head, ...this.linesOf(body, inner + this.source.step)]),
      );
    }
    return `{\n${lines.join('\n')}\n${indent}}`;
  }
}
