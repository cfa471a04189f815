// The lockfile's entry for an async may name any tarball of that version. There are no overrides, although they would
// keep the swap through an update: npm 8 to 10 fail to install with two of them, and any npm refuses to add async then.
import { basename, join, posix } from 'node:path';
import { readJson } from '../../json.js';
import { Problem } from '../../problem.js';
import { manifestIn, rangeIn, STALE, type Manifest } from '../installed.js';
import { undoneBy, type Files, type Manager } from '../manager.js';
import { removeOverrides } from '../overrides.js';
import { standInVersion, tarballOf } from '../stand-in.js';
import { FOLDER } from '../undo-record.js';
import { needsSwap, type Use } from '../use.js';
import { keepPathsInLockfile, npmrcOf, restoreNpmrc } from './npmrc.js';

// npm replaces an installed package if its source differs from the lockfile's. It keeps those sources in
// node_modules/.package-lock.json, and distrusts that file once anything in a workspace is newer. npm 11 then takes the
// project's lockfile for the truth, and installs nothing. A version that differs is what it never overlooks.

/** Has the next install replace the async at `key`. The mark is build metadata, so every range still admits it. */
export function markForInstall({ root, changes }: Files, key: string): void {
  const manifest = manifestIn(join(root, key));
  if (!manifest?.version) return;
  const marked = { ...manifest, version: manifest.version + STALE };
  changes.set(join(root, key, 'package.json'), Buffer.from(`${JSON.stringify(marked, null, 2)}\n`));
}

type Entry = Manifest & {
  link?: boolean;
  resolved?: string | undefined;
  integrity?: string | undefined;
  inBundle?: boolean;
  hasShrinkwrap?: boolean;
};
type Packages = Record<string, Entry>;
/** An async with what was installed inside it, by the path from it. */
type Subtree = Packages;

const inside = (key: string, name: string): string => posix.join(key, 'node_modules', name);

/** Where the package at `key` finds `name`. */
function resolve(packages: Packages, key: string, name: string): string | undefined {
  for (let folder = key; ; folder = posix.dirname(folder)) {
    if (packages[inside(folder, name)]) return inside(folder, name);
    if (folder === '.' || !folder || basename(folder) === '..') return undefined;
  }
}

/** A package with all that is inside it. */
function subtreeAt(packages: Packages, key: string): Subtree {
  const keys = Object.keys(packages).filter((each) => each === key || each.startsWith(`${key}/`));
  return Object.fromEntries(keys.map((each) => [each.slice(key.length), packages[each]]));
}

function paste(packages: Packages, key: string, subtree: Subtree): void {
  for (const [path, entry] of Object.entries(subtree)) packages[key + path] = entry;
}

/** The entry with another's tarball, and with its keys in npm's order. */
function withSourceOf({ resolved, integrity }: Entry, entry: Entry): Entry {
  const leading = { name: entry.name, version: entry.version, resolved, integrity };
  return { ...leading, ...entry, ...leading } as Entry;
}

