// TypeScript that compiled must still compile. The project's own compiler says which functions to leave.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type * as t from '@babel/types';
import type * as TypeScript from 'typescript';
import { lineMapOf } from '../diff.js';
import { migrationOf, type Migration } from './migration.js';
import type { Planner } from './plan/plan.js';
import type { File } from './read/project.js';
import { sourceOf } from './read/source.js';
import { titleOf } from './report.js';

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

function compilerNear(path: string): Compiler | undefined {
  try {
    const compiler = createRequire(path)('typescript') as Partial<Compiler>;
    // TypeScript 7 has no such interface.
    return compiler.createProgram ? (compiler as Compiler) : undefined;
  } catch {
    return undefined;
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
    const byPath = new Map([...texts].map(([{ source }, text]) => [source.path.replaceAll('\\', '/'), text]));
    host.getSourceFile = (path, version) => {
      if (byPath.has(path)) return ts.createSourceFile(path, byPath.get(path)!, version);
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

/** The converted functions that may have caused an error on a line of a new text. */
function culpritsOf(
  planner: Planner,
  migration: Migration,
  file: File,
  { line, names }: TypeFault,
): t.Function[] {
  const lines = migration.texts.has(file) ? lineMapOf(file.source.original, migration.texts.get(file)!) : [];
  const covers = ({ loc }: t.Node): boolean =>
    (lines[loc!.start.line] ?? loc!.start.line) <= line && line <= (lines[loc!.end.line] ?? loc!.end.line);
  const all = [...migration.decisions.keys()];
  const own = all.filter((fn) => sourceOf(fn) === file.source);
  const called = all.filter((fn) =>
    planner.project.trace.callers.get(fn)?.some(({ node }) => sourceOf(node) === file.source && covers(node)),
  );
  // Where neighbouring lines have all changed, the map of lines is only roughly right.
  const named = own.filter((fn) => names.includes(titleOf(fn)));
  return (
    [named.length === 1 ? named : [], own.filter(covers).slice(-1), called, own, all].find(
      (each) => each.length,
    ) ?? []
  );
}

export function ruleOutTypeErrors(planner: Planner): void {
  const typed = [...planner.project.files.values()].filter(({ source }) => source.isTyped);
  const ts = typed.some(({ isChosen }) => isChosen) && compilerNear(typed[0].source.path);
  if (!ts) return;
  const check = checker(ts, typed);
  const before = check(new Map());
  for (let round = 1; ; round++) {
    const migration = migrationOf(planner);
    const culprits = new Set<t.Function>();
    for (const [file, errors] of migration.texts.size ? check(migration.texts) : []) {
      const isNew = ({ message }: { message: string }): boolean =>
        !/Cannot find module 'async-classic/.test(message) &&
        !before.get(file)!.some((old) => old.message === message);
      for (const fault of errors.filter(isNew))
        for (const fn of culpritsOf(planner, migration, file, fault)) culprits.add(fn);
    }
    if (!culprits.size) return;
    for (const fn of round < MOST_ROUNDS ? culprits : migration.decisions.keys()) {
      if (planner.inferring.has(fn)) planner.ruledOut.set(fn, 'types');
      planner.inferring.add(fn);
    }
  }
}
