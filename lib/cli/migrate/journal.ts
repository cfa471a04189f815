// Writing all files or none. A signal waits until they are written. After a kill, the next run puts them back.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Changes } from '../changes.js';
import { messageOf, Problem } from '../problem.js';
import { removeDraft, writeWhole } from '../write-whole.js';

const NAME = '.async-classic-journal';
export const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

/** Each file by its path from the journal, with its bytes in Base64. */
type Entry = { file: string; before: string; after: string };

let isHolding = false;

/** With a listener, Node handles a signal only once the code that is running has returned. */
function holdSignals(): void {
  if (isHolding) return;
  isHolding = true;
  for (const [signal, code] of Object.entries(SIGNALS)) process.on(signal, () => process.exit(code));
}

export function applyWhole(changes: Changes): void {
  if (!changes.files.size) return;
  holdSignals();
  const entries = [...changes.files].map(([path, { before, after }]) => ({
    file: relative('', path),
    before: before!.toString('base64'),
    after: after!.toString('base64'),
  }));
  try {
    writeWhole(NAME, Buffer.from(JSON.stringify(entries)));
  } catch (error) {
    throw new Problem(
      `${NAME} cannot be written in this folder, so nothing was changed: ${messageOf(error)}`,
    );
  }
  try {
    changes.apply();
  } finally {
    rmSync(NAME);
  }
}

/** Reverts what a run that was killed had written. A file that has been edited since stays as it is. */
export function recover(folder = resolve()): void {
  const journal = join(folder, NAME);
  if (!existsSync(journal)) return dirname(folder) === folder ? undefined : recover(dirname(folder));
  for (const { file, before, after } of JSON.parse(readFileSync(journal, 'utf8')) as Entry[]) {
    const path = join(folder, file);
    removeDraft(path);
    if (existsSync(path) && readFileSync(path, 'base64') === after)
      writeWhole(path, Buffer.from(before, 'base64'));
  }
  rmSync(journal);
  console.error('An earlier run was killed as it wrote. Its files have been put back.');
}
