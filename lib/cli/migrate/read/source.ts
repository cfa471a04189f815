import { parse, type ParserPlugin } from '@babel/parser';
import traverse, { type Scope } from '@babel/traverse';
import * as t from '@babel/types';
import { endOf, startOf } from './position.js';
import { around, childrenOf, contains, remember } from './syntax.js';

export const isTypeScript = (path: string): boolean => /\.[cm]?tsx?$/.test(path);

function parseWith(text: string, plugins: ParserPlugin[]): t.File {
  return parse(text, {
    sourceType: 'unambiguous',
    allowReturnOutsideFunction: true,
    attachComment: false,
    createParenthesizedExpressions: true,
    plugins,
  });
}

export function parseFile(path: string, text: string): t.File {
  const jsx: ParserPlugin[] = /\.[cm]?ts$/.test(path) ? [] : ['jsx'];
  const types = isTypeScript(path) ? 'typescript' : 'flow';
  try {
    return parseWith(text, [types, 'decorators-legacy', ...jsx]);
  } catch (error) {
    // Newer decorators may stand after `export`, and before `accessor`.
    if (!text.includes('@')) throw error;
    return parseWith(text, [types, 'decorators', 'decoratorAutoAccessors', ...jsx]);
  }
}

const ENDS_IN_SEMICOLON = /^((Expression|Return|Throw)Statement|(Variable|Import)Declaration)$/;

