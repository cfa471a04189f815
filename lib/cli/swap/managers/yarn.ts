// Yarn 2 and later lock one version for each range, and have resolutions for a range or for one parent.
import { join } from 'node:path';
import { stringify } from 'yaml';
import { Problem } from '../../problem.js';
import type { Manifest } from '../installed.js';
import { undoneBy, type Files, type Manager } from '../manager.js';
import { needsSwap, type Use } from '../use.js';
import { addOverrides, readYaml, removeOverrides, usersOverrides } from '../overrides.js';
import { standInVersion, tarballOf } from '../stand-in.js';

type Entry = Manifest & { version: string; resolution: string };

const withoutProtocol = (range: string): string => range.replace(/^npm:/, '');
const byRange = (range: string): string => `async@npm:${range}`;

export function yarn(files: Files): Manager {
  const { root, lockfile, changes, manifest, installed } = files;
  const lock = readYaml(lockfile).toJS() as Record<string, Entry>;
  delete lock.__metadata;
  const lacking = Object.keys(lock).find((key) => !lock[key]?.resolution);
  if (lacking) throw new Problem(`${lockfile.path} is broken: ${lacking} has no resolution`);
  const entries = new Map(
    Object.entries(lock).flatMap(([keys, entry]) => keys.split(', ').map((key) => [key, entry])),
  );
  const { resolutions = {} } = manifest as { resolutions?: Record<string, string> };
  const byParent = (resolution: string): string => `${resolution.replace(/@(?!npm:)[a-z]+:.*/, '')}/async`;
  const byBoth = (resolution: string, range: string): string =>
    byParent(resolution).replace(/async$/, byRange(range));

  /** The range that the lockfile has for a need, which a resolution of the user's replaces. */
  function lockedRange(resolution: string, range: string): string {
    const parents = [byParent(resolution), byParent(resolution.replace(/(?<=.)@.*/, ''))];
    const own = [...usersOverrides(files)].find(([key]) =>
      [...parents, 'async', byRange(range), `async@${range}`].includes(key),
    );
    return own ? withoutProtocol(String(own[1])) : range;
  }

  function useOf({ resolution, version: dependentVersion, dependencies: needs }: Entry): Use[] {
    if (needs?.async === undefined) return [];
    const range = withoutProtocol(String(needs.async));
    const wanted = standInVersion(
      resolutions[byBoth(resolution, range)] ??
        resolutions[byParent(resolution)] ??
        resolutions[byRange(range)],
    );
    const standIn =
      wanted && Object.values(lock).find((entry) => standInVersion(entry.resolution) === wanted);
    const entry = standIn || entries.get(byRange(lockedRange(resolution, range)));
    if (!entry?.resolution.startsWith('async@')) return [];
    const [, name, workspace] = /^(@?[^@]+)@(?:workspace:(.*))?/.exec(resolution)!;
    const dependencies = Object.entries(entry.dependencies ?? {}).map(([other, need]) => [
      other,
      withoutProtocol(need),
    ]);
    return [
      {
        key: resolution,
        name,
        dependentVersion: workspace ? undefined : dependentVersion,
        folder: workspace ? join(root, workspace) : installed.get(`${name}@${dependentVersion}`),
        range,
        version: entry.version,
        dependencies: Object.fromEntries(dependencies) as Use['dependencies'],
        isSwapped: !!standIn,
        leftBecause: usersOverrides(files).has(byRange(range))
          ? 'a resolution of yours has the key that the swap needs'
          : undefined,
      },
    ];
  }

  return {
    install: 'yarn install',

    uses() {
      return Object.values(lock).flatMap((entry) => useOf(entry));
    },

    swap(uses, record) {
      const isShared = ({ range }: Use): boolean =>
        uses.some((other) => other.leftBecause && other.range === range);
      const overrides = uses
        .filter(needsSwap)
        .map(
          (use) =>
            [
              isShared(use) ? byBoth(use.key, use.range) : byRange(use.range),
              `file:./${tarballOf(use.version)}`,
            ] as const,
        );
      for (const use of uses.filter(needsSwap)) {
        const key = byRange(lockedRange(use.key, use.range));
        record.entries[key] = entries.get(key);
      }
      addOverrides(files, ['package.json', ['resolutions']], new Map(overrides), record);
      return `${undoneBy('yarn up async')}\n\`yarn npm audit\` no longer sees async after the swap.`;
    },

    undo(record) {
      removeOverrides(files, record);
      // Without its old entry, a range would move to the latest version. The next install tidies the file.
      const missing = Object.entries(record.entries).filter(([key]) => !entries.has(key));
      const added = missing.length
        ? stringify(Object.fromEntries(missing), { aliasDuplicateObjects: false })
        : '';
      const kept = lockfile.text
        .split(/(?<=\n\r?\n)/)
        .filter((block) => !/^"?async@file:.*\.async-classic\//.test(block));
      changes.set(lockfile.path, lockfile.encodeRewritten(`${kept.join('')}\n${added}`));
    },
  };
}
