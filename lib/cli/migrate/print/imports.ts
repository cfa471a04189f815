// The import of async goes, or becomes an entry with promises, and the adapters that a file needs are loaded.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import type MagicString from 'magic-string';
import { rowOf } from '../../../compat/releases.js';
import { cached } from '../../maps.js';
import type { Flow } from '../read/flows.js';
import { required, type Import } from '../read/library.js';
import { endOf, lastLineOf, lineOf, startOf, type Located } from '../read/position.js';
import type { File, Project } from '../read/project.js';
import { isTypeScript, type Source } from '../read/source.js';
import { around, findInside, lastName, parentOf } from '../read/syntax.js';

/**
 * Whether a file cannot move to an entry that returns promises. Before async 3, a queue's `push` and a call without a
 * callback give nothing. That matters where the value is used, or may be.
 */
export function needsExact({ flows }: Project, { source, library }: File): boolean {
  const old = library.imports.filter(({ entry }) => entry !== 'v3');
  if (old.some(({ literal }) => literal.value.startsWith('async-classic/exact/'))) return true;
  const theirs = old.filter(({ literal }) => !literal.value.startsWith('async-classic'));
  const isAffected = (call: t.CallExpression): boolean =>
    /queue|cargo/i.test(library.functionAt(call.callee)?.name ?? '') ||
    (flows.has(call) && !flows.get(call)?.final && !t.isExpressionStatement(parentOf(call)));
  const escapes = (use: t.Node): boolean =>
    t.isExpression(use) &&
    !library.functionAt(use) &&
    !/^(MemberExpression|VariableDeclarator)$/.test(parentOf(use).type);
  const uses = theirs.flatMap(({ node, bindings }) => [
    node,
    ...bindings.flatMap(({ referencePaths }) => referencePaths.map((use) => use.node)),
  ]);
  return !!theirs.length && (source.calls.some(isAffected) || uses.some(escapes));
}

const OURS = 'async-classic';
/** Tools read these only at the top of a file. */
const STAYS_FIRST =
  /@(ts-|(no)?flow|jest-|vitest-|jsx|format|prettier|file|module|group|generated)|eslint|licen[cs]e|<reference/i;

function entryWithPromises({ entry, single }: Import): string {
  return [OURS, single && entry.includes('.') ? 'v0' : entry.replace('v3', ''), single]
    .filter(Boolean)
    .join('/');
}

/** The statement of an import that nothing uses any more, if it stands where it can be taken out. */
export function unusedStatement(
  source: Source,
  from: Import,
  isGone: (use: t.Node) => boolean,
): t.Statement | undefined {
  const statement = t.isStatement(from.node) ? from.node : around(from.node, t.isStatement)!;
  // A type may name it too, which scopes do not show.
  const isInType = (name: string): boolean =>
    isTypeScript(source.path) &&
    findInside(
      source.program,
      (node) => t.isTSQualifiedName(node) && lastName(node.left) === name,
      () => false,
    ).length > 0;
  const isUnused = from.bindings.every(
    ({ referencePaths, constant, kind, identifier }) =>
      (constant || kind === 'module') &&
      referencePaths.every(({ node }) => isGone(node)) &&
      !isInType(identifier.name),
  );
  const wasUsed = from.bindings.some(({ referenced }) => referenced);
  const isWhole = !t.isImportDeclaration(statement) || statement.specifiers.length === from.bindings.length;
  return isUnused && wasUsed && isWhole && t.isDeclaration(statement) && t.isBlock(parentOf(statement))
    ? statement
    : undefined;
}

export class Imports {
  /** The adapters that the file loads, each with its name there. */
  private readonly loaded = new Map<string, string>();
  private readonly added: string[] = [];
  /** The imports of async that move to an entry with promises. */
  private readonly switched = new Set<Import>();
  /** For those that must stay, the name under which each such entry is loaded beside them. */
  private readonly beside = new Map<string, string>();
  private mustStay: boolean | undefined;
  /** Whether the file awaits a call of async, and so keeps its import. */
  private isAwaiting = false;
  /** An import of adapters that is there already. */
  private own: Import | undefined;
  private readonly needed = new Set<string>();
  private readonly source: Source;

  constructor(
    private readonly file: File,
    private readonly edits: MagicString,
    private readonly project: Project,
    /** An import inside converted code is printed with that, and stays as it is. */
    private readonly isRewritten: (node: t.Node) => boolean,
  ) {
    this.source = file.source;
    const isAdapter = ({ identifier, scope }: Binding): boolean =>
      /^(ImportSpecifier|ObjectProperty)$/.test(parentOf(identifier).type) &&
      scope === this.source.scope &&
      !this.isLate(identifier);
    this.own = file.library.imports.find(
      ({ literal, bindings }) => literal.value === OURS && bindings.length > 0 && bindings.every(isAdapter),
    );
    for (const { identifier } of this.own?.bindings ?? []) {
      const part = parentOf(identifier) as t.ImportSpecifier | t.ObjectProperty;
      this.loaded.set(lastName(t.isImportSpecifier(part) ? part.imported : part.key)!, identifier.name);
    }
  }

