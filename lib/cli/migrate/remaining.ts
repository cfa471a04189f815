// What a project still has of callbacks and of the libraries, and whether that has grown since a baseline.
import * as t from '@babel/types';
import { existsSync } from 'node:fs';
import { readJson } from '../json.js';
import { Problem } from '../problem.js';
import { TextFile } from '../text-file.js';
import { writeWhole } from '../write-whole.js';
import { Evidence } from './evidence/index.js';
import { parentOf, usesOf } from './read/syntax.js';
import { nameOf } from './workspace.js';

export interface Remaining {
  /** The functions that take a callback, apart from the steps of flows. */
  callbacks: number;
  wrappers: number;
  adapters: number;
  /** The imports of the real async. */
  imports: number;
  /** Every mention of one of async's functions, from either library. */
  uses: number;
  /** The files that load async or async-classic. */
  files: string[];
}

const TRACKED = ['callbacks', 'wrappers', 'adapters', 'imports'] as const;
const [WRAPPER, ADAPTER] = [/^(nodeify|awaitify)/, /^cbToPromise/];

export function remainingIn({ project, calls }: Evidence): Remaining {
  const files = [...project.files.values()].filter(({ isChosen }) => isChosen);
  const loading = files.filter(({ library }) => library.imports.length);
  const names = loading.flatMap(({ library }) =>
    library.imports
      .flatMap(({ node, bindings }) =>
        bindings.length ? bindings.flatMap(({ identifier }) => usesOf(identifier)) : [node],
      )
      .filter((use) => !t.isVariableDeclarator(parentOf(use)))
      .flatMap((use) => (library.functionAt(use) ?? library.functionAt(parentOf(use)))?.name ?? []),
  );
  const count = (pattern: RegExp): number => names.filter((name) => pattern.test(name)).length;
  const takesCallback = (fn: t.Function): boolean => !fn.async && !calls.stepOf(fn) && !!calls.callbackOf(fn);
  return {
    callbacks: files.flatMap(({ source }) => source.functions).filter(takesCallback).length,
    wrappers: count(WRAPPER),
    adapters: count(ADAPTER),
    imports: loading
      .flatMap(({ library }) => library.imports)
      .filter(({ literal }) => !literal.value.startsWith('async-classic')).length,
    uses: names.length - count(WRAPPER) - count(ADAPTER),
    files: loading.map(nameOf).sort(),
  };
}

export function writeBaseline(path: string, remaining: Remaining): void {
  const counts = Object.fromEntries(TRACKED.map((key) => [key, remaining[key]]));
  writeWhole(path, Buffer.from(`${JSON.stringify(counts, null, 2)}\n`));
}

/** A sentence for each count that has grown. */
export function growthSince(path: string, remaining: Remaining): string[] {
  if (!existsSync(path))
    throw new Problem(`migrate: there is no ${path}; run with --baseline and without --check to write it`);
  const baseline = readJson(new TextFile(path));
  return TRACKED.flatMap((key) => {
    const before = baseline[key];
    if (typeof before !== 'number') throw new Problem(`migrate: ${path} has no number for "${key}"`);
    return remaining[key] > before
      ? [`${key === 'imports' ? 'imports of async' : key} have grown from ${before} to ${remaining[key]}`]
      : [];
  });
}
