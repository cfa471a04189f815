import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The files of the built package that stand in for an import of async. */
export interface Replacement {
  commonJs: string;
  module: string;
}

const dist = join(__dirname, '..');
const WHOLE_LIBRARY = /^(?:|index|lib\/async|dist\/async(?:\.min)?)$/;

/** The major of the async that Node would find from `directory`. With none installed, 3. */
function installedMajor(directory: string): number {
  const manifest = join(directory, 'node_modules', 'async', 'package.json');
  if (existsSync(manifest)) return majorOf(manifest);
  return dirname(directory) === directory ? 3 : installedMajor(dirname(directory));
}

function majorOf(manifest: string): number {
  const { version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version?: string };
  return Math.min(Math.max(parseInt(version ?? '3', 10), 1), 3);
}

/**
 * What serves `request` when made from `directory`, or nothing if it is not for a part of async that we have.
 * `manifest` is the package.json of the async that would load, where the caller can resolve it.
 */
export function replacementFor(
  request: string,
  directory: string,
  manifest?: string,
): Replacement | undefined {
  const match = /^async(?:\/(.*?)(?:\.m?js)?)?$/.exec(request);
  if (!match) return undefined;
  const part = match[1] ?? '';
  const major = manifest ? majorOf(manifest) : installedMajor(directory);
  const file = WHOLE_LIBRARY.test(part)
    ? join(dist, major === 3 ? '' : `v${major}`, 'index')
    : /^\w+$/.test(part) && join(dist, 'functions', `v${major}`, part);
  return file && existsSync(`${file}.js`) ? { commonJs: `${file}.js`, module: `${file}.mjs` } : undefined;
}
