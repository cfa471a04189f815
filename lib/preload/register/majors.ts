import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { libraryFile, majorOf, rowOf, type FlavourFolder, type Row } from '../../compat/releases.js';

/** The files of the built package that stand in for an import of async. */
export interface Replacement {
  commonJs: string;
  module: string;
}

export const flavourOf = (preload: string): FlavourFolder =>
  /^(?:exact\/|debug)/.test(preload) ? 'exact/' : '';

/** The root of the built package. The preload of the exact flavour lies one folder deeper than the others. */
export const DIST = join(__dirname, basename(dirname(__dirname)) === 'exact' ? '../..' : '..');

const WHOLE_LIBRARY = /^(?:|index|lib\/async|dist\/async(?:\.min)?)$/;

/** What Node would find under the name async from `directory`: its package.json, or the module if it has none. */
function installedAsync(directory: string): string | undefined {
  const found = ['async.js', 'async/package.json', 'async']
    .map((name) => join(directory, 'node_modules', name))
    .find(existsSync);
  return found ?? (dirname(directory) === directory ? undefined : installedAsync(dirname(directory)));
}

/** Yarn's Plug'n'Play has no node_modules. Its runtime knows where async is, and lets `fs` read it. */
function asyncUnderPlugAndPlay(directory: string): string | undefined {
  try {
    const api = createRequire(`${directory}/`)('pnpapi') as {
      resolveToUnqualified(request: string, issuer: string): string;
    };
    const manifest = api.resolveToUnqualified('async/package.json', `${directory}/`);
    return existsSync(manifest) ? manifest : undefined;
  } catch {
    return undefined;
  }
}

/** Nothing for a release that is not supported, and for another module of that name. */
function rowAt(installed: string): Row | undefined {
  if (basename(installed) !== 'package.json') return undefined;
  const text = readFileSync(installed, 'utf8').replace(/^\uFEFF/, '');
  // A stand-in of swap format 1 may have no name.
  const { name = 'async', version = '' } = JSON.parse(text) as { name?: string; version?: string };
  if (name.startsWith('async-classic')) return { versions: [], entry: `v${parseInt(version, 10)}` };
  return name === 'async' ? rowOf(version.split('+')[0]) : undefined;
}

/**
 * What serves `request` when made from `directory`, or nothing if it is not for a part of async that we have.
 * `found` is what `installedAsync` would give, where the caller can resolve it. With none installed, async 3 is served.
 * Under Plug'n'Play, one that is not found may yet be there, and is left alone.
 */
export function replacementFor(
  flavour: FlavourFolder,
  request: string,
  directory: string,
  found?: string,
): Replacement | undefined {
  const match = /^async(?:\/(.*?)(?:\.m?js)?)?$/.exec(request);
  if (!match) return undefined;
  const part = match[1] ?? '';
  const installed = found ?? (process.versions.pnp ? asyncUnderPlugAndPlay : installedAsync)(directory);
  if (!installed && process.versions.pnp) return undefined;
  if (part === 'package.json' && flavour && !installed) {
    const file = join(DIST, flavour, 'v3/manifest.json');
    return { commonJs: file, module: file };
  }
  const row = installed ? rowAt(installed) : { versions: [], entry: 'v3' };
  if (!row) return undefined;
  const whole = libraryFile(flavour, row);
  if (WHOLE_LIBRARY.test(part))
    return { commonJs: join(DIST, `${whole}.js`), module: join(DIST, `${whole}.mjs`) };
  // A release with quirks keeps its own file for each function.
  const file = !whole.includes('releases/') && functionFile(`${flavour}v${majorOf(row)}`, part);
  return file ? { commonJs: file, module: file } : undefined;
}

/** A packed package has the file at the function's public path, which for async 3 is at its root. */
function functionFile(entry: string, name: string): string | undefined {
  const isFunction = /^(?!(?:index|register|debug|fp|sequence|durable|jest|vitest)$)\w+$/.test(name);
  const folders = [join(DIST, 'functions', entry), join(DIST, '..', entry === 'v3' ? '' : entry)];
  return isFunction ? folders.map((folder) => join(folder, `${name}.js`)).find(existsSync) : undefined;
}
