// A stand-in is a tarball of a package named async, with the version of one release and our code for that release.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { majorOf, quirksOf, rowOf } from '../../compat/releases.js';
import type { Manifest } from './installed.js';
import { FOLDER } from './undo-record.js';
import type { Use } from './use.js';

/** What scripts/build-stand-ins.js makes for one major. */
interface Template {
  builtBy: string;
  manifest: Manifest;
  files: Record<string, string>;
}

const templateOf = (major: number): Template =>
  JSON.parse(readFileSync(join(__dirname, `stand-in-v${major}.json`), 'utf8')) as Template;

let builtBy: string | undefined;
export const ourVersion = (): string => (builtBy ??= templateOf(0).builtBy);

/** The name has our version too, for some managers cache a tarball by its path. */
export const tarballOf = (version: string): string =>
  `${FOLDER}/async-${version}-classic-${ourVersion()}.tgz`;

/** Finds the paths of stand-ins in a text, those of format 1 too. */
export const STAND_IN_PATHS = /\.async-classic\/async-\d[\w.+-]*/g;

/** The version of the stand-in that a lockfile's text points at, if it does. */
export function standInVersion(reference: string | undefined): string | undefined {
  return /\.async-classic\/async-(\d[\w.+-]*?)(?:-classic-[\w.+-]+)?(?:\.tgz|$)/.exec(reference ?? '')?.[1];
}

/** Whether the async that is installed in a folder is ours. One of format 1 only leads to async-classic. */
export function isStandIn(folder: string, manifest: Manifest): boolean {
  const index = join(folder, 'index.js');
  if (manifest.standInBy || manifest.name?.startsWith('async-classic')) return true;
  return (
    existsSync(index) && readFileSync(index, 'latin1').startsWith("module.exports = require('async-classic/")
  );
}

/** Its private modules stay the release's own, so that a package which is added later and needs them still loads. */
function privateFilesOf(installed: string | undefined): Record<string, Buffer> {
  if (!installed) return {};
  const folder = join(installed, 'internal');
  const names = existsSync(folder) ? readdirSync(folder).map((name) => `internal/${name}`) : [];
  const present = [...names.sort(), 'LICENSE'].filter((name) => existsSync(join(installed, name)));
  return Object.fromEntries(present.map((name) => [name, readFileSync(join(installed, name))]));
}

/** Packs the same bytes every time. `installed` is the folder of that version of async, if it has one. */
export async function standInFor(
  { version, dependencies }: Use,
  installed: string | undefined,
): Promise<Buffer> {
  const row = rowOf(version)!;
  const template = templateOf(majorOf(row));
  const manifest: Manifest = {
    name: 'async',
    version,
    standInBy: `async-classic@${template.builtBy}`,
    license: 'MIT',
    ...template.manifest,
    ...(Object.keys(dependencies).length && { dependencies }),
  };
  const archive = pack();
  const add = (name: string, content: string | Buffer): unknown =>
    archive.entry({ name: `package/${name}`, mode: 0o644, mtime: new Date(0) }, content);
  add('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
  for (const [name, text] of Object.entries(template.files))
    add(name, text.replaceAll('ASYNC_CLASSIC_QUIRKS', JSON.stringify(quirksOf(row))));
  for (const [name, content] of Object.entries(privateFilesOf(installed))) add(name, content);
  archive.finalize();
  return gzipSync(await buffer(archive));
}
