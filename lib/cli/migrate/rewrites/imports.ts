// The import of async becomes the matching entry, or goes.
import * as t from '@babel/types';
import type { Context } from '../draft.js';
import type { Import, Library } from '../library.js';
import type { Edit } from '../pieces.js';
import type { Site } from '../sites.js';
import type { Source } from '../source.js';
import { withAdapters } from './adapter-import.js';

const isOurs = ({ literal }: Import): boolean => literal.value.startsWith('async-classic');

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
  const main = library.imports.find(
    (from) => pathOf(from, isExact) === 'async-classic' && !removal(source, from),
  );
  return withAdapters(context, apart, main?.node);
}
