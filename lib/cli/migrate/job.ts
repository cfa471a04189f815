import { relative } from 'node:path';
import { messageOf, Problem } from '../problem.js';
import type { TextFile } from '../text-file.js';
import { entryLoadedBy, readSource } from './files.js';
import { migrateText, type Migration } from './migrate-text.js';
import type { Piece } from './pieces.js';

/** One file with its migration. */
export interface Job extends Migration {
  name: string;
  file: TextFile;
}

export interface Skipped {
  file: string;
  reason: string;
}

export function jobFor(file: TextFile, pieces: Piece[] = [{ before: file.text, after: file.text }]): Job {
  const migration = migrateText(file.path, pieces, () => entryLoadedBy(file.path));
  return { ...migration, name: relative('', file.path), file };
}

export function planFile(path: string): Job | Skipped | undefined {
  try {
    const file = readSource(path);
    return file && jobFor(file);
  } catch (error) {
    const isSyntax = error instanceof SyntaxError || /Duplicate declaration/.test(messageOf(error));
    const why = error instanceof Problem ? '' : isSyntax ? 'it does not parse: ' : 'it cannot be read: ';
    return { file: relative('', path), reason: why + messageOf(error).replace(`${path} `, 'it ') };
  }
}
