// pnpm has overrides for one dependency of one version of a package, which hold while its range admits a version:
// `parent@1.2.3>async@2.6.4`.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { satisfies, validRange } from 'semver';
import { readJson } from '../../json.js';
import { Problem } from '../../problem.js';
import { TextFile } from '../../text-file.js';
import { manifestIn, rangeIn, type Manifest } from '../installed.js';
import type { Files, Manager } from '../manager.js';
import {
  addOverrides,
  overridesAt,
  readYaml,
  removeOverrides,
  WORKSPACE_FILE,
  type OverridesLocation,
} from '../overrides.js';
import { standInVersion, tarballOf } from '../stand-in.js';
import { needsSwap, type Use } from '../use.js';
import { restoreRanges } from './pnpm-ranges.js';
import { withoutStandIns } from './pnpm-undo.js';

type Importer = Partial<
  Record<
    'dependencies' | 'devDependencies' | 'optionalDependencies',
    { async?: { specifier: string; version: string } }
  >
>;
type Entry = Manifest & { bundledDependencies?: string[] | true };

interface Lock extends Importer {
  lockfileVersion?: string | number;
  importers?: Record<string, Importer>;
  packages?: Record<string, Entry>;
  snapshots?: Record<string, Entry>;
}

/** The major of pnpm that the project uses, as far as it shows. */
function majorOf(root: string, { packageManager }: Manifest): number {
  const modules = join(root, 'node_modules', '.modules.yaml');
  const hints = `${packageManager} ${existsSync(modules) ? readFileSync(modules, 'utf8').match(/packageManager.*/) : ''}`;
  return Number(/pnpm@(\d+)/.exec(hints)?.[1] ?? Infinity);
}

export function pnpm(files: Files): Manager {
  const { root, lockfile, changes, manifest, installed } = files;
  // The lockfile of the project is the last document, after any for pnpm's own dependencies.
  const text = lockfile.text.split(/^---\r?$/m).pop()!;
  const lock = (readYaml({ path: lockfile.path, text }).toJS() ?? {}) as Lock;
  if (!(Number(lock.lockfileVersion) >= 6))
    throw new Problem(`${lockfile.path} is broken, or from before pnpm 8`);
  const importers = lock.importers ?? { '.': lock };
  const snapshots = lock.snapshots ?? lock.packages ?? {};

  /** The manifest of the project or a workspace, with the changes that are planned. */
  function ownManifest(key: string): Manifest {
    const path = join(root, key, 'package.json');
    return changes.files.has(path)
      ? readJson(new TextFile(path, changes.get(path)))
      : (manifestIn(join(root, key)) ?? {});
  }

  function useOf(
    locked: string | undefined,
    rest: Pick<Use, 'key' | 'name' | 'dependentVersion' | 'folder' | 'range'>,
  ): Use[] {
    const swapped = standInVersion(locked);
    // Anything but a version is an alias, a link or a URL.
    if (!locked || !(swapped || /^\d/.test(locked))) return [];
    const { dependencies = {} } = snapshots[`async@${locked}`] ?? snapshots[`/async@${locked}`] ?? {};
    return [{ ...rest, version: swapped ?? locked, dependencies, isSwapped: !!swapped }];
  }

  /** A workspace is named without a version. One that has no name either can only be told by its range. */
  function selectorOf({ key, name, dependentVersion, range, version }: Use): string {
    // Under an override of the user's, the version may be outside the range.
    const target = !validRange(range) ? 'async' : `async@${satisfies(version, range) ? version : range}`;
    if (dependentVersion)
      return `${name}${/^\d/.test(dependentVersion) ? `@${dependentVersion}` : ''}>${target}`;
    return manifestIn(join(root, key))?.name ? `${name}>${target}` : `async@${range}`;
  }

  function placeOfOverrides(): OverridesLocation {
    const major = majorOf(root, manifest);
    const isInYaml =
      major > 10 || (major === 10 && overridesAt(files, [WORKSPACE_FILE, ['overrides']]) !== undefined);
    return isInYaml ? [WORKSPACE_FILE, ['overrides']] : ['package.json', ['pnpm', 'overrides']];
  }

  return {
    install: 'pnpm install --no-frozen-lockfile',

    faultOf() {
      const key = Object.keys(importers).find((each) => standInVersion(rangeIn(ownManifest(each))));
      return key && `${join(key, 'package.json')} has the path of a stand-in in place of its range for async`;
    },

    uses() {
      const own = Object.entries(importers).flatMap(([key, importer]) => {
        const need =
          importer.dependencies?.async ??
          importer.optionalDependencies?.async ??
          importer.devDependencies?.async;
        const found = ownManifest(key);
        const name = found.name ?? (key === '.' ? 'this project' : key);
        return useOf(need?.version, { key, name, folder: join(root, key), range: rangeIn(found) ?? '' });
      });
      const others = Object.entries(snapshots).flatMap(([key, entry]) => {
        const [id, name, dependentVersion] = /(@?[^/@][^@]*)@([^(]*)/.exec(key) ?? [];
        const folder = installed.get(id!) ?? join(root, 'node_modules', name ?? '');
        const dependent = {
          key,
          name,
          dependentVersion,
          folder,
          range: rangeIn(manifestIn(folder) ?? {}) ?? '*',
        };
        const bundled = lock.packages?.[id!]?.bundledDependencies;
        const inner = bundled && manifestIn(join(folder, 'node_modules/async'))?.version;
        if (inner) return useOf(inner, dependent).map((use) => ({ ...use, isBundled: true }));
        return useOf(entry.dependencies?.async ?? entry.optionalDependencies?.async, dependent);
      });
      return [...own, ...others];
    },

    swap(uses, record) {
      const overrides = new Map(
        uses.filter(needsSwap).map((use) => [selectorOf(use), `file:${tarballOf(use.version)}`]),
      );
      if ([...overrides.keys()].some((selector) => !selector.includes('>'))) {
        for (const use of uses.filter((each) => each.leftBecause && !each.isBundled))
          overrides.set(selectorOf(use), use.version);
      }
      for (const { version } of uses.filter(needsSwap))
        record.entries[version] = (lock.packages?.[`async@${version}`] ??
          lock.packages?.[`/async@${version}`]) as unknown;
      const own = uses.filter((use) => !use.dependentVersion && !use.leftBecause);
      record.ranges = Object.fromEntries(own.map(({ key, range }) => [key, range]));
      addOverrides(files, placeOfOverrides(), overrides, record);
      return 'An update of a package brings its real async back, and `pnpm update` writes a path over your own range for async. After either, run `async-classic swap --write` again.';
    },

    undo(record) {
      restoreRanges(files, Object.keys(importers), record);
      removeOverrides(files, record);
      const earlier = lockfile.text.slice(0, lockfile.text.length - text.length);
      const restored = withoutStandIns(root, readYaml({ path: lockfile.path, text }), record);
      changes.set(lockfile.path, lockfile.encodeRewritten(earlier + (earlier && '\n') + restored));
    },
  };
}
