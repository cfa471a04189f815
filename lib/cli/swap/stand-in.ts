// A stand-in is a package with the version of one locked async, whose files lead to the matching exact entry.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { entryFor } from '../../register/entry-for.js';
import { Problem } from '../problem.js';
import type { Use } from './use.js';

export const FOLDER = '.async-classic';

export const entryOf = (version: string): string => `async-classic/exact/${entryFor(version)}`;
export const folderOf = (version: string): string => `${FOLDER}/async-${version}`;
export const tarballOf = (version: string): string => `${folderOf(version)}.tgz`;

/** The version of the stand-in that a lockfile's text points at, if it does. */
export function standInVersion(reference: string | undefined): string | undefined {
  return /\.async-classic\/async-(\d[\w.+-]*?)(?:\.tgz|$)/.exec(reference ?? '')?.[1];
}

function functionsOf(root: string, entry: string): string[] {
  try {
    const library = createRequire(join(root, 'package.json'))(entry) as object;
    return Object.keys(library).filter((name) => name !== 'default');
  } catch {
    throw new Problem(`${entry} cannot be loaded from ${root}; install async-classic 3.101 or later there`);
  }
}

/** The files of a stand-in by their paths. Jest would take several folders that are all named async for a clash. */
export function filesOf(
  root: string,
  { version, dependencies }: Use,
  isNamed: boolean,
): Record<string, string> {
  const entry = entryOf(version);
  const names = functionsOf(root, entry);
  const manifest = {
    name: isNamed ? 'async' : undefined,
    version,
    main: 'index.js',
    license: 'MIT',
    dependencies,
  };
  const whole = `module.exports = require('${entry}');\n// For Node to see what \`import\` can name.\n0 && (module.exports = { ${names.join(', ')} });\n`;
  const files: Record<string, string> = {
    'package.json': `${JSON.stringify(manifest, null, 2)}\n`,
    'index.js': whole,
  };
  for (const path of ['lib/async.js', 'dist/async.js', 'dist/async.min.js'])
    files[path] = `module.exports = require('${entry}');\n`;
  if (/v3$/.test(entry))
    files['dist/async.mjs'] = `export * from '${entry}';\nexport { default } from '${entry}';\n`;
  if (/v[23]$/.test(entry))
    for (const name of names) files[`${name}.js`] = `module.exports = require('${entry}/${name}');\n`;
  return files;
}

/** Packs files the same way every time. */
export async function tarballWith(files: Record<string, string>): Promise<Buffer> {
  const archive = pack();
  for (const [name, content] of Object.entries(files))
    archive.entry({ name: `package/${name}`, mode: 0o644, mtime: new Date(0) }, content);
  archive.finalize();
  return gzipSync(await buffer(archive));
}