/** By how much the line after an opening brace is most often indented. */
function commonestStep(text: string): string {
  const counts = new Map<string, number>();
  for (const [, outer, inner] of text.matchAll(/^([ \t]*)\S.*\{(?=\s*\n([ \t]+)\S)/gm)) {
    const step = inner.slice(outer.length);
    if (step && inner.startsWith(outer)) counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0] ?? '  ';
}

/** The line end of a file that has only one kind. */
function onlyLineEnd(text: string): string {
  const kinds = new Set(text.match(/\r\n?|\n/g));
  return kinds.size === 1 ? [...kinds][0] : '\n';
}

const sources = new WeakMap<t.Node, Source>();

export const sourceOf = (node: t.Node): Source => sources.get(around(node, t.isProgram)!)!;

/** A parsed file, with its scopes and the way it is laid out. */
export class Source {
  /** With `\n` in place of `lineEnd`. */
  readonly text: string;
  readonly lineEnd: string;
  readonly program: t.Program;
  readonly comments: t.Comment[];
  /** The comments that keep code from being converted. */
  readonly optOuts: t.Comment[];
  /** The comments that accept the doubts about a function. */
  readonly optIns: t.Comment[];
  /** Whether its tests may count their assertions. */
  readonly countsAssertions: boolean;
  /** Whether another module may call its functions before its first statement has run. */
  mayBeCalledEarly = false;
  readonly calls: t.CallExpression[] = [];
  readonly functions: t.Function[] = [];
  /** How often the file uses each name. */
  readonly names = new Map<string, number>();
  /** Literals whose line breaks are part of their value. */
  readonly longLiterals: t.Node[] = [];
  /** One step of indentation. */
  readonly step: string;
  /** `;`, or nothing in a file that does without. */
  readonly semicolon: string;
  readonly quote: string;
  readonly hasTrailingCommas: boolean;
  /** A space, in a file that writes `function (`. */
  readonly afterFunction: string;
  /** Whether every `if` has braces. */
  readonly alwaysBraces: boolean;
  readonly isTyped: boolean;
  /** How to name the engine's `Promise`, for a file may have one of its own. */
  nativePromise = 'Promise';
  private readonly fresh = new Set<string>();
  scope!: Scope;

  constructor(
    readonly path: string,
    readonly original: string,
  ) {
    this.isTyped = isTypeScript(path);
    this.lineEnd = onlyLineEnd(original);
    const text = (this.text = original.replaceAll(this.lineEnd, '\n'));
    const file = parseFile(path, text);
    let [semicolons, doubleQuotes, braces] = [0, 0, 0];
    traverse(file, {
      enter: (place) => {
        const { node, parent } = place;
        remember(place);
        if (
          t.isIdentifier(node, { name: 'Promise' }) &&
          place.isBindingIdentifier() &&
          !/bluebird/.test(text)
        )
          this.nativePromise = 'globalThis.Promise';
        if (t.isIdentifier(node))
          return void this.names.set(
            node.name,
            (this.names.get(node.name) ?? 0) + Number(place.key !== 'key' && place.key !== 'imported'),
          );
        if (t.isProgram(node)) this.scope = place.scope;
        if (t.isCallExpression(node)) this.calls.push(node);
        if (t.isFunction(node)) this.functions.push(node);
        if (t.isIfStatement(node)) braces += t.isBlockStatement(node.consequent) ? 1 : -Infinity;
        if (ENDS_IN_SEMICOLON.test(node.type) && !t.isFor(parent))
          semicolons += text[endOf(node) - 1] === ';' ? 1 : -1;
        if (t.isStringLiteral(node) && !t.isJSXAttribute(parent))
          doubleQuotes += text[startOf(node)] === '"' ? 1 : -1;
        if ((t.isStringLiteral(node) || t.isTemplateElement(node)) && this.slice(node).includes('\n'))
          this.longLiterals.push(node);
      },
    });
    this.alwaysBraces = braces > 0;
    this.program = file.program;
    this.comments = file.comments ?? [];
    this.optOuts = this.comments.filter(({ value }) => /async-classic-ignore\b/.test(value));
    this.optIns = this.comments.filter(({ value }) => /async-classic-convert\b/.test(value));
    this.countsAssertions = /\.(assertions|hasAssertions)\(/.test(text);
    this.step = commonestStep(text);
    this.semicolon = semicolons < 0 ? '' : ';';
    this.quote = doubleQuotes > 0 ? '"' : "'";
    this.hasTrailingCommas = /,\n\s*[\]}]/.test(text);
    this.afterFunction = /\bfunction\(/.test(text) && !/\bfunction \(/.test(text) ? '' : ' ';
    sources.set(this.program, this);
  }

  slice = (node: t.Node | t.Comment): string => this.text.slice(startOf(node), endOf(node));

  /** Where a statement ends, short of a semicolon that begins the next line and so protects that one. */
  endOfStatement(statement: t.Node): number {
    const [start, end] = [startOf(statement), endOf(statement)];
    const isOfNext = this.text[end - 1] === ';' && !this.lineBefore(end - 1).trim();
    return isOfNext ? start + this.text.slice(start, end - 1).trimEnd().length : end;
  }

  /** The semicolon for a new statement that ends at a position. Without one, some lines would continue it. */
  semicolonAt(position: number): string {
    const next = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*([^]?)/y;
    next.lastIndex = position;
    const [, character] = next.exec(this.text)!;
    return character === ';' ? '' : /[([`+\-/]/.test(character) ? ';' : this.semicolon;
  }

  /** The innermost node at a position. */
  nodeAt(start: number, outer: t.Node = this.program): t.Node {
    const inner = childrenOf(outer).find((child) => contains(child, { start }));
    return inner ? this.nodeAt(start, inner) : outer;
  }

  /** What stands on the line before a position. */
  lineBefore(position: number): string {
    return this.text.slice(position && this.text.lastIndexOf('\n', position - 1) + 1, position);
  }

  followsEmptyLine(position: number): boolean {
    const start = position - this.lineBefore(position).length;
    return start > 0 && !this.lineBefore(start - 1).trim();
  }

  /** The white space that begins the line of a position. */
  indentAt(position: number): string {
    return /^[ \t]*/.exec(this.lineBefore(position))![0];
  }

  commentsBetween(from: number, to: number): t.Comment[] {
    const { comments } = this;
    const firstAt = (position: number): number => {
      let [low, high] = [0, comments.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (startOf(comments[middle]) < position) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return comments.slice(firstAt(from), firstAt(to));
  }

  /** A name that the file does not use yet, and does from now on. */
  freshName(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.names.has(name) || this.fresh.has(name); count++) name = wanted + count;
    this.fresh.add(name);
    return name;
  }

  forgetFreshNames(): void {
    this.fresh.clear();
  }
}
