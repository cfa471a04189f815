// The imports: async becomes the matching entry or goes, and the helpers that the rewrites use come in.
import * as t from '@babel/types';
import type { Context, Helper } from '../draft.js';
import type { Import, Library } from '../library.js';
import type { Edit } from '../pieces.js';
import type { Site } from '../sites.js';
import type { Source } from '../source.js';

const HELPERS: Helper[] = ['cbToPromise', 'nodeify', 'nodeifyVoid'];

const isOurs = ({ literal }: Import): boolean => literal.value.startsWith('async-classic');

/** The name of each helper in a file: its own, unless the file uses that for something else. */
export function helperNames(source: Source, library: Library): Record<Helper, string> {
  const { programScope: scope } = source;
  const nameOf = (helper: Helper): string => {
    const isImported = (name: string): boolean => {
      const id = scope.getBinding(name)?.identifier;
      return !!id && library.functionAt(id)?.name === helper;
    };
    let name: string = helper;
    while ((scope.hasReference(name) || scope.hasGlobal(name)) && !isImported(name)) name = `_${name}`;
    return name;
  };
  return Object.fromEntries(HELPERS.map((helper) => [helper, nameOf(helper)])) as Record<Helper, string>;
}

/**
 * Before async 3, a queue's `push` and a call without a callback give nothing, and on an entry that is not exact they
 * give a promise. That matters where the value is used, or may be.
 */
export function needsExact(source: Source, library: Library, sites: Map<t.Node, Site>): boolean {
  const paths = library.imports.map(({ literal }) => literal.value);
  if (paths.some((path) => path.startsWith('async-classic/exact/'))) return true;
  const old = library.imports.filter((from) => !isOurs(from) && from.entry !== 'v3');
  const hasQueue = source.calls.some(({ callee }) =>
    /queue|cargo/i.test(library.functionAt(callee)?.name ?? ''),
  );
  const isValueUsed = ({ call, final }: Site): boolean =>
    !final && !t.isExpressionStatement(source.parentOf(call));
  const escapes = (use: t.Node): boolean =>
    t.isExpression(use) &&
    !library.functionAt(use) &&
    !/^(MemberExpression|VariableDeclarator)$/.test(source.parentOf(use)!.type);
  const uses = old.flatMap(({ node, bindings }) => [
    node,
    ...bindings.flatMap(({ referencePaths }) => referencePaths.map((use) => use.node)),
  ]);
  return !!old.length && (hasQueue || [...sites.values()].some(isValueUsed) || uses.some(escapes));
}

function pathOf({ entry, single }: Import, isExact: boolean): string {
  const isPlain = !isExact || (!!single && !/^v[23]$/.test(entry));
  const folder = single && entry.includes('.') ? 'v0' : entry;
  return ['async-classic', !isPlain && 'exact', (!isPlain || entry !== 'v3') && folder, single]
    .filter(Boolean)
    .join('/');
}

/** The edit that takes out an import which nothing uses, if it stands where it can be taken out. */
function removal(source: Source, from: Import): Edit | undefined {
  const { text } = source;
  const parent = source.parentOf(from.node)!;
  const declarator = t.isMemberExpression(parent) ? source.parentOf(parent)! : parent;
  const declaration = t.isVariableDeclarator(declarator)
    ? (source.parentOf(declarator) as t.VariableDeclaration)
    : from.node;
  // A type may name it too, which scopes do not show.
  const isUsed = ({ referenced, constant, identifier }: Import['bindings'][number]): boolean =>
    referenced ||
    !constant ||
    (/\.[cm]?tsx?$/.test(source.path) && text.includes(`${identifier.name}.`, declaration.end!));
  if (
    !from.bindings.length ||
    from.bindings.some(isUsed) ||
    !t.isDeclaration(declaration) ||
    !t.isBlock(source.parentOf(declaration))
  )
    return undefined;
  if (t.isVariableDeclaration(declaration) && declaration.declarations.length > 1) {
    const all = declaration.declarations;
    const at = all.indexOf(declarator as t.VariableDeclarator);
    const [start, end] = at ? [all[at - 1].end!, declarator.end!] : [declarator.start!, all[1].start!];
    return source.commentsBetween(start, end).length ? undefined : { start, end, text: '' };
  }
  const rest = /^[ \t]*\r?\n/.exec(text.slice(declaration.end!, declaration.end! + 80))?.[0] ?? '';
  const indent = source.indentOf(declaration);
  const isAlone = !!rest && indent.length === declaration.loc!.start.column;
  return {
    start: declaration.start! - (isAlone ? indent.length : 0),
    end: declaration.end! + (isAlone ? rest.length : 0),
    text: '',
  };
}

function helperImport({ source, library, helper }: Context): string {
  const missing = HELPERS.filter((name) => source.programScope.hasGlobal(helper(name)));
  if (!missing.length) return '';
  const [{ literal, node }] = library.imports;
  const quote = source.text[literal.start!];
  const isModule =
    t.isImportDeclaration(node) || t.isTSImportEqualsDeclaration(node) || /\.m[jt]s$/.test(source.path);
  const list = missing
    .map((name) => (helper(name) === name ? name : `${name}${isModule ? ' as' : ':'} ${helper(name)}`))
    .join(', ');
  const path = `${quote}async-classic${quote}`;
  return `${isModule ? `import { ${list} } from ${path}` : `const { ${list} } = require(${path})`}${source.semicolon}`;
}

/** The helpers must be there before any of the file's own code runs, so they go with its first imports. */
function withHelpers({ source, library }: Context, edits: Edit[], helpers: string): Edit[] {
  const { program, text, lineEnd } = source;
  const isImport = (node: t.Node): boolean =>
    t.isImportDeclaration(node) ||
    (t.isVariableDeclaration(node) && !/\bfunction\b|=>/.test(source.slice(node)));
  const index = program.body.findIndex(
    (node) => !isImport(node) || node.end! > library.imports[0].node.start!,
  );
  const holder = program.body[index];
  const removed = edits.find(({ start, end }) => start <= holder.start! && end >= holder.end!);
  if (removed)
    return edits.map((edit) =>
      edit === removed ? { start: holder.start!, end: holder.end!, text: helpers } : edit,
    );
  const anchor = isImport(holder) ? holder : (program.body[index - 1] ?? program.directives.at(-1));
  const restOfLine = anchor && /^[ \t]*(\/\/.*)?(?=\r?\n)/.exec(text.slice(anchor.end!))?.[0];
  // An edit replaces at least one character.
  const at = restOfLine === undefined ? holder.start! : anchor.end! + restOfLine.length;
  const edit = {
    start: at,
    end: at + 1,
    text: restOfLine === undefined ? `${helpers}${lineEnd}${text[at]}` : `${lineEnd}${helpers}${text[at]}`,
  };
  return [...edits.filter(({ start, end }) => at < start || at >= end), edit].sort(
    (a, b) => a.start - b.start,
  );
}

export function importEdits(context: Context): Edit[] {
  const { source, library, isExact } = context;
  const edits = library.imports.flatMap((from): Edit | [] => {
    const renaming = {
      start: from.literal.start! + 1,
      end: from.literal.end! - 1,
      text: pathOf(from, isExact),
    };
    return removal(source, from) ?? (isOurs(from) ? [] : renaming);
  });
  // Two names of one declaration may both be unused. The next pass takes the second.
  const apart = edits
    .sort((a, b) => a.start - b.start)
    .filter((edit, at) => !at || edit.start >= edits[at - 1].end);
  const helpers = helperImport(context);
  return helpers ? withHelpers(context, apart, helpers) : apart;
}
