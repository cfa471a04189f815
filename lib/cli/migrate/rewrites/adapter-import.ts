// The adapters that the rewrites use are imported.
import * as t from '@babel/types';
import type { Context, Adapter } from '../draft.js';
import type { Library } from '../library.js';
import type { Edit } from '../pieces.js';
import type { Source } from '../source.js';

const ADAPTERS: Adapter[] = ['cbToPromise', 'nodeify', 'nodeifyVoid'];

/** The name of each adapter in a file: its own, unless the file uses that for something else. */
export function adapterNames(source: Source, library: Library): Record<Adapter, string> {
  const { programScope: scope } = source;
  const nameOf = (adapter: Adapter): string => {
    const isImported = (name: string): boolean => {
      const id = scope.getBinding(name)?.identifier;
      return !!id && library.functionAt(id)?.name === adapter;
    };
    let name: string = adapter;
    while ((scope.hasReference(name) || scope.hasGlobal(name)) && !isImported(name)) name = `_${name}`;
    return name;
  };
  return Object.fromEntries(ADAPTERS.map((adapter) => [adapter, nameOf(adapter)])) as Record<Adapter, string>;
}

/** An edit replaces at least one character, so this one takes in the next. */
const insertion = ({ text }: Source, at: number, inserted: string): Edit => ({
  start: at,
  end: at + 1,
  text: inserted + text[at],
});

/** The adapters must be there before any of the file's own code runs, so they go with its first imports. */
function placed({ source, library }: Context, edits: Edit[], declaration: string): Edit {
  const { program, text, lineEnd } = source;
  const isImport = (node: t.Node): boolean =>
    t.isImportDeclaration(node) ||
    (t.isVariableDeclaration(node) && !/\bfunction\b|=>/.test(source.slice(node)));
  const index = program.body.findIndex(
    (node) => !isImport(node) || node.end! > library.imports[0].node.start!,
  );
  const holder = program.body[index];
  const isRemoved = edits.some(({ start, end }) => start <= holder.start! && end >= holder.end!);
  if (isRemoved) return { start: holder.start!, end: holder.end!, text: declaration };
  const anchor = isImport(holder) ? holder : (program.body[index - 1] ?? program.directives.at(-1));
  const restOfLine = anchor && /^[ \t]*(\/\/.*)?(?=\r?\n)/.exec(text.slice(anchor.end!))?.[0];
  if (restOfLine === undefined) return insertion(source, holder.start!, declaration + lineEnd);
  return insertion(source, anchor.end! + restOfLine.length, lineEnd + declaration);
}

/** Adds the import to `edits`. `main` is an import of the main entry that stays, if there is one. */
export function withAdapters(context: Context, edits: Edit[], main: t.Node | undefined): Edit[] {
  const { source, library, adapter } = context;
  const missing = ADAPTERS.filter((name) => source.programScope.hasGlobal(adapter(name)));
  if (!missing.length) return edits;
  const [{ literal, node }] = library.imports;
  const quote = source.text[literal.start!];
  const isModule =
    t.isImportDeclaration(node) || t.isTSImportEqualsDeclaration(node) || /\.m[jt]s$/.test(source.path);
  const list = missing
    .map((name) => (adapter(name) === name ? name : `${name}${isModule ? ' as' : ':'} ${adapter(name)}`))
    .join(', ');
  const path = `${quote}async-classic${quote}`;
  const declaration = isModule ? `import { ${list} } from ${path}` : `const { ${list} } = require(${path})`;
  const last = t.isImportDeclaration(main) ? main.specifiers.at(-1) : undefined;
  const edit =
    last && !t.isImportNamespaceSpecifier(last)
      ? insertion(source, last.end!, t.isImportSpecifier(last) ? `, ${list}` : `, { ${list} }`)
      : placed(context, edits, declaration + source.semicolon);
  const others = edits.filter(({ start, end }) => end <= edit.start || start >= edit.end);
  return [...others, edit].sort((a, b) => a.start - b.start);
}
