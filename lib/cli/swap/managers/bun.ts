// Bun's overrides hold for a whole tree, and its lockfile has an entry for each place in it.
import { join } from 'node:path';
import { findNodeAtLocation, parseTree } from 'jsonc-parser';
import { readJson } from '../../json.js';
import { Problem } from '../../problem.js';
import { rangeIn, type Manifest } from '../installed.js';
import { undoneBy, type Files, type Manager } from '../manager.js';
import { needsSwap, type Use } from '../use.js';
import { isStandIn, standInVersion, tarballOf } from '../stand-in.js';

/** `name@resolution`, and then strings and the package's manifest. */
type Entry = [string, ...unknown[]];
type Details = Manifest & { bundled?: boolean };

const detailsOf = (entry: Entry): Details =>
  (entry.find((part) => typeof part === 'object') as Details | undefined) ?? {};
const split = (id: string): string[] => /^(@?[^@]*)@?(.*)$/.exec(id)!.slice(1);

/** Outside its store, Bun keeps any installed package that has the right name and version. */
function markAsStale({ installed, changes }: Files): void {
  for (const { folder, manifest } of installed.packages.values()) {
    const isHoisted = /node_modules[\\/]async$/.test(folder) && !/[\\/]\.bun[\\/]/.test(folder);
    if (!isHoisted || !isStandIn(folder, manifest)) continue;
    const version = manifest.version?.replace(/(-undone)?$/, '-undone');
    changes.set(join(folder, 'package.json'), Buffer.from(JSON.stringify({ ...manifest, version })));
  }
}

export function bun(files: Files): Manager {
  const { root, lockfile, changes, installed } = files;
  const { packages, workspaces } = readJson<{
    packages?: Record<string, Entry>;
    workspaces?: Record<string, Manifest>;
  }>(lockfile, true);
  if (!packages || !workspaces) throw new Problem(`${lockfile.path} is broken: it lists no packages`);
  let { text } = lockfile;

  /** A key is the names of the packages that lead to a place. */
  function resolve(key: string): string | undefined {
    const names = key.match(/(@[^/]+\/)?[^/]+/g) ?? [];
    const places = [
      ...names.map((_name, up) => `${names.slice(0, names.length - up).join('/')}/async`),
      'async',
    ];
    return places.find((place) => packages![place]);
  }

  function useOf(
    dependent: Manifest,
    rest: Pick<Use, 'key' | 'name' | 'dependentVersion' | 'folder'>,
  ): Use[] {
    const range = rangeIn(dependent);
    const entry = range === undefined ? undefined : packages![resolve(rest.key) ?? ''];
    const [name, resolution] = split(entry?.[0] ?? '');
    if (name !== 'async' || resolution.startsWith('workspace:')) return [];
    const { dependencies = {}, bundled } = detailsOf(entry!);
    const swapped = standInVersion(resolution);
    return [
      {
        ...rest,
        range: range!,
        version: swapped ?? resolution,
        dependencies,
        isSwapped: !!swapped,
        isBundled: bundled,
      },
    ];
  }

  const nodeAt = (key: string): { offset: number; length: number } | undefined =>
    findNodeAtLocation(parseTree(text, [], { allowTrailingComma: true })!, ['packages', key]);

  function sourceAt(key: string): string {
    const { offset, length } = nodeAt(key)!;
    return text.slice(offset, offset + length);
  }

  /** Replaces an entry, or adds one after that at `beside`. */
  function put(key: string, source: string, beside = key): void {
    const exists = !!nodeAt(key);
    const { offset, length } = nodeAt(exists ? key : beside)!;
    const added = `,${lockfile.lineEnd.repeat(2)}${lockfile.indent.repeat(2)}${JSON.stringify(key)}: ${source}`;
    text =
      text.slice(0, exists ? offset : offset + length) +
      (exists ? source : added) +
      text.slice(offset + length);
  }

  return {
    install: 'bun install',

    uses() {
      const own = Object.entries(workspaces).flatMap(([path, manifest]) =>
        useOf(manifest, {
          key: path && manifest.name!,
          name: manifest.name ?? 'this project',
          folder: join(root, path),
        }),
      );
      const others = Object.entries(packages).flatMap(([key, entry]) => {
        const [name, dependentVersion] = split(entry[0]);
        const folder = installed.get(entry[0]) ?? join(root, 'node_modules', name);
        return dependentVersion.startsWith('workspace:')
          ? []
          : useOf(detailsOf(entry), { key, name, dependentVersion, folder });
      });
      return [...own, ...others];
    },

    swap(uses, record) {
      const sources = new Map(uses.map((use) => [use, sourceAt(resolve(use.key)!)]));
      for (const use of uses.filter(needsSwap)) {
        const at = resolve(use.key)!;
        const left = uses.filter((other) => other.leftBecause && resolve(other.key) === at);
        const isHeld = left.some(({ key }) => (key ? `${key}/async` : 'async') === at);
        const standIn = [`async@./${tarballOf(use.version)}`, detailsOf(packages[at])];
        record.entries[use.version] = sources.get(use);
        put(isHeld ? `${use.key}/async` : at, JSON.stringify(standIn), at);
        if (!isHeld) for (const other of left) put(`${other.key}/async`, sources.get(other)!, at);
      }
      changes.set(lockfile.path, lockfile.encode(text));
      return [
        undoneBy('bun update'),
        '`bun audit` no longer sees async after the swap.',
        'If you take the swap back with git, Bun keeps the stand-ins. Use `async-classic swap --undo`, or delete node_modules.',
      ].join('\n');
    },

    undo(record) {
      for (const [key, [id]] of Object.entries(packages)) {
        const version = standInVersion(id);
        if (version)
          put(key, (record.entries[version] as string | undefined) ?? `["async@${version}", "", {}, ""]`);
      }
      changes.set(lockfile.path, lockfile.encode(text));
      markAsStale(files);
    },
  };
}
