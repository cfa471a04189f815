// Left to itself, pnpm would refuse the stand-ins that no override allows, or move each async to its latest version.
import { isMap, isScalar, visit, type Document, type Node, type Pair, type YAMLMap } from 'yaml';
import { standInVersion } from '../stand-in.js';
import type { UndoRecord } from '../undo-record.js';
import { usersRange } from './pnpm-ranges.js';

const keyOf = (pair: Pair): string => String(pair.key);

/** Renames the stand-ins in `packages` or `snapshots` to the real versions, and gives the entries that it renamed. */
function renameIn(lock: Document, section: string): [version: string, entry: Pair][] {
  const entries = lock.get(section);
  if (!isMap(entries)) return [];
  const renamed: [string, Pair][] = [];
  for (const entry of [...entries.items]) {
    const version = /^(\/?async@)?file:/.test(keyOf(entry)) && standInVersion(keyOf(entry));
    if (!version) continue;
    const key = `${lock.has('snapshots') ? '' : '/'}async@${version}`;
    entries.delete(key);
    entry.key = lock.createNode(key);
    renamed.push([version, entry]);
  }
  entries.items.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  entries.items.forEach(({ key }, at) => Object.assign(key as Node, { spaceBefore: at > 0 }));
  return renamed;
}

/** Gives the text of a lockfile with the real async back in it. */
export function withoutStandIns(root: string, lock: Document, record: UndoRecord): string {
  const overrides = lock.get('overrides');
  if (isMap(overrides)) {
    for (const key of record.overrides?.keys ?? []) overrides.delete(key);
    if (!overrides.items.length) lock.delete('overrides');
  }
  renameIn(lock, 'snapshots');
  for (const [version, entry] of renameIn(lock, 'packages')) {
    const original = lock.createNode(record.entries[version] ?? {}) as YAMLMap;
    for (const { key, value } of original.items)
      if (isMap(value)) value.flow = String(key) !== 'dependencies';
    entry.value = original;
  }
  visit(lock, {
    Pair(_index, pair, path) {
      if (keyOf(pair) !== 'async') return;
      const need = pair.value;
      // pnpm gives a package a `version` for as long as one of its peers is a file.
      if (keyOf(path.at(-2) as Pair) === 'peerDependencies' && /@\d[^@]*$/.test(keyOf(path.at(-4) as Pair)))
        (path.at(-3) as YAMLMap).delete('version');
      if (isScalar(need)) need.value = standInVersion(String(need.value)) ?? need.value;
      const version = isMap(need) && standInVersion(String(need.get('version')));
      if (!version) return;
      const folder = lock.has('importers') ? keyOf(path[4] as Pair) : '.';
      need.set('version', version);
      need.set('specifier', usersRange(root, folder, record));
    },
  });
  // A package that has async as a peer carries it in its own key.
  return lock
    .toString({ lineWidth: 0, singleQuote: true, flowCollectionPadding: false })
    .replace(/\(async@file:[^)]*\)/g, (peer) =>
      standInVersion(peer) ? `(async@${standInVersion(peer)})` : peer,
    );
}
