// Which converted functions the command of --verify has run, from V8's own coverage.
import type * as t from '@babel/types';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { endOf, lastLineOf } from './read/position.js';
import { sourceOf } from './read/source.js';
import { titleOf } from './read/wrappers.js';

interface Script {
  url: string;
  functions: { functionName: string; ranges: { startOffset: number; endOffset: number; count: number }[] }[];
}

interface Coverage {
  'result': Script[];
  'source-map-cache'?: Record<string, { data?: { sources?: string[] } }>;
}

function coveragesIn(folder: string): Coverage[] {
  return readdirSync(folder).flatMap((name) => {
    try {
      return [JSON.parse(readFileSync(join(folder, name), 'utf8')) as Coverage];
    } catch {
      // A process that was killed leaves half a file.
      return [];
    }
  });
}

/** A compiler keeps the name of a file, and that of its folder if the file is an index. */
const stemOf = (path: string): string =>
  /([^/\\]+[/\\]index|[^/\\]+?)(\.\w+)?$/.exec(path.replace(/\.\w+$/, ''))?.[1] ?? path;

/**
 * `folder` holds the coverage of a run on the files as the functions were read from them. In the output of a compiler
 * the positions say nothing, so there a function counts as run if one of its name has run in a file of its name.
 */
export function neverRun(folder: string, functions: t.Function[]): t.Function[] {
  const [ends, names] = [new Set<string>(), new Set<string>()];
  for (const coverage of coveragesIn(folder)) {
    for (const { url, functions: all } of coverage.result.filter(
      (script) => !script.url.includes('node_modules'),
    )) {
      const stems = [url, ...(coverage['source-map-cache']?.[url]?.data?.sources ?? [])].map(stemOf);
      for (const { functionName, ranges } of all.filter((each) => each.ranges[0].count)) {
        ends.add(`${url} ${ranges[0].endOffset}`);
        for (const stem of stems) names.add(`${stem} ${functionName.split('.').pop()}`);
      }
    }
  }
  return functions.filter((fn) => {
    const { path, lineEnd, isTyped } = sourceOf(fn);
    const end = endOf(fn) + (lineEnd.length - 1) * (lastLineOf(fn) - 1);
    // One more, if the file begins with a byte order mark.
    const hasRun = [pathToFileURL(path).href, path].some(
      (url) => ends.has(`${url} ${end}`) || ends.has(`${url} ${end + 1}`),
    );
    return !hasRun && !(isTyped && names.has(`${stemOf(path)} ${titleOf(fn)}`));
  });
}