export function npm(files: Files): Manager {
  const { root, lockfile, changes, manifest } = files;
  const lock = readJson<{ packages?: Packages; lockfileVersion?: number }>(lockfile);
  const { packages } = lock;
  if (!packages || Object.values(packages).some((entry) => !entry)) {
    const why =
      lock.lockfileVersion === 1
        ? 'is from npm 6; run `npm install` with npm 7 or later'
        : 'is broken: it lists no packages';
    throw new Problem(`${lockfile.path} ${why}`);
  }

  const shrinkwrapped = Object.keys(packages).filter((key) => key && packages[key].hasShrinkwrap);
  const isShrinkwrapped = (key: string): boolean =>
    shrinkwrapped.some((each) => `${key}/`.startsWith(`${each}/`));

  function useOf(key: string, dependent: Entry): Use[] {
    const range = rangeIn(dependent);
    const at = range === undefined ? undefined : resolve(packages!, key, 'async');
    if (!at) return [];
    const { link, resolved, inBundle } = packages![at];
    const {
      name = 'async',
      version = '',
      dependencies = {},
    } = link ? (packages![resolved!] ?? {}) : packages![at];
    const isSwapped = !!standInVersion(resolved);
    // What is installed under this name may be another package, or a workspace of the user's own.
    if (!isSwapped && (link || name !== 'async')) return [];
    const installedAs = /.*node_modules\/(.*)/.exec(key)?.[1];
    return [
      {
        key,
        name: dependent.name ?? installedAs ?? (key || 'this project'),
        dependentVersion: installedAs && dependent.version,
        folder: join(root, key),
        range: range!,
        version: isSwapped ? standInVersion(resolved)! : version,
        dependencies,
        isSwapped,
        isBundled: inBundle,
        leftBecause: isShrinkwrapped(key)
          ? 'its async is pinned by the shrinkwrap of a dependency'
          : undefined,
      },
    ];
  }

  function refuseIfUnused(): void {
    if (basename(lockfile.path) === 'npm-shrinkwrap.json' && !manifest.private)
      throw new Problem(
        'npm-shrinkwrap.json is published with the package, and its users would lack the stand-ins; rename it to package-lock.json, or mark the package private',
      );
    if (/^\s*package-lock\s*=\s*false/m.test(npmrcOf(files).text))
      throw new Problem(
        '.npmrc has package-lock=false, and the swap is made in the lockfile; take that line out',
      );
  }

  function encoded(): Buffer {
    const sorted = Object.entries(packages!).sort(([a], [b]) => a.localeCompare(b, 'en'));
    return lockfile.encodeRewritten(
      JSON.stringify({ ...lock, packages: Object.fromEntries(sorted) }, null, lockfile.indent),
    );
  }

  return {
    install: 'npm install',
    faultOf: ({ overrides }) =>
      overrides && 'An earlier swap left overrides in package.json, which can break an install',
    uses: () => Object.entries(packages).flatMap(([key, entry]) => (entry.link ? [] : useOf(key, entry))),

    swap(uses, record) {
      refuseIfUnused();
      const placeOf = new Map(uses.map((use) => [use, resolve(packages, use.key, 'async')!]));
      const originals = new Map([...placeOf.values()].map((at) => [at, subtreeAt(packages, at)]));
      for (const use of uses.filter(needsSwap)) {
        const at = placeOf.get(use)!;
        const original = originals.get(at)!;
        const left = uses.filter((other) => other.leftBecause && placeOf.get(other) === at);
        // One that is left alone keeps the async that lies right inside it, and the others get their own.
        const isHeld = left.some(({ key }) => inside(key, 'async') === at);
        // Without a checksum, an entry that loses its path installs the real async, and does not fail.
        const standIn = { ...original[''], resolved: `file:${tarballOf(use.version)}`, integrity: undefined };
        paste(packages, isHeld ? inside(use.key, 'async') : at, { ...original, '': standIn });
        for (const { key } of isHeld ? [] : left) paste(packages, inside(key, 'async'), original);
        record.entries[use.version] = original;
        if (!isHeld && !original[''].link) markForInstall(files, at);
      }
      changes.set(lockfile.path, encoded());
      return [undoneBy('npm update', 'npm dedupe'), keepPathsInLockfile(files)].filter(Boolean).join('\n');
    },

    undo(record) {
      restoreNpmrc(files);
      removeOverrides(files, record);
      delete record.overrides;
      for (const [key, entry] of Object.entries(packages)) {
        if (key.startsWith(`${FOLDER}/`)) delete packages[key];
        const version = standInVersion(entry.resolved);
        if (!version) continue;
        if (!entry.link) markForInstall(files, key);
        const original = (record.entries[version] as Subtree | undefined) ?? { '': { version } };
        // Format 1 has links.
        paste(packages, key, entry.link ? original : { '': withSourceOf(original[''], entry) });
      }
      changes.set(lockfile.path, encoded());
    },
  };
}
