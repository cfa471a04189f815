// TypeScript that compiled must still compile. The project's own compiler says which functions to leave.
import * as t from '@babel/types';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type * as TypeScript from 'typescript';
import { lineMapOf } from '../diff.js';
import { migrationOf } from './migration.js';
import type { Planner } from './plan/plan.js';
import { lastLineOf, lineOf } from './read/position.js';
import { Project, type File } from './read/project.js';
import { sourceOf } from './read/source.js';
import { titleOf } from './read/wrappers.js';
import { Refusal } from './reasons.js';
import type { Rewrite, Texts } from './rewrite.js';

type Compiler = typeof TypeScript;
const MOST_ROUNDS = 8;

interface TypeFault {
  message: string;
  line: number;
  /** The names of the declarations around it. */
  names: string[];
}

function namesAround(node: TypeScript.Node, position: number): string[] {
  const inner = node.forEachChild((child) =>
    child.pos <= position && position < child.end ? child : undefined,
  );
  const name = (node as { name?: { text?: string } }).name?.text;
  return [...(name ? [name] : []), ...(inner ? namesAround(inner, position) : [])];
}

/** The project's compiler, or why there is none to ask. */
function compilerNear(path: string): Compiler | string {
  try {
    const compiler = createRequire(path)('typescript') as Partial<Compiler>;
    return compiler.createProgram
      ? (compiler as Compiler)
      : 'this version of TypeScript has no interface for it';
  } catch {
    return 'no TypeScript with an interface for it is installed';
  }
}

/** Makes the function that lists the errors of each file, as it is or with a new text. */
function checker(ts: Compiler, files: File[]) {
  const config = ts.findConfigFile(dirname(files[0].source.path), ts.sys.fileExists);
  const parsed =
    config &&
    ts.parseJsonConfigFileContent(ts.readConfigFile(config, ts.sys.readFile).config, ts.sys, dirname(config));
  const options = {
    ...(parsed ? parsed.options : { strict: true, module: ts.ModuleKind.NodeNext }),
    noEmit: true,
  };
  const roots = [...files.map(({ source }) => source.path), ...(parsed ? parsed.fileNames : [])];
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  const unchanged = new Map<string, TypeScript.SourceFile | undefined>();
  return (texts: Map<File, string>): Map<File, TypeFault[]> => {
    // What earlier rounds have changed may not be on disk.
    const all = files.map(
      (file) => [file.source.path.replaceAll('\\', '/'), texts.get(file) ?? file.source.original] as const,
    );
    const byPath = new Map(all);
    host.getSourceFile = (path, version) => {
      const text = byPath.get(path);
      if (text !== undefined) return ts.createSourceFile(path, text, version);
      if (!unchanged.has(path)) unchanged.set(path, getSourceFile(path, version));
      return unchanged.get(path);
    };
    const program = ts.createProgram(roots, options, host);
    const errorsOf = ({ source }: File) => {
      const parsedFile = program.getSourceFile(source.path)!;
      return program.getSemanticDiagnostics(parsedFile).map(({ messageText, start }) => ({
        message: ts.flattenDiagnosticMessageText(messageText, ' '),
        line: parsedFile.getLineAndCharacterOfPosition(start ?? 0).line + 1,
        names: namesAround(parsedFile, start ?? 0),
      }));
    };
    return new Map(files.map((file) => [file, errorsOf(file)]));
  };
}

/** The parts that may have caused an error on a line of a new text. */
function culpritsOf(
  { pointsTo }: Project,
  all: t.Node[],
  file: File,
  text: string | undefined,
  { line, names }: TypeFault,
): t.Node[] {
  const lines = text === undefined ? [] : lineMapOf(file.source.original, text);
  const moved = (old: number): number => lines[old] ?? old;
  const covers = (node: t.Node): boolean => moved(lineOf(node)) <= line && line <= moved(lastLineOf(node));
  const own = all.filter((part) => sourceOf(part) === file.source);
  const called = all.filter(
    (part) =>
      t.isFunction(part) &&
      pointsTo.callers.get(part)?.some(({ node }) => sourceOf(node) === file.source && covers(node)),
  );
  // Where neighbouring lines have all changed, the map of lines is only roughly right.
  const named = own.filter((part) => t.isFunction(part) && names.includes(titleOf(part)));
  return (
    [named.length === 1 ? named : [], own.filter(covers).slice(-1), called, own, all].find(
      (each) => each.length,
    ) ?? []
  );
}

export class TypeCheck {
  /** Says why the check did not run, if it should have. */
  warning: string | undefined;
  private check: ReturnType<typeof checker> | undefined;
  private before: Map<File, TypeFault[]> | undefined;

  constructor(private readonly project: Project) {
    const typed = [...project.files.values()].filter(({ source }) => source.isTyped);
    if (!typed.some(({ isChosen }) => isChosen)) return;
    const ts = compilerNear(typed[0].source.path);
    if (typeof ts !== 'string') this.check = checker(ts, typed);
    else
      this.warning = `The compile check did not run, because ${ts}. Run your compiler, or add --verify "npx tsc --noEmit".`;
  }

  /** The parts with which `texts` have new errors, each with the compiler's message. */
  private faultsIn(texts: Texts, parts: t.Node[]): Map<t.Node, Refusal> {
    const faults = new Map<t.Node, Refusal>();
    if (!this.check || !texts.size) return faults;
    const before = (this.before ??= this.check(new Map()));
    for (const [file, errors] of this.check(texts)) {
      const isNew = ({ message }: TypeFault): boolean =>
        !/Cannot find module 'async-classic/.test(message) &&
        !before.get(file)?.some((old) => old.message === message);
      for (const fault of errors.filter(isNew))
        for (const part of culpritsOf(this.project, parts, file, texts.get(file), fault))
          if (!faults.has(part)) faults.set(part, new Refusal('types', undefined, fault.message));
    }
    return faults;
  }

  /** A function first gets another try without the annotation of its result. */
  ruleOut(planner: Planner): void {
    for (let round = 1; this.check; round++) {
      const { texts, decisions } = migrationOf(planner);
      const faults = this.faultsIn(texts, [...decisions.keys()]);
      const [first] = faults.values();
      if (!first) return;
      for (const fn of decisions.keys()) {
        const fault = faults.get(fn) ?? (round < MOST_ROUNDS ? undefined : first);
        if (fault && planner.inferring.has(fn)) planner.ruledOut.set(fn, fault);
        if (fault) planner.inferring.add(fn);
      }
    }
  }

  /** The parts of any other rewrite that must stay. */
  heldIn(rewrite: Rewrite): Map<t.Node, Refusal> {
    const held = new Map<t.Node, Refusal>();
    for (let size = -1; this.check && size < held.size;) {
      size = held.size;
      const parts = rewrite.parts.filter((part) => !held.has(part));
      for (const [part, fault] of this.faultsIn(rewrite.textsWithout(held), parts)) held.set(part, fault);
    }
    return held;
  }
}
