// The third stage: the text of one file, with its functions as the plan has them.
import * as t from '@babel/types';
import MagicString from 'magic-string';
import type { Adapter } from '../plan/adapters.js';
import { simple, type Call, type Code } from '../plan/code.js';
import type { Decision } from '../plan/decision.js';
import type { File } from '../read/project.js';
import { parseFile, type Source } from '../read/source.js';
import { contains, lastName, parentOf } from '../read/syntax.js';
import { codeOf, wrappingOf } from './function.js';
import { Imports } from './imports.js';
import { nameVariables } from './names.js';
import { Printer, stretch } from './printer.js';
import { SharedAdapters } from './shared-adapters.js';

/** Stands for a line break that is part of a value, so that no indentation is added after it. No source has one. */
const KEPT_BREAK = '\0';

function protectLiterals({ longLiterals, text }: Source, edits: MagicString): void {
  for (const { start, end } of longLiterals)
    for (let at = text.indexOf('\n', start!); at >= 0 && at < end!; at = text.indexOf('\n', at + 1))
      edits.update(at, at + 1, KEPT_BREAK);
}

/** Throws unless the new text parses and has every comment of the old one. */
function check({ path, comments }: Source, text: string): void {
  const wordsOf = ({ value }: t.Comment): string => value.replace(/\s+/g, ' ');
  const [before, after] = [comments, parseFile(path, text).comments ?? []].map((all) =>
    all.map(wordsOf).sort(),
  );
  const lost = before.find((comment, index) => comment !== after[index]);
  if (lost !== undefined) throw new Error(`the comment "${lost.trim()}" would be lost`);
}

export function printFile(file: File, decisions: Decision[]): string {
  const { source } = file;
  source.forgetFreshNames();
  const edits = new MagicString(source.text);
  const imports = new Imports(file, edits);
  const shared = new SharedAdapters(source, imports);
  const gone = new Set<t.Node>();
  const usesOfAsync = file.library.imports.flatMap(({ bindings }) =>
    bindings.flatMap((each) => each.referencePaths),
  );
  protectLiterals(source, edits);
  const names = decisions.map((decision) => nameVariables(edits, decision));

  const made = ({ name, subject }: Adapter): Code => [imports.nameOf(name), '(', subject, ')'];

  function print(decision: Decision, index: number): void {
    const { fn } = decision.draft;
    const body = [...decision.body];
    const local = new Map<Adapter, string>();
    for (const adapter of new Set(decision.adapters.values())) {
      const { before, subject } = adapter;
      if (!before) continue;
      const wanted = `${lastName(subject) ?? 'this'}Async`.replace('#', '');
      const isTaken =
        [...local.values()].includes(wanted) ||
        source.names.has(wanted) ||
        [...decision.adapters.values()].some((other) => other.shared && shared.nameOf(other) === wanted);
      local.set(adapter, isTaken ? source.freshName(`${wanted}2`) : wanted);
      const declaration = simple(before.at, `const ${local.get(adapter)} = `, made(adapter));
      body.splice(
        body.indexOf(before),
        1,
        { ...declaration, isSpaced: before.isSpaced },
        { ...before, isSpaced: false },
      );
    }
    function calleeOf(call: Call): Code {
      const adapter = decision.adapters.get(call);
      if (!adapter) return call.callee;
      const adapted = adapter.shared ? shared.nameOf(adapter) : (local.get(adapter) ?? made(adapter));
      const { callee } = call;
      return t.isMemberExpression(callee) ? [adapted, stretch(callee.object.end!, callee.end!)] : adapted;
    }
    const wrapper = decision.form.startsWith('nodeify') ? imports.nameOf(decision.form) : undefined;
    const code = codeOf({ ...decision, body }, wrapper);
    const indent = source.indentAt(fn.start!);
    const printing = { source, edits, names: names[index], calleeOf };
    // A first run shows which comments and uses of async are copied with their code.
    const trial = new Printer(printing);
    trial.print(code, indent);
    const loose = source.commentsBetween(fn.start!, fn.end!).filter((comment) => !trial.hasCopied(comment));
    for (const { node } of usesOfAsync) if (contains(fn, node) && !trial.hasCopied(node)) gone.add(node);
    edits.update(fn.start!, fn.end!, new Printer(printing, loose).print(code, indent), { overwrite: true });
    if (wrapper && t.isClassMethod(fn)) {
      const declaration = parentOf(parentOf(fn)!)!;
      edits.appendLeft(
        declaration.end!,
        `\n${source.indentAt(declaration.start!)}${wrappingOf(fn, wrapper)}${source.semicolon}`,
      );
    }
  }

  // Inner functions end first, and their text becomes part of the outer ones.
  const order = [...decisions.keys()].sort((a, b) => decisions[a].draft.fn.end! - decisions[b].draft.fn.end!);
  for (const index of order) print(decisions[index], index);
  imports.write(
    (use) => gone.has(use),
    decisions.some(({ draft }) => draft.awaitsLibrary),
  );
  shared.write(edits);
  const text = edits.toString().replaceAll(KEPT_BREAK, '\n');
  check(source, text);
  return text.replaceAll('\n', source.lineEnd);
}
