// The files of a project on disk: read whole, and written together.
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Prettier from 'prettier';
import { Changes } from '../changes.js';
import { messageOf, Problem } from '../problem.js';
import type { TextFile } from '../text-file.js';
import { applyWhole } from './journal.js';
import { fileOf, findFiles, projectRootsOf, readSource } from './files.js';
import { Project, type File } from './read/project.js';
import { Source } from './read/source.js';

export interface Skipped {
  file: string;
  reason: string;
}

export const nameOf = ({ source }: Pick<File, 'source'>): string => relative('', source.path);

/** Formats a text with the project's Prettier, if the file was formatted by that before. */
async function formatted({ path, original }: Source, text: string): Promise<string> {
  try {
    const entry = pathToFileURL(createRequire(path).resolve('prettier')).href;
    const prettier = ((await import(entry)) as { default: typeof Prettier }).default;
    const options = { ...(await prettier.resolveConfig(path, { editorconfig: true })), filepath: path };
    return (await prettier.check(original, options)) ? await prettier.format(text, options) : text;
  } catch {
    // The project has no Prettier, or none that reads this file.
    return text;
  }
}

export class Workspace {
  readonly project: Project;
  readonly skipped: Skipped[] = [];
  private readonly saved = new Map<File, TextFile>();
  private written: File[] = [];
  /** Whether every file of the project could be read. */
  isWhole = true;

  constructor(paths: string[], excluded: string[], tell: (progress: string) => void) {
    const chosen = new Set(findFiles(paths, excluded));
    const all = [...new Set([...chosen, ...findFiles(projectRootsOf(paths), excluded)])].sort();
    for (const [index, path] of all.entries()) {
      tell(`reading file ${index + 1} of ${all.length}`);
      try {
        const saved = readSource(path);
        const source = new Source(path, saved.text);
        this.saved.set(fileOf(source, chosen.has(path)), saved);
      } catch (error) {
        this.isWhole &&= error instanceof Problem;
        const isSyntax = error instanceof SyntaxError || /Duplicate declaration/.test(messageOf(error));
        const why = error instanceof Problem ? '' : isSyntax ? 'it does not parse: ' : 'it cannot be read: ';
        const reason = why + messageOf(error).replace(`${path} `, 'it ');
        if (chosen.has(path)) this.skipped.push({ file: relative('', path), reason });
      }
    }
    tell('following calls');
    this.project = new Project([...this.saved.keys()]);
  }

  async format(texts: Map<File, string>): Promise<void> {
    for (const [file, text] of texts) texts.set(file, await formatted(file.source, text));
  }

  /** Gives these files their texts, and any other that was written before its old bytes. */
  write(texts: Map<File, string>): void {
    const changes = new Changes();
    for (const file of this.written) changes.set(file.source.path, this.saved.get(file)!.bytes);
    for (const [file, text] of texts) changes.set(file.source.path, this.saved.get(file)!.encode(text));
    applyWhole(changes);
    this.written = [...texts.keys()];
  }
}
