// The last step of a migration: the adapters that no caller in the project needs are taken off.
import * as t from '@babel/types';
import MagicString from 'magic-string';
import { memberNameOf } from './evidence/demands.js';
import { finished } from './print/file.js';
import type { File, Project } from './read/project.js';
import { sourceOf } from './read/source.js';
import { around, bindingOf, isInline, lastName, parentOf } from './read/syntax.js';
import { Exposure } from './read/values.js';
import { isAwaited, type Wrapping } from './read/wrappers.js';

/** The place that may need the adapter around a function. */
function needOf({ trace }: Project, fn: t.Function, { call, options }: Wrapping): t.Node | undefined {
  const { exposure } = trace.functions.get(fn)!;
  if (exposure & ~Exposure.Member || (options.multiArgs && exposure)) return call;
  const holder = parentOf(call);
  const name = memberNameOf(fn) ?? lastName(t.isAssignmentExpression(holder) ? holder.left : holder);
  const callers = [...(trace.callers.get(fn) ?? []), ...(trace.strayCalls.get(name ?? '') ?? [])];
  // A function that nobody in the project calls is there for a caller outside.
  if (!callers.length) return call;
  return callers.find(
    (caller) =>
      caller.step ||
      !isAwaited(caller.node) ||
      caller.args.length > fn.params.length ||
      (isInline(caller.args.at(-1)) && !options.arity),
  )?.node;
}

function removeLine(edits: MagicString, statement: t.Node): void {
  const source = sourceOf(statement);
  const indent = source.lineBefore(statement.start!);
  const end = source.endOf(statement);
  const isAlone = !indent.trim() && source.text[end] === '\n';
  edits.remove(statement.start! - (isAlone ? indent.length : 0), end + Number(isAlone));
}

/** Takes the names that are no longer used out of the import of the adapters. */
function pruneImports({ library, source }: File, edits: MagicString, gone: Set<t.Node>): void {
  for (const { node, bindings } of library.imports) {
    const unused = bindings.filter(
      ({ referencePaths }) => referencePaths.length && referencePaths.every((use) => gone.has(use.node)),
    );
    const parts = bindings.map(({ identifier }) => parentOf(identifier)!);
    const statement = t.isStatement(node) ? node : around(node, t.isStatement)!;
    if (!unused.length || (t.isVariableDeclaration(statement) && statement.declarations.length > 1)) continue;
    const kept = parts.filter((_, index) => !unused.includes(bindings[index]));
    if (!kept.length) removeLine(edits, statement);
    else if (parts.every((part) => t.isObjectProperty(part) || t.isImportSpecifier(part)))
      edits.update(parts[0].start!, parts.at(-1)!.end!, kept.map(source.slice).join(', '));
  }
}

export interface Unwrapping {
  texts: Map<File, string>;
  removed: number;
  /** Each adapter that stays, with the place that needs it. */
  kept: Map<t.Function, t.Node>;
}

export function unwrap(project: Project): Unwrapping {
  const editors = new Map<File, { edits: MagicString; gone: Set<t.Node> }>();
  const result: Unwrapping = { texts: new Map(), removed: 0, kept: new Map() };
  for (const [fn, wrapping] of project.trace.wrappers) {
    const { call } = wrapping;
    const [subject] = call.arguments;
    const file = project.files.get(sourceOf(call))!;
    const holder = parentOf(call);
    const isReassigned =
      t.isAssignmentExpression(holder) && file.source.slice(holder.left) === file.source.slice(subject);
    if (!file.isChosen || !fn.async || wrapping.name === 'awaitify' || (subject !== fn && !isReassigned))
      continue;
    const need = needOf(project, fn, wrapping);
    if (need) {
      result.kept.set(fn, need);
      continue;
    }
    if (!editors.has(file)) editors.set(file, { edits: new MagicString(file.source.text), gone: new Set() });
    const { edits, gone } = editors.get(file)!;
    if (isReassigned) removeLine(edits, parentOf(holder)!);
    else edits.remove(call.start!, fn.start!).remove(fn.end!, call.end!);
    if (bindingOf(call.callee)) gone.add(call.callee);
    result.removed++;
  }
  for (const [file, { edits, gone }] of editors) {
    pruneImports(file, edits, gone);
    result.texts.set(file, finished(file.source, edits));
  }
  return result;
}

/** Those of async and async-classic that a package depends on, and that no file mentions any more. */
export function spareDependencies({ files }: Project, texts: Map<File, string>): string[] {
  const all = [...files.values()];
  return ['async', 'async-classic'].filter((name) => {
    const loading = new RegExp(`['"]${name}(/[^'"]*)?['"]`);
    return (
      all.some((file) => file.dependsOn(name)) &&
      !all.some((file) => loading.test(texts.get(file) ?? file.source.text))
    );
  });
}
