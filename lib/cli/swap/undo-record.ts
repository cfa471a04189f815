import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from '../json.js';
import { TextFile } from '../text-file.js';
import { FOLDER } from './stand-in.js';

/** What `swap --write` keeps for `swap --undo`. */
export interface UndoRecord {
  /** The lockfile's own entries for async, by version. */
  entries: Record<string, unknown>;
  /** The file that was given overrides, their keys, and its bytes before, in base64. Null if there was no such file. */
  overrides?: { file: string; keys: string[]; original: string | null };
}

export const recordPath = (root: string): string => join(root, FOLDER, 'undo.json');

export function readRecord(root: string): UndoRecord | undefined {
  return existsSync(recordPath(root)) ? readJson<UndoRecord>(new TextFile(recordPath(root))) : undefined;
}
