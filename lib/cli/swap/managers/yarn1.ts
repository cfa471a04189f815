// Yarn 1 locks one version for each range, and installs whatever tarball the lockfile names for it.
import { createHash } from 'node:crypto';
import { join, relative } from 'node:path';
import { parse, stringify } from '@yarnpkg/lockfile';
import { messageOf, Problem } from '../../problem.js';
import type { TextFile } from '../../text-file.js';
import { manifestIn, rangeIn, workspacesOf, type Manifest } from '../installed.js';
import { undoneBy, type Files, type Manager } from '../manager.js';
import { needsSwap, titleOf, type Use } from '../use.js';
import { standInVersion, tarballOf } from '../stand-in.js';

type Entry = Manifest & { version: string; resolved?: string; integrity?: string };

function readLock({ path, text }: TextFile): Record<string, Entry> {
  try {
    const entries = parse(text.replace(/\r\n/g, '\n')).object as Record<string, Entry>;
    const lacking = Object.keys(entries).find((key) => !entries[key]?.version);
    if (lacking) throw new Error(`${lacking} has no version`);
    return entries;
  } catch (error) {
    throw new Problem(`${path} is broken: ${messageOf(error)}`);
  }
}

export function yarn1(files: Files): Manager {
  const { root, lockfile, changes, manifest, installed } = files;
  const lock = readLock(lockfile);
  const workspaces = workspacesOf(root, manifest);

  function useOf(
    dependent: Manifest,
    rest: Pick<Use, 'key' | 'name' | 'dependentVersion' | 'folder'>,
  ): Use[] {
    const range = rangeIn(dependent);
    const entry = lock[`async@${range}`];
    if (!entry || range!.startsWith('npm:')) return [];
    const { version, dependencies = {}, resolved } = entry;
    return [{ ...rest, range: range!, version, dependencies, isSwapped: !!standInVersion(resolved) }];
  }

  function standInEntry(entry: Entry): Entry {
    const hash = createHash('sha1')
      .update(changes.get(join(root, tarballOf(entry.version)))!)
      .digest('hex');
    return { ...entry, resolved: `file:${tarballOf(entry.version)}#${hash}`, integrity: undefined };
  }

  const encoded = (): Buffer => lockfile.encodeRewritten(stringify(lock));

  return {
    install: 'yarn install',

    uses() {
      const own = [root, ...workspaces].flatMap((folder) => {
        const found = manifestIn(folder) ?? {};
        return useOf(found, {
          key: folder,
          name: found.name ?? (relative(root, folder) || 'this project'),
          folder,
        });
      });
      // Ranges that share a version share an entry.
      const others = [...new Map(Object.entries(lock).map(([key, entry]) => [entry, key]))].flatMap(
        ([entry, key]) => {
          const name = /^(?:.*@npm:)?(@?[^@]+)/.exec(key)![1];
          return useOf(entry, {
            key,
            name,
            dependentVersion: entry.version,
            folder: installed.get(`${name}@${entry.version}`),
          });
        },
      );
      return [...own, ...others];
    },

    settle(uses) {
      for (const use of uses.filter((each) => !each.leftBecause)) {
        const holder = uses.find(({ version, leftBecause }) => version === use.version && leftBecause);
        if (holder)
          use.leftBecause = `Yarn 1 installs one copy of a version, and it shares this with ${titleOf(holder)}`;
      }
    },

    swap(uses, record) {
      const standIns = new Map<string, Entry>();
      const versions = new Set(uses.filter(needsSwap).map((use) => use.version));
      // The user's resolutions have keys here too.
      for (const [key, entry] of Object.entries(lock)) {
        const { version } = entry;
        if (!/^async@(?!npm:)/.test(key) || !versions.has(version) || standInVersion(entry.resolved))
          continue;
        record.entries[version] = entry;
        if (!standIns.has(version)) standIns.set(version, standInEntry(entry));
        lock[key] = standIns.get(version)!;
      }
      changes.set(lockfile.path, encoded());
      const ofWorkspaces =
        'Run `yarn install` in the root folder. With an empty cache, Yarn 1 may not find the stand-ins from inside a workspace.';
      return [undoneBy('yarn upgrade'), ...(files.manifest.workspaces ? [ofWorkspaces] : [])].join('\n');
    },

    undo(record) {
      for (const [key, { resolved, version, dependencies }] of Object.entries(lock)) {
        if (!standInVersion(resolved)) continue;
        const real = Object.keys(lock).find(
          (other) =>
            /^async@/.test(other) && lock[other].version === version && !standInVersion(lock[other].resolved),
        );
        lock[key] = real
          ? lock[real]
          : ((record.entries[version] as Entry | undefined) ?? { version, dependencies });
      }
      changes.set(lockfile.path, encoded());
    },
  };
}
