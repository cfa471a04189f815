import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { entryFor } from './entry-for.js';

/** The files of the built package that stand in for an import of async. */
export interface Replacement {
  commonJs: string;
  module: string;
}

/** The folder of a flavour in the built package. */
export type FlavourFolder = '' | 'exact/';

export const flavourOf = (preload: string): FlavourFolder =>
  /^(?:exact\/|debug)/.test(preload) ? 'exact/' : '';

/** The root of the built package. The preload of the exact flavour lies one folder deeper than the others. */
export const DIST = join(__dirname, basename(dirname(__dirname)) === 'exact' ? '../..' : '..');

const WHOLE_LIBRARY = /^(?:|index|lib\/async|dist\/async(?:\.min)?)$/;

/** The package.json of the async that Node would find from `directory`. */
function installedManifest(directory: string): string | undefined {
  const manifest = join(directory, 'node_modules', 'async', 'package.json');
  if (existsSync(manifest)) return manifest;
  return dirname(directory) === directory ? undefined : installedManifest(dirname(directory));
}

/** The file that holds an entry, without its extension. */
function libraryFile(flavour: FlavourFolder, entry: string): string {
  if (entry.includes('.')) return `${flavour}v0/${entry.slice(1)}`;
  return entry === 'v3' && !flavour ? 'index' : `${flavour}${entry}/index`;
}

/**
 * What serves `request` when made from `directory`, or nothing if it is not for a part of async that we have.
 * `manifest` is the package.json of the async that would load, where the caller can resolve it. With none
 * installed, async 3 is served.
 */
export function replacementFor(
  flavour: FlavourFolder,
  request: string,
  directory: string,
  manifest?: string,
): Replacement | undefined {
  const match = /^async(?:\/(.*?)(?:\.m?js)?)?$/.exec(request);
  if (!match) return undefined;
  const part = match[1] ?? '';
  const installed = manifest ?? installedManifest(directory);
  if (part === 'package.json' && flavour && !installed) {
    const file = join(DIST, flavour, 'v3/manifest.json');
    return { commonJs: file, module: file };
  }
  const { version = '3' } = installed
    ? (JSON.parse(readFileSync(installed, 'utf8')) as { version?: string })
    : {};
  const entry = entryFor(version);
  const name = WHOLE_LIBRARY.test(part)
    ? libraryFile(flavour, entry)
    : /^\w+$/.test(part) && `functions/${flavour}${entry.includes('.') ? 'v0' : entry}/${part}`;
  const file = name && join(DIST, name);
  return file && existsSync(`${file}.js`) ? { commonJs: `${file}.js`, module: `${file}.mjs` } : undefined;
}
