// npm replaces an installed package if its source differs from the lockfile's. It keeps those sources in
// node_modules/.package-lock.json, and distrusts that file once anything in a workspace is newer. npm 11 then takes the
// project's lockfile for the truth, and installs nothing. A version that differs is what it never overlooks.
import { join } from 'node:path';
import { manifestIn, STALE } from '../installed.js';
import type { Files } from '../manager.js';

/** Has the next install replace the async at `key`. The mark is build metadata, so every range still admits it. */
export function markForInstall({ root, changes }: Files, key: string): void {
  const manifest = manifestIn(join(root, key));
  if (!manifest?.version) return;
  const marked = { ...manifest, version: manifest.version + STALE };
  changes.set(join(root, key, 'package.json'), Buffer.from(`${JSON.stringify(marked, null, 2)}\n`));
}
