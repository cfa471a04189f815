// What a run has shown: which wrappers got a callback and from where, and what each awaited flow was given.
// preload/debug/seen.ts writes the log.
import * as t from '@babel/types';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { append } from '../../maps.js';
import { Problem } from '../../problem.js';
import { TextFile } from '../../text-file.js';
import { lastLineOf, lineOf } from '../read/position.js';
import { Project } from '../read/project.js';
import { sourceOf } from '../read/source.js';
import {} from '../read/syntax.js';
import { keyOf } from '../rewrite.js';

/** A line of the log. A place is `file:line`, with the file's path from the folder in which the program ran. */
interface Entry {
  file?: string;
  sha256?: string;
  wrapper?: string;
  callbackFrom?: string;
  flow?: string;
  isArray?: boolean;
}

function entriesIn(path: string): Entry[] {
  if (!existsSync(path)) throw new Problem(`migrate: there is no ${path}`);
  const lines = new TextFile(path).text.split('\n');
  return lines.flatMap((line, index) => {
    try {
      return line.trim() ? [{ ...(JSON.parse(line) as Entry) }] : [];
    } catch {
      throw new Problem(`migrate: line ${index + 1} of ${path} is not from a log of ASYNC_CLASSIC_SEEN`);
    }
  });
}

/** Git may check a file out with other line ends than those of the machine on which it ran. */
const hashOf = (text: string): string =>
  createHash('sha256').update(text.replace(/\r\n/g, '\n')).digest('hex');

export class Seen {
  /** All by `keyOf`, so that they last through the rounds. */
  private readonly ran = new Set<string>();
  private readonly callbacks = new Map<string, string>();
  private readonly arrays = new Map<string, boolean>();
  /** Keys that several wrappers or flows share, of which some were not seen. */
  private readonly unseen = new Set<string>();

  /** The places in the log are those of the project as it is now. */
  add(log: string, project: Project): void {
    const entries = entriesIn(log);
    const sources = new Map([...project.files.keys()].map((source) => [source.path, source]));
    for (const { file, sha256 } of entries) {
      const source = file && sources.get(join(process.cwd(), file));
      if (source && hashOf(source.original) !== sha256)
        throw new Problem(
          `migrate: ${log} was written by another version of ${file}; delete the log, and run the program again`,
        );
    }
    const placeOf = (node: t.Node, line = lineOf(node)): string =>
      `${relative('', sourceOf(node).path).replaceAll('\\', '/')}:${line}`;
    const byPlace = new Map<string | undefined, Entry[]>();
    for (const entry of entries) append(byPlace, entry.wrapper ?? `flow ${entry.flow}`, entry);
    const calleeLine = ({ callee }: t.CallExpression): number => lastLineOf(callee);

    const wrappersAt = new Map<string, t.Function[]>();
    for (const [fn, { call }] of project.pointsTo.wrappers)
      append(wrappersAt, placeOf(call, calleeLine(call)), fn);
    for (const [place, functions] of wrappersAt) {
      const found = byPlace.get(place) ?? [];
      for (const fn of functions) {
        // A caller that reading has found is judged by reading, for it may be rewritten.
        const known = (project.pointsTo.callers.get(fn) ?? []).flatMap(({ node }) =>
          Array.from({ length: lastLineOf(node) - lineOf(node) + 1 }, (_, at) =>
            placeOf(node, lineOf(node) + at),
          ),
        );
        const stranger = found.find(({ callbackFrom }) => callbackFrom && !known.includes(callbackFrom));
        if (stranger?.callbackFrom) this.callbacks.set(keyOf(fn), stranger.callbackFrom);
        (found.length && functions.length === 1 ? this.ran : this.unseen).add(keyOf(fn));
      }
    }
    for (const { call } of project.flows.values()) {
      const found = byPlace.get(`flow ${placeOf(call, calleeLine(call))}`) ?? [];
      const key = keyOf(call);
      this.arrays.set(
        key,
        this.arrays.get(key) !== false && found.length > 0 && found.every(({ isArray }) => isArray),
      );
    }
  }

  hasRun = (fn: t.Function): boolean => this.ran.has(keyOf(fn)) && !this.unseen.has(keyOf(fn));
  /** A place from which a wrapper got a callback, and that reading has not found. */
  callbackFrom = (fn: t.Function): string | undefined => this.callbacks.get(keyOf(fn));
  /** Whether a flow was given nothing but arrays without holes, which kept their length. */
  gotOnlyArrays = (call: t.Node): boolean => !!this.arrays.get(keyOf(call));
}
