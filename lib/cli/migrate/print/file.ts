// The last stage: the text of one file, with its functions as the plan has them.
import * as t from '@babel/types';
import MagicString from 'magic-string';
import type { Decision, Wrapper } from '../plan/decision.js';
import { isInside } from '../plan/forms.js';
import type { File, Project } from '../read/project.js';
import { parseFile, type Source } from '../read/source.js';
import { append, contains, functionAround, parentOf } from '../read/syntax.js';
import { throughAdapter } from './adapters.js';
import type { Printing } from './expressions.js';
import { adapterAround, nameToGive, printFunction, reassigned } from './function.js';
import { Imports } from './imports.js';
import { nameVariables } from './names.js';
import { Printer } from './printer.js';
import { SharedAdapters } from './shared-adapters.js';

/** Stands for a line break that is part of a value, so that no indentation is added after it. No source has one. */
const KEPT_BREAK = '\0';

/** What a plan changes in one file. */
export interface FileChanges {
  decisions: Decision[];
  adapted: [t.Function, Wrapper][];
}

function editorOf(fn: t.Node, { longLiterals, text }: Source): MagicString {
  const edits = new MagicString(text);
  for (const { start, end } of longLiterals.filter((literal) => contains(fn, literal)))
    for (let at = text.indexOf('\n', start!); at >= 0 && at < end!; at = text.indexOf('\n', at + 1))
      edits.update(at, at + 1, KEPT_BREAK);
  return edits;
}

/** Gives the text with the line ends of its file. Throws unless it parses and has every comment of the old one. */
export function finished({ path, comments, lineEnd }: Source, edits: MagicString): string {
  const text = edits.toString().replaceAll(KEPT_BREAK, '\n');
  const wordsOf = ({ value }: t.Comment): string => value.replace(/\s+/g, ' ');
  const after = new Set(parseFile(path, text).comments?.map(wordsOf));
  const lost = comments.map(wordsOf).find((comment) => !after.has(comment));
  if (lost !== undefined) throw new Error(`the comment "${lost.trim()}" would be lost`);
  return text.replaceAll('\n', lineEnd);
}

export function printFile(
  file: File,
  project: Project,
  { decisions, adapted }: FileChanges,
  inferring: Set<t.Function>,
): string {
  const { source } = file;
  source.forgetFreshNames();
  const whole = new MagicString(source.text);
  const converted = new Set<t.Node | undefined>(decisions.map(({ draft }) => draft.fn));
  const isRewritten = (fn: t.Function | undefined): boolean =>
    !!fn && (converted.has(fn) || isInside(fn, (outer) => converted.has(outer)));
  const imports = new Imports(file, whole, project, isRewritten);
  const shared = new SharedAdapters(source, imports, isRewritten);
  const gone = new Set<t.Node>();
  const usesOfAsync = new Map<t.Node | undefined, t.Node[]>();
  for (const { node } of file.library.imports.flatMap(({ bindings }) =>
    bindings.flatMap((each) => each.referencePaths),
  )) {
    let owner = functionAround(node);
    while (owner && !converted.has(owner)) owner = functionAround(owner);
    append(usesOfAsync, owner, node);
  }

  // Each outermost function has an editor of its own, for the cost of a slice grows with the edits before it.
  const editors = new Map<t.Node, MagicString>();
  function editorAround(node: t.Function): MagicString {
    let outermost: t.Node | undefined;
    for (let fn: t.Function | undefined = node; fn; fn = functionAround(fn))
      if (converted.has(fn)) outermost = fn;
    if (outermost && !editors.has(outermost)) editors.set(outermost, editorOf(outermost, source));
    return outermost ? editors.get(outermost)! : whole;
  }

  // An outer function names its variables first, so that an inner one sees the names.
  const namers = new Map(
    decisions.map((decision) => [decision, nameVariables(editorAround(decision.draft.fn), decision)]),
  );
  for (const [fn, wrapper] of adapted) {
    const [before, after] = adapterAround(wrapper, imports.nameOf(wrapper.name));
    const isDeclaration = t.isFunctionDeclaration(fn);
    const name = t.isFunctionExpression(fn) && !fn.id && nameToGive(fn);
    const keyword = /^function ?/.exec(source.slice(fn));
    if (name && keyword)
      editorAround(fn).update(fn.start!, fn.start! + keyword[0].length, `function ${name}`);
    editorAround(fn)
      .prependRight(fn.start!, isDeclaration ? `const ${fn.id!.name} = ${before}` : before)
      .appendLeft(fn.end!, isDeclaration ? after + source.semicolonAt(fn.end!) : after);
  }

  function print(decision: Decision): void {
    const { draft, wrapper, direct } = decision;
    const { fn } = draft;
    const edits = editorAround(fn);
    const printing: Printing = {
      source,
      edits,
      nameOf: namers.get(decision)!,
      reach: (call, copy) =>
        direct.has(call)
          ? { callee: copy(call.callee) }
          : throughAdapter(call, file, project.trace, imports, shared, copy),
      libraryCallee: ({ flow }, copy) => imports.awaiting(flow) ?? copy(flow.call.callee),
    };
    const adapter = wrapper && imports.nameOf(wrapper.name);
    // A first run shows which comments and uses of async are copied with their code.
    const trial = new Printer(printing, decision);
    printFunction(decision, trial, adapter, true);
    const loose = source.commentsBetween(fn.start!, fn.end!).filter((comment) => !trial.hasCopied(comment));
    for (const use of usesOfAsync.get(fn) ?? []) if (!trial.hasCopied(use)) gone.add(use);
    const text = printFunction(decision, new Printer(printing, decision, loose), adapter, inferring.has(fn));
    const stopgap = project.trace.wrappers.get(fn)?.call;
    const { start, end } = stopgap ?? fn;
    if (stopgap) gone.add(stopgap.callee);
    (editors.has(fn) ? whole : edits).update(start!, end!, text, { overwrite: true });
    const target = wrapper && reassigned(fn, source.isTyped);
    const anchor = t.isClassMethod(fn) ? parentOf(parentOf(fn)!)! : undefined;
    if (target)
      shared.addLine(
        anchor ?? shared.startOf(parentOf(fn) as t.Block),
        `${target} = ${adapterAround(wrapper, adapter!).join(target)}`,
      );
  }

  // Inner functions end first, and their text becomes part of the outer ones.
  for (const decision of [...decisions].sort((a, b) => a.draft.fn.end! - b.draft.fn.end!)) print(decision);
  imports.write((use) => gone.has(use), shared.precedes);
  shared.write(whole);
  return finished(source, whole);
}
