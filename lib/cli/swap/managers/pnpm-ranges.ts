// `pnpm update` writes the path of a stand-in over the range that a project or workspace has for async.
import { join } from 'node:path';
import { TextFile } from '../../text-file.js';
import { manifestIn, rangeIn, type Manifest } from '../installed.js';
import type { Files } from '../manager.js';
import { standInVersion } from '../stand-in.js';
import type { UndoRecord } from '../undo-record.js';

/** The range that the user wrote. Where that is lost and not on record, it is the one that pnpm would write. */
export function usersRange(root: string, folder: string, record: UndoRecord): string | undefined {
  const range = rangeIn(manifestIn(join(root, folder)) ?? ({} as Manifest));
  const version = standInVersion(range);
  if (!version) return range;
  return record.ranges && Object.hasOwn(record.ranges, folder) ? record.ranges[folder] : `^${version}`;
}

export function restoreRanges({ root, changes }: Files, folders: string[], record: UndoRecord): void {
  for (const folder of folders) {
    const written = rangeIn(manifestIn(join(root, folder)) ?? {});
    if (!standInVersion(written)) continue;
    const path = join(root, folder, 'package.json');
    const file = new TextFile(path, changes.get(path));
    const restored = file.text.replace(/("async"\s*:\s*)("[^"]*")/g, (entry, key: string, value: string) =>
      value === JSON.stringify(written) ? key + JSON.stringify(usersRange(root, folder, record)) : entry,
    );
    changes.set(path, file.encode(restored));
  }
}
