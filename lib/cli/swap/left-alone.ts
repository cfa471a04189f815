import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { maxSatisfying, valid, validRange } from 'semver';
import { RELEASES, rowOf } from '../../compat/releases.js';
import type { Json } from '../json.js';
import type { Use } from './use.js';

const IMPORTS_INTERNAL = /\b(?:require\s*\(|import\s*\(?|from)\s*['"`]async\/internal\//;

/** The first file of a package that imports a private module of async. Packages inside it speak for themselves. */
function findInternalImport(folder: string, isProject: boolean): string | undefined {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      const isOther =
        /^(node_modules$|\.)/.test(entry.name) || (isProject && existsSync(join(path, 'package.json')));
      const found = !isOther && findInternalImport(path, isProject);
      if (found) return found;
    } else if (
      entry.isFile() &&
      /\.[cm]?[jt]sx?$/.test(entry.name) &&
      IMPORTS_INTERNAL.test(readFileSync(path, 'latin1'))
    ) {
      return path;
    }
  }
}

function bundlesAsync(folder: string): boolean {
  const manifest = JSON.parse(
    readFileSync(join(folder, 'package.json'), 'utf8').replace(/^\uFEFF/, ''),
  ) as Json;
  const bundled = manifest.bundleDependencies ?? manifest.bundledDependencies;
  return bundled === true || (Array.isArray(bundled) && bundled.includes('async'));
}

export function newestSupported(range: string): string | null {
  const versions = RELEASES.flatMap((row) => row.versions);
  return maxSatisfying(versions, range);
}

function unserved(version: string, range: string): string {
  const update = newestSupported(range);
  const advice = update
    ? `an update to ${update}, within its range, would bring it in`
    : 'nor is any release in its range';
  return `async ${version} is not supported; ${advice}`;
}

export const isInstalled = ({ folder }: Use): boolean => !!folder && existsSync(join(folder, 'package.json'));

/** Why a use must keep the real async, if it must. */
export function reasonToLeave(use: Use): string | undefined {
  const { range, version, isBundled, dependentVersion } = use;
  const folder = isInstalled(use) ? use.folder : undefined;
  if (isBundled || (folder && dependentVersion && bundlesAsync(folder))) return 'it bundles its async';
  if (!valid(version) || !(validRange(range) || /^(catalog:)?[\w-]*$/.test(range)))
    return 'its async is not from a registry';
  if (!rowOf(version)) return unserved(version, range);
  const file = folder && findInternalImport(folder, !dependentVersion);
  return file ? `${relative(folder, file)} imports async/internal/*` : undefined;
}
