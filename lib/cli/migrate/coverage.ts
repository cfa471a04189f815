// Which converted functions the command of --verify has run, from V8's own coverage.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as t from '@babel/types';
import type { Migration } from './migration.js';
import { sourceOf } from './read/source.js';

interface Script {
  url: string;
  functions: { ranges: { startOffset: number; endOffset: number; count: number }[] }[];
}

function scriptsIn(folder: string): Script[] {
  return readdirSync(folder).flatMap((name) => {
    try {
      return (JSON.parse(readFileSync(join(folder, name), 'utf8')) as { result: Script[] }).result;
    } catch {
      // A process that was killed leaves half a file.
      return [];
    }
  });
}

/**
 * `folder` holds the coverage of a run on the original files. Where the command compiles a file before it runs it,
 * the positions say nothing, and its functions count as not run.
 */
export function neverRun(folder: string, { decisions }: Migration): t.Function[] {
  const ends = new Map<string, Set<number>>();
  for (const { url, functions } of scriptsIn(folder)) {
    if (!ends.has(url)) ends.set(url, new Set());
    for (const {
      ranges: [whole],
    } of functions)
      if (whole.count) ends.get(url)!.add(whole.endOffset);
  }
  return [...decisions.keys()].filter((fn) => {
    const { path, lineEnd } = sourceOf(fn);
    const end = fn.end! + (lineEnd.length - 1) * (fn.loc!.end.line - 1);
    const found = ends.get(pathToFileURL(path).href) ?? ends.get(path);
    // One more, if the file begins with a byte order mark.
    return !found?.has(end) && !found?.has(end + 1);
  });
}
