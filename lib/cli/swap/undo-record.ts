import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from '../json.js';
import { Problem } from '../problem.js';
import { TextFile } from '../text-file.js';

export const FOLDER = '.async-classic';
const FORMAT = 2;

/** What `swap --write` keeps for `swap --undo`. */
export interface UndoRecord {
  /** Format 1 has no number. Its stand-ins are other files, and the rest is the same. */
  format: number;
  /** The lockfile's own entries for async, by version. */
  entries: Record<string, unknown>;
  /** The file that was given overrides, their keys, and its bytes before, in base64. Null if there was no such file. */
  overrides?: { file: string; keys: string[]; original: string | null };
  /** Under pnpm, the ranges that the project and its workspaces had for async, by folder. */
  ranges?: Record<string, string>;
}

export const recordPath = (root: string): string => join(root, FOLDER, 'undo.json');

export function readRecord(root: string): UndoRecord {
  const path = recordPath(root);
  const stored = existsSync(path) ? readJson<Partial<UndoRecord>>(new TextFile(path)) : {};
  if (Number(stored.format) > FORMAT)
    throw new Problem(
      `${path} has format ${stored.format}, and this command knows ${FORMAT}; update async-classic-cli`,
    );
  return { entries: {}, ...stored, format: FORMAT };
}
