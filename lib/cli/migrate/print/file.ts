// The last stage: the text of one file, with its functions as the plan has them.
import * as t from '@babel/types';
import MagicString from 'magic-string';
import { append, cached } from '../../maps.js';
import type { Decision, Wrapper } from '../plan/decision.js';
import { classNameOf } from '../plan/forms.js';
import { blockOf } from '../plan/hoisting.js';
import { Planner } from '../plan/plan.js';
import { endOf, startOf } from '../read/position.js';
import type { File } from '../read/project.js';
import { parseFile, type Source } from '../read/source.js';
import { around, contains, lastName, parentOf } from '../read/syntax.js';
import { attempt, Refusal } from '../reasons.js';
import { throughAdapter } from './adapters.js';
import type { Printing } from './expressions.js';
import { adapterAround, nameToGive, printCaller, printFunction, reassigned } from './function.js';
import { Imports } from './imports.js';
import { lostIn } from './loss.js';
import { nameVariables } from './names.js';
import { withoutOrphans } from './orphans.js';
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
  for (const literal of longLiterals.filter((each) => contains(fn, each)))
    for (
      let at = text.indexOf('\n', startOf(literal));
      at >= 0 && at < endOf(literal);
      at = text.indexOf('\n', at + 1)
    )
      edits.update(at, at + 1, KEPT_BREAK);
  return edits;
}

/** Gives the text with the line ends of its file. Throws unless it parses and has every comment of the old one. */
export function finished(source: Source, edits: MagicString): string {
  const text = edits.toString().replaceAll(KEPT_BREAK, '\n');
  const { comments, program } = parseFile(source.path, text);
  const wordsOf = ({ value }: t.Comment): string => value.replace(/\s+/g, ' ');
  const after = new Set(comments?.map(wordsOf));
  const lost = source.comments.map(wordsOf).find((comment) => !after.has(comment));
  if (lost !== undefined) throw new Error(`the comment "${lost.trim()}" would be lost`);
  return withoutOrphans(source, text, program).replaceAll('\n', source.lineEnd);
}

const FAILURE =
  "await new Promise((_, reject) => setTimeout(reject, 1000, new Error('made to fail by migrate --verify')));";

/** A function that turns out to have no sound text is added to the planner's `ruledOut`. The text is of no use then. */
export function printFile(file: File, planner: Planner, { decisions, adapted }: FileChanges): string {
  const { source } = file;
  const { project, inferring, ruledOut } = planner;
  source.forgetFreshNames();
  const whole = new MagicString(source.text);
  const converted = new Set(decisions.map(({ draft }) => draft.root));
  const convertedAround = (node: t.Node): t.Node | undefined =>
    around(node, (outer): outer is t.Node => converted.has(outer));
  const isRewritten = (node: t.Node): boolean => !!convertedAround(node);
  const imports = new Imports(file, whole, project, isRewritten);
  const wrapped = new Set<t.Node>([...converted, ...adapted.map(([fn]) => fn)]);
  const shared = new SharedAdapters(source, imports, (node) => isRewritten(node) || wrapped.has(node));
  const gone = new Set<t.Node>();
  const usesOfAsync = new Map<t.Node | undefined, t.Node[]>();
  for (const { node } of file.library.imports.flatMap(({ bindings }) =>
    bindings.flatMap((each) => each.referencePaths),
  ))
    append(usesOfAsync, convertedAround(node), node);
  for (const { flow } of decisions.flatMap(({ libraryCalls }) => libraryCalls)) imports.awaiting(flow);

  // Each outermost function has an editor of its own, for the cost of a slice grows with the edits before it.
  const editors = new Map<t.Node, MagicString>();
  function editorAround(node: t.Node): MagicString {
    let outermost = converted.has(node) ? node : undefined;
    for (let outer = convertedAround(node); outer; outer = convertedAround(outer)) outermost = outer;
    const root = outermost;
    return root ? cached(editors, root, () => editorOf(root, source)) : whole;
  }

  // An outer function names its variables first, so that an inner one sees the names.
  const namers = new Map(
    decisions.map((decision) => [
      decision,
      attempt(() => nameVariables(editorAround(decision.draft.root), decision)),
    ]),
  );
  for (const [fn, wrapper] of adapted) {
    const [before, after] = adapterAround(wrapper, imports.nameOf(wrapper.name));
    const isDeclaration = t.isFunctionDeclaration(fn);
    const name = t.isFunctionExpression(fn) && !fn.id && nameToGive(fn);
    const keyword = /^function ?/.exec(source.slice(fn));
    if (name && keyword)
      editorAround(fn).update(startOf(fn), startOf(fn) + keyword[0].length, `function ${name}`);
    editorAround(fn)
      .prependRight(startOf(fn), isDeclaration ? `const ${lastName(fn.id)} = ${before}` : before)
      .appendLeft(endOf(fn), isDeclaration ? after + source.semicolonAt(endOf(fn)) : after);
  }

  function print(decision: Decision): void {
    const { draft, wrapper, direct } = decision;
    const { fn, root } = draft;
    const nameOf = namers.get(decision)!;
    if (nameOf instanceof Refusal) return void ruledOut.set(fn, nameOf);
    const edits = editorAround(root);
    const printing: Printing = {
      source,
      edits,
      nameOf,
      reach: (call, copy) =>
        direct.has(call)
          ? { callee: copy(call.callee) }
          : throughAdapter(call, file, project.pointsTo, imports, shared, copy),
      libraryCallee: ({ flow }, copy) => imports.awaiting(flow) ?? copy(flow.callee),
    };
    const adapter = wrapper && imports.nameOf(wrapper.name);
    const printWith = (printer: Printer): string =>
      root === fn
        ? printFunction(decision, printer, adapter, inferring.has(fn))
        : printCaller(decision, printer);
    // A first run shows which comments and uses of async are copied with their code.
    const trial = new Printer(printing, decision);
    printWith(trial);
    const loose = source
      .commentsBetween(startOf(root), endOf(root))
      .filter((comment) => !trial.hasCopied(comment));
    for (const use of usesOfAsync.get(root) ?? []) if (!trial.hasCopied(use)) gone.add(use);
    let text = printWith(new Printer(printing, decision, loose));
    const lost = lostIn(root, text.replaceAll(KEPT_BREAK, '\n'), file);
    if (lost) return void ruledOut.set(fn, new Refusal('dropped', lost));
    if (planner.failing === fn) text = text.replace(/\{\n/, `{ ${FAILURE}\n`);
    const stopgap = root === fn ? project.pointsTo.wrappers.get(fn)?.call : undefined;
    if (stopgap) gone.add(stopgap.callee);
    const end = root === fn ? endOf(stopgap ?? fn) : source.endOfStatement(root);
    (editors.has(root) ? whole : edits).update(startOf(stopgap ?? root), end, text, { overwrite: true });
    if (decision.host) whole.prependRight(startOf(decision.host), 'async ');
    const target = wrapper && reassigned(fn, source.isTyped);
    const anchor = target && t.isClassMethod(fn) ? classNameOf(parentOf(parentOf(fn)))!.statement : undefined;
    if (target)
      shared.addLine(
        anchor ?? shared.anchorIn(blockOf(fn)!),
        `${target} = ${adapterAround(wrapper, adapter!).join(target)}`,
      );
  }

  // Inner functions end first, and their text becomes part of the outer ones.
  for (const decision of [...decisions].sort((a, b) => endOf(a.draft.root) - endOf(b.draft.root)))
    print(decision);
  imports.write((use) => gone.has(use), shared.precedes);
  shared.write(whole);
  return finished(source, whole);
}