  /** Whether code above a `require` may need its adapters. */
  private isLate(name: t.Node): boolean {
    const { body } = this.source.program;
    const own = around(name, t.isStatement)!;
    return (
      !t.isImportDeclaration(own) && !body.slice(0, body.indexOf(own)).every((each) => this.isInert(each))
    );
  }

  /** Whether a statement does no more than load other packages. */
  private isInert(statement: t.Node): boolean {
    return (
      t.isImportDeclaration(statement) ||
      (t.isVariableDeclaration(statement) &&
        statement.declarations.every(
          ({ init }) => !!init && /^[^.]/.test(required(this.source, init)?.value ?? ''),
        ))
    );
  }

  private get isModule(): boolean {
    const { path, program } = this.source;
    const isByName = /\.m[jt]s$/.test(path) || (this.file.environment.isEsModule && !/\.c[jt]s$/.test(path));
    return (
      isByName || program.body.some((node) => t.isImportDeclaration(node) || t.isExportDeclaration(node))
    );
  }

  /** The name under which the file has the whole main entry at its top, now or once its import has moved. */
  private get wholeEntry(): string | undefined {
    const from = this.file.library.imports.find(
      (each) => each.literal.value === OURS || (this.switched.has(each) && each.entry === 'v3'),
    );
    const [binding, more] = from && !from.single ? from.bindings : [];
    const isWhole = !!binding && !more && !this.file.library.functionAt(binding.identifier);
    return isWhole && binding.scope === this.source.scope && !this.isLate(binding.identifier)
      ? binding.identifier.name
      : undefined;
  }

  nameOf(adapter: string): string {
    // One import of the library is enough.
    const whole = !this.own && this.wholeEntry;
    const hasAdapters =
      whole && new RegExp(`\\b${whole}\\.(nodeify|awaitify|cbToPromise)`).test(this.source.text);
    if (whole && (this.isAwaiting || hasAdapters)) return `${whole}.${adapter}`;
    const loaded = cached(this.loaded, adapter, () => {
      const name = this.source.freshName(adapter);
      this.added.push(name === adapter ? name : `${adapter}${this.isModule ? ' as' : ':'} ${name}`);
      return name;
    });
    this.needed.add(loaded);
    return loaded;
  }

  /**
   * Notes that a call of async is awaited. That needs an entry of ours, also for async 3, which does not know an async
   * function once it is compiled. Returns the callee, if that cannot stay as it is written.
   */
  awaiting({ from, name }: Flow): string | undefined {
    const isOurs = from.literal.value.startsWith(OURS);
    this.isAwaiting = true;
    if (isOurs && !from.literal.value.includes('/exact/')) return undefined;
    this.mustStay ??= needsExact(this.project, this.file);
    const canMove = !this.mustStay && !this.isRewritten(from.node);
    if (!isOurs && canMove && !(from.release && rowOf(from.release)?.quirks))
      return void this.switched.add(from);
    const entry = entryWithPromises({ ...from, single: undefined });
    if (!this.beside.has(entry)) this.beside.set(entry, this.source.freshName('asyncClassic'));
    return `${this.beside.get(entry)}.${name}`;
  }

  /** The new imports, without their semicolons. */
  private statements(): string[] {
    const { quote } = this.source;
    const isImported = this.isModule || isTypeScript(this.source.path);
    const loading = (names: string, entry: string): string =>
      isImported
        ? `import ${names} from ${quote}${entry}${quote}`
        : `const ${names} = require(${quote}${entry}${quote})`;
    const names = this.added.sort().join(', ');
    const entries = [...this.beside].map(([entry, name]) =>
      loading(isImported ? `* as ${name}` : name, entry),
    );
    return [...entries, ...(names && !this.own ? [loading(`{ ${names} }`, OURS)] : [])];
  }

