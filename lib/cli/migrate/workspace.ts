// The files of a project: read whole, rewritten in memory round by round, and written together.
import { relative } from 'node:path';
import { Changes } from '../changes.js';
import { messageOf, Problem } from '../problem.js';
import { TextFile } from '../text-file.js';
import { fileOf, findFiles, isData, memoryFor, memoryForFiles, projectRootsOf, readSource } from './files.js';
import { formatted } from './format.js';
import { applyWhole } from './journal.js';
import { Modules } from './read/modules.js';
import { Project, type File } from './read/project.js';
import { Source } from './read/source.js';

export interface Skipped {
  file: string;
  reason: string;
}

/** A file of data above this size is passed over. A smaller one may be a table of errors, which is worth reading. */
const LARGE_DATA = 20_000;

export const nameOf = ({ source }: Pick<File, 'source'>): string => relative('', source.path);

function reasonFor(error: unknown, path: string): string {
  const isSyntax = error instanceof SyntaxError || /Duplicate declaration/.test(messageOf(error));
  const why = error instanceof Problem ? '' : isSyntax ? 'it does not parse: ' : 'it cannot be read: ';
  return why + messageOf(error).replace(`${path} `, 'it ');
}

export class Workspace {
  private analysed: Project | undefined;
  readonly roots: string[];
  readonly skipped: Skipped[] = [];
  /** The files that may hold callers, and could not be analysed. */
  readonly unread: string[] = [];
  private readonly saved = new Map<string, TextFile>();
  private readonly files = new Map<string, File>();
  private readonly modules: Modules;
  private written: string[] = [];

  /** `followed` are the packages that the user says return promises. */
  constructor(
    paths: string[],
    readonly excluded: string[],
    private readonly followed: string[],
    tell: (progress: string) => void,
  ) {
    const chosen = new Set(findFiles(paths, excluded));
    this.roots = projectRootsOf(paths);
    const all = [...new Set([...chosen, ...findFiles(this.roots, excluded, { withHidden: true })])].sort();
    let room = memoryForFiles();
    for (const [index, path] of all.entries()) {
      tell(`reading file ${index + 1} of ${all.length}`);
      try {
        const saved = readSource(path);
        if (isData(saved.text) && saved.text.length > LARGE_DATA) continue;
        const needed = memoryFor(saved.text);
        if (needed > room)
          throw new Problem(
            'it would not fit in memory beside the other files; --exclude some, or raise --max-old-space-size',
          );
        room -= needed;
        this.files.set(path, fileOf(new Source(path, saved.text), chosen.has(path)));
        this.saved.set(path, saved);
      } catch (error) {
        const reason = reasonFor(error, path);
        if (!/minified|bundle/.test(reason)) this.unread.push(path);
        if (chosen.has(path)) this.skipped.push({ file: relative('', path), reason });
      }
    }
    tell('following calls');
    this.modules = new Modules(new Set(this.files.keys()));
  }

  /** It is made when it is needed, so that the analysis of the round before can be freed first. */
  get project(): Project {
    return (this.analysed ??= new Project([...this.files.values()], this.modules, this.followed));
  }

  originalOf = (path: string): string => this.saved.get(path)!.text;
  currentOf = (path: string): string => this.files.get(path)!.source.original;

  /** The paths of the files that the rounds so far have changed. */
  get changed(): string[] {
    return [...this.files.keys()].filter((path) => this.currentOf(path) !== this.originalOf(path));
  }

  async format(texts: Map<File, string>): Promise<Map<File, string>> {
    for (const [file, text] of texts)
      texts.set(file, await formatted(file.source.path, file.source.original, text));
    return texts;
  }

  /** Ends a round: the project is read again, with these texts. */
  advance(texts: Map<File, string>): void {
    for (const [{ source, isChosen }, text] of texts)
      this.files.set(source.path, fileOf(new Source(source.path, text), isChosen));
    this.analysed = undefined;
  }

  /** Writes what the rounds so far have changed, and `texts` over that. */
  write(texts = new Map<File, string>()): void {
    const changed = this.changed.map((path) => [path, this.currentOf(path)] as const);
    this.writeOnly(
      new Map([...changed, ...[...texts].map(([{ source }, text]) => [source.path, text] as const)]),
    );
  }

  /** Gives every file that was written its old bytes. */
  restore = (): void => this.writeOnly(new Map());

  private writeOnly(texts: Map<string, string>): void {
    const changes = new Changes();
    for (const path of this.written) changes.set(path, this.saved.get(path)!.bytes);
    for (const [path, text] of texts) changes.set(path, this.saved.get(path)!.encode(text));
    applyWhole(changes);
    this.written = [...texts.keys()];
  }
}
