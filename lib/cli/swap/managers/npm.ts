// npm's overrides match by range, so they cannot tell two locked versions apart. The lockfile can: a link to a folder
// of the locked version satisfies every range that the real one did.
import { basename, join, posix } from 'node:path';
import { readJson } from '../../json.js';
import { Problem } from '../../problem.js';
import type { TextFile } from '../../text-file.js';
import { rangeIn, type Manifest } from '../installed.js';
import type { Manager } from '../manager.js';
import { needsSwap, type Use } from '../use.js';
import { FOLDER, folderOf, standInVersion } from '../stand-in.js';

type Entry = Manifest & { link?: boolean; resolved?: string; inBundle?: boolean };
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

/** Takes a package out of the lockfile, with all that is inside it. */
function cut(packages: Packages, key: string): Subtree {
  const subtree: Subtree = {};
  for (const other of Object.keys(packages).filter((each) => each === key || each.startsWith(`${key}/`))) {
    subtree[other.slice(key.length)] = packages[other];
    delete packages[other];
  }
  return subtree;
}

function paste(packages: Packages, key: string, subtree: Subtree): void {
  for (const [path, entry] of Object.entries(subtree)) packages[key + path] = entry;
}

export function npm(root: string, lockfile: TextFile): Manager {
  const lock = readJson<{ packages?: Packages; lockfileVersion?: number }>(lockfile);
  const { packages } = lock;
  if (!packages || Object.values(packages).some((entry) => !entry)) {
    const why =
      lock.lockfileVersion === 1
        ? 'is from npm 6; run `npm install` with npm 7 or later'
        : 'is broken: it lists no packages';
    throw new Problem(`${lockfile.path} ${why}`);
  }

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
    const isSwapped = !!link && !!standInVersion(resolved);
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
      },
    ];
  }

  function link(at: string, { version, dependencies }: Use, sharers: Use[]): Subtree {
    const target = folderOf(version);
    const needs = Object.keys(dependencies).map((name) => [name, resolve(packages!, at, name)] as const);
    const found = needs.map(([name, key]) => [name, key && packages![key]] as const);
    const original = cut(packages!, at);
    packages![at] = { resolved: target, link: true };
    packages![target] ??= { version, ...(needs.length && { dependencies }) };
    // The stand-in lies elsewhere, and must find the versions that the real one found.
    for (const [name, entry] of found) {
      if (entry && packages![resolve(packages!, target, name) ?? '']?.version !== entry.version)
        packages![inside(target, name)] = entry;
    }
    for (const { key } of sharers) paste(packages!, inside(key, 'async'), original);
    return original;
  }

  function encoded(): Buffer {
    const sorted = Object.entries(packages!).sort(([a], [b]) => a.localeCompare(b, 'en'));
    return lockfile.encodeRewritten(
      JSON.stringify({ ...lock, packages: Object.fromEntries(sorted) }, null, lockfile.indent),
    );
  }

  return {
    install: 'npm install',
    standIns: 'folder',
    uses: () => Object.entries(packages).flatMap(([key, entry]) => (entry.link ? [] : useOf(key, entry))),

    swap(uses, changes, record) {
      const placeOf = new Map(uses.map((use) => [use, resolve(packages, use.key, 'async')!]));
      for (const use of uses.filter(needsSwap)) {
        const at = placeOf.get(use)!;
        const left = uses.filter((other) => other.leftBecause && placeOf.get(other) === at);
        // One that is left alone keeps the async that lies right inside it, and the others get links of their own.
        const isHeld = left.some(({ key }) => inside(key, 'async') === at);
        const place = isHeld ? inside(use.key, 'async') : at;
        if (isHeld) packages[place] = packages[at];
        if (!packages[place].link) record.entries[use.version] = link(place, use, isHeld ? [] : left);
      }
      changes.set(lockfile.path, encoded());
    },

    undo(changes, record) {
      for (const [key, entry] of Object.entries(packages)) {
        const version = entry.link && standInVersion(entry.resolved);
        if (version)
          paste(packages, key, (record.entries[version] as Subtree | undefined) ?? { '': { version } });
        else if (key.startsWith(`${FOLDER}/`)) delete packages[key];
      }
      changes.set(lockfile.path, encoded());
    },
  };
}