  /** Adds the new adapters to the import that is there, in place of those that are no longer used. */
  private update({ bindings }: Import, isGone: (use: t.Node) => boolean): void {
    const stays = ({ identifier, referencePaths }: Binding): boolean =>
      this.needed.has(identifier.name) ||
      !referencePaths.length ||
      !referencePaths.every(({ node }) => isGone(node));
    const parts = bindings.map(({ identifier }) => parentOf(identifier));
    const kept = parts.filter((_, index) => stays(bindings[index]));
    const names = [...kept.map(this.source.slice), ...this.added];
    if (kept.length < parts.length && names.length)
      this.edits.update(startOf(parts[0]), endOf(parts[parts.length - 1]), names.join(', '));
    else if (this.added.length)
      this.edits.appendLeft(endOf(parts[parts.length - 1]), `, ${this.added.join(', ')}`);
  }

  private remove(statement: t.Statement, from: Import): void {
    const { text } = this.source;
    const all = t.isVariableDeclaration(statement) ? statement.declarations : [];
    if (all.length > 1) {
      const at = all.indexOf(around(from.node, t.isVariableDeclarator)!);
      const [start, end] = at ? [endOf(all[at - 1]), endOf(all[at])] : [startOf(all[0]), startOf(all[1])];
      const isLastLeft =
        this.file.library.imports.filter(({ node }) => around(node, t.isStatement) === statement).length > 1;
      if (!isLastLeft && !this.source.commentsBetween(start, end).length) this.edits.remove(start, end);
      return;
    }
    if (this.source.commentsBetween(startOf(statement), endOf(statement)).length) return;
    const end = this.source.endOfStatement(statement);
    // Its semicolon also ends the line above.
    if (this.source.semicolonAt(end) && !this.source.semicolon)
      return void this.edits.update(startOf(statement), end, ';');
    const indent = this.source.lineBefore(startOf(statement));
    const rest = indent.trim() ? '' : (/^[ \t]*\r?\n/.exec(text.slice(end, end + 80))?.[0] ?? '');
    this.edits.remove(startOf(statement) - (rest ? indent.length : 0), end + rest.length);
  }

  /** Before the project's own modules, for in a cycle one of them may call back into this file as it loads. */
  private anchor(): t.Statement {
    const { body } = this.source.program;
    const ofAsync = body.find((each) =>
      this.file.library.imports.some(({ node }) => findInside(each, (inner) => inner === node).length),
    );
    const isEarly = !!ofAsync && body.slice(0, body.indexOf(ofAsync)).every((each) => this.isInert(each));
    return isEarly ? ofAsync : body[0];
  }

  /** `isGone` tells the uses of async that a conversion has taken out, and `isTooLate` where an adapter is needed sooner. */
  write(isGone: (use: t.Node) => boolean, isTooLate: (statement: t.Statement) => boolean): void {
    const { source, edits } = this;
    const anchor = isTooLate(this.anchor()) ? undefined : this.anchor();
    let loading = this.statements().join(`${source.semicolon}\n`);
    if (this.own) this.update(this.own, isGone);
    for (const from of this.file.library.imports) {
      if (from === this.own || this.isRewritten(from.node)) continue;
      const { literal } = from;
      const unused = unusedStatement(source, from, isGone);
      const isAlone = !t.isVariableDeclaration(unused) || unused.declarations.length === 1;
      if (
        loading &&
        anchor &&
        unused === anchor &&
        isAlone &&
        !source.commentsBetween(startOf(anchor), endOf(anchor)).length
      ) {
        const end = source.endOfStatement(anchor);
        edits.update(startOf(anchor), end, loading + source.semicolonAt(end));
        loading = '';
      } else if (unused) this.remove(unused, from);
      else if (this.switched.has(from))
        edits.update(startOf(literal) + 1, endOf(literal) - 1, entryWithPromises(from));
    }
    if (loading) this.insertBefore(anchor, loading);
  }

  /** A comment directly above a statement that is no import belongs to it. */
  private insertBefore(anchor: t.Statement | undefined, line: string): void {
    const { source } = this;
    const isImport =
      !!anchor &&
      (t.isImportDeclaration(anchor) || findInside(anchor, (node) => !!required(source, node)).length > 0);
    const start = isImport ? startOf(anchor) : startOfCode(source);
    const indent = source.lineBefore(start);
    const isFirst = !indent.trim();
    this.edits.appendLeft(
      start - (isFirst ? indent.length : 0),
      `${isFirst ? indent : ''}${line}${source.semicolonAt(start) || source.semicolon}\n${isImport ? '' : '\n'}`,
    );
  }
}

/** Where the first statement begins, with the comments directly above it. */
export function startOfCode(source: Source): number {
  const { body, directives } = source.program;
  let first: Located = body[0];
  for (const comment of source.commentsBetween(directives.at(-1)?.end ?? 0, startOf(first)).reverse()) {
    if (lastLineOf(comment) !== lineOf(first) - 1 || STAYS_FIRST.test(comment.value)) break;
    first = comment;
  }
  return startOf(first);
}
