import { parse, type ParserPlugin } from '@babel/parser';
import traverse, { type Binding, type Scope } from '@babel/traverse';
import * as t from '@babel/types';

export const isTypeScript = (path: string): boolean => /\.[cm]?tsx?$/.test(path);

export function parseFile(path: string, text: string): t.File {
  const plugins: ParserPlugin[] = isTypeScript(path) ? ['typescript', 'decorators-legacy'] : [];
  if (!/\.[cm]?ts$/.test(path)) plugins.push('jsx');
  return parse(text, {
    sourceType: 'unambiguous',
    allowReturnOutsideFunction: true,
    attachComment: false,
    plugins,
  });
}

export const contains = (outer: t.Node, inner: { start?: number | null }): boolean =>
  outer.start! <= inner.start! && inner.start! < outer.end!;

/** The name of the function or method that a call calls, or of the property that an expression reads. */
export function lastName(node: t.Node): string | undefined {
  if (t.isIdentifier(node)) return node.name;
  if (!t.isMemberExpression(node)) return undefined;
  return t.isStringLiteral(node.property)
    ? node.property.value
    : node.computed
      ? undefined
      : lastName(node.property);
}

/** Whether `test` holds for a node inside `node`, without looking into those for which `isBorder` holds. */
export function someInside(
  node: t.Node,
  test: (inner: t.Node) => boolean,
  isBorder: (inner: t.Node) => boolean = t.isFunction,
): boolean {
  const children = t.VISITOR_KEYS[node.type].flatMap(
    (key) => node[key as keyof t.Node] as t.Node | t.Node[] | null,
  );
  return (
    test(node) || (!isBorder(node) && children.some((child) => !!child && someInside(child, test, isBorder)))
  );
}

const ENDS_IN_SEMICOLON = /^((Expression|Return|Throw)Statement|(Variable|Import)Declaration)$/;

const hasOwnThis = (node: t.Node): boolean => t.isFunction(node) && !t.isArrowFunctionExpression(node);
export const usesThis = (fn: t.Function): boolean => someInside(fn.body, t.isThisExpression, hasOwnThis);
export const usesArguments = (fn: t.Function): boolean =>
  someInside(
    fn.body,
    (node) => t.isIdentifier(node, { name: 'arguments' }) || t.isMetaProperty(node),
    hasOwnThis,
  );

/** By how much the line after an opening brace is most often indented. */
function commonestStep(text: string): string {
  const counts = new Map<string, number>();
  for (const [, outer, inner] of text.matchAll(/^([ \t]*)\S.*\{(?=\s*\n([ \t]+)\S)/gm)) {
    const step = inner.slice(outer.length);
    if (step && inner.startsWith(outer)) counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0] ?? '  ';
}

/** A parsed file, with its scopes and the way it is laid out. */
export class Source {
  readonly program: t.Program;
  readonly comments: t.Comment[];
  readonly calls: t.CallExpression[] = [];
  readonly lineEnd: string;
  /** One step of indentation. */
  readonly step: string;
  /** `;`, or nothing in a file that does without. */
  readonly semicolon: string;
  readonly hasExports: boolean;
  programScope!: Scope;
  private readonly parents = new Map<t.Node, t.Node>();
  private readonly scopes = new Map<t.Node, Scope>();
  private readonly callsByName = new Map<string | undefined, t.CallExpression[]>();

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    const file = parseFile(path, text);
    let semicolons = 0;
    traverse(file, {
      enter: ({ node, parent, scope }) => {
        this.parents.set(node, parent);
        if (t.isProgram(node)) this.programScope = scope;
        if (t.isFunction(node) || t.isIdentifier(node)) this.scopes.set(node, scope);
        if (ENDS_IN_SEMICOLON.test(node.type) && !t.isFor(parent))
          semicolons += text[node.end! - 1] === ';' ? 1 : -1;
        if (t.isCallExpression(node)) this.calls.push(node);
      },
    });
    for (const call of this.calls) {
      const name = lastName(call.callee);
      if (!this.callsByName.get(name)?.push(call)) this.callsByName.set(name, [call]);
    }
    // Babel takes an import to be changing, for its module could assign to it. Modules of functions do not.
    for (const binding of Object.values(this.programScope.bindings))
      binding.constant ||= binding.kind === 'module';
    this.program = file.program;
    this.comments = file.comments ?? [];
    this.lineEnd = /^[^\n]*\r\n/.test(text) ? '\r\n' : '\n';
    this.step = commonestStep(text);
    this.hasExports =
      this.program.body.some((node) => t.isExportDeclaration(node)) ||
      ['module', 'exports'].some((name) => this.programScope.hasGlobal(name));
    this.semicolon = semicolons < 0 ? '' : ';';
  }

  parentOf = (node: t.Node): t.Node | undefined => this.parents.get(node);
  scopeOf = (node: t.Function | t.Identifier): Scope => this.scopes.get(node)!;
  callsOf = (name: string): t.CallExpression[] => this.callsByName.get(name) ?? [];
  slice = (node: t.Node | t.Comment): string => this.text.slice(node.start!, node.end!);

  bindingOf(node: t.Node | null | undefined): Binding | undefined {
    return t.isIdentifier(node) ? this.scopes.get(node)?.getBinding(node.name) : undefined;
  }

  /** The nearest node around this one for which `test` holds. */
  around<Found extends t.Node>(node: t.Node, test: (outer: t.Node) => outer is Found): Found | undefined {
    let outer = this.parentOf(node);
    while (outer && !test(outer)) outer = this.parentOf(outer);
    return outer;
  }

  /** The white space that begins the line on which a node starts. */
  indentOf({ start, loc }: t.Node): string {
    return /^[ \t]*/.exec(this.text.slice(start! - loc!.start.column, start!))![0];
  }

  commentsBetween(from: number, to: number): t.Comment[] {
    const { comments } = this;
    const firstAt = (position: number): number => {
      let [low, high] = [0, comments.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (comments[middle].start! < position) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return comments.slice(firstAt(from), firstAt(to));
  }
}
