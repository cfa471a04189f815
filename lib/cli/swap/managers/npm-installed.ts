// npm replaces an installed package if its source differs from the lockfile's. It keeps those sources in
// node_modules/.package-lock.json, and distrusts that file once anything in a workspace is newer. npm 11 then takes the
// project's lockfile for the truth, and installs nothing. It still believes what a package's own manifest says.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { manifestIn } from '../installed.js';
import type { Files } from '../manager.js';

interface Source {
  version?: string;
  resolved?: string | undefined;
  integrity?: string | undefined;
  link?: boolean;
}

/** Writes into the async at `key` the checksum of the tarball that it came from, unless it has one. */
export function noteSource({ root, changes }: Files, key: string, source: Source): void {
  const manifest = manifestIn(join(root, key));
  const tarball = source.resolved?.startsWith('file:') && changes.get(join(root, source.resolved.slice(5)));
  if (!manifest || source.link || manifest.version !== source.version || !!manifest.standInBy !== !!tarball)
    return;
  const checksum = tarball
    ? `sha512-${createHash('sha512').update(tarball).digest('base64')}`
    : source.integrity;
  if (!checksum || '_integrity' in manifest) return;
  const noted = `${JSON.stringify({ ...manifest, _integrity: checksum }, null, 2)}\n`;
  changes.set(join(root, key, 'package.json'), Buffer.from(noted));
}
