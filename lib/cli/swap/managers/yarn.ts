// Yarn 2 and later lock one version for each range, and have resolutions for a range or for one parent.
import { join } from 'node:path';
import { stringify } from 'yaml';
import { Problem } from '../../problem.js';
import type { TextFile } from '../../text-file.js';
import { installedPackages, type Manifest } from '../installed.js';
import type { Manager } from '../manager.js';
import { needsSwap, type Use } from '../use.js';
import { addOverrides, readYaml, removeOverrides } from '../overrides.js';
import { standInVersion, tarballOf } from '../stand-in.js';

type Entry = Manifest & { version: string; resolution: string };

const withoutProtocol = (range: string): string => range.replace(/^npm:/, '');
const byRange = (range: string): string => `async@npm:${range}`;

export function yarn(root: string, lockfile: TextFile, manifest: Manifest): Manager {
  const lock = readYaml(lockfile).toJS() as Record<string, Entry>;
  delete lock.__metadata;
  const lacking = Object.keys(lock).find((key) => !lock[key]?.resolution);
  if (lacking) throw new Problem(`${lockfile.path} is broken: ${lacking} has no resolution`);
  const entries = new Map(
    Object.entries(lock).flatMap(([keys, entry]) => keys.split(', ').map((key) => [key, entry])),
  );
  const { resolutions = {} } = manifest as { resolutions?: Record<string, string> };
  const byParent = (resolution: string): string => `${resolution.replace(/@(?!npm:)[a-z]+:.*/, '')}/async`;

  function useOf(
    { resolution, version: dependentVersion, dependencies: needs }: Entry,
    installed: Map<string, string>,
  ): Use[] {
    if (needs?.async === undefined) return [];
    const range = withoutProtocol(String(needs.async));
    const wanted = standInVersion(resolutions[byParent(resolution)] ?? resolutions[byRange(range)]);
    const standIn =
      wanted && Object.values(lock).find((entry) => standInVersion(entry.resolution) === wanted);
    const entry = standIn || entries.get(byRange(range));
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
      },
    ];
  }

  return {
    install: 'yarn install',
    standIns: 'tarball',

    uses() {
      const installed = installedPackages(root);
      return Object.values(lock).flatMap((entry) => useOf(entry, installed));
    },

    swap(uses, changes, record) {
      const isShared = ({ range }: Use): boolean =>
        uses.some((other) => other.leftBecause && other.range === range);
      const overrides = uses
        .filter(needsSwap)
        .map(
          (use) =>
            [
              isShared(use) ? byParent(use.key) : byRange(use.range),
              `file:./${tarballOf(use.version)}`,
            ] as const,
        );
      for (const { range } of uses.filter(needsSwap))
        record.entries[byRange(range)] = entries.get(byRange(range));
      addOverrides(root, ['package.json', ['resolutions']], new Map(overrides), changes, record);
    },

    undo(changes, record) {
      removeOverrides(root, changes, record);
      // Without its old entry, a range would move to the latest version. The next install tidies the file.
      const missing = Object.entries(record.entries).filter(([key]) => !entries.has(key));
      const added = missing.length
        ? stringify(Object.fromEntries(missing), { aliasDuplicateObjects: false })
        : '';
      changes.set(lockfile.path, lockfile.encodeRewritten(`${lockfile.text}\n${added}`));
    },
  };
}
