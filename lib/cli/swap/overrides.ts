// Overrides in package.json or pnpm-workspace.yaml: finding the user's own, and adding and removing ours.
import { applyEdits, modify } from 'jsonc-parser';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isMap, parseDocument, type Document } from 'yaml';
import type { Changes } from '../changes.js';
import { readJson, type Json } from '../json.js';
import { Problem } from '../problem.js';
import { TextFile } from '../text-file.js';
import { FOLDER, type UndoRecord } from './undo-record.js';

export const WORKSPACE_FILE = 'pnpm-workspace.yaml';

const isYaml = ({ path }: TextFile): boolean => path.endsWith('.yaml');

interface Project {
  root: string;
  changes: Changes;
}

const open = ({ root, changes }: Project, name: string): TextFile =>
  new TextFile(join(root, name), changes.get(join(root, name)) ?? Buffer.alloc(0));

export function readYaml({ path, text }: Pick<TextFile, 'path' | 'text'>): Document {
  const document = parseDocument(text);
  if (document.errors.length)
    throw new Problem(`${path} is broken: ${document.errors[0].message.split('\n')[0]}`);
  return document;
}

const dataOf = (file: TextFile): Json =>
  isYaml(file) ? ((readYaml(file).toJS() as Json | null) ?? {}) : readJson(file);
const valueAt = (data: unknown, path: string[]): unknown =>
  path.reduce((inner, key) => (inner as Json | undefined)?.[key], data);

/** Sets a value, or with `undefined` takes it out, and leaves the rest of the file as it is. */
function edited(file: TextFile, path: string[], value: unknown): TextFile {
  if (isYaml(file)) {
    const document = readYaml(file);
    // A key with nothing after it holds null.
    if (typeof value === 'string' && !isMap(document.get(path[0])))
      document.set(path[0], document.createNode({}));
    if (value === undefined) document.deleteIn(path);
    else document.setIn(path, value);
    return new TextFile(
      file.path,
      file.encodeRewritten(document.toString({ indent: file.indent.length || 2, lineWidth: 0 })),
    );
  }
  const formattingOptions = {
    insertSpaces: file.indent !== '\t',
    tabSize: file.indent.length,
    eol: file.lineEnd,
  };
  // Yarn takes the first key that matches, and the user's own may match too.
  const getInsertionIndex = (keys: string[]): number =>
    valueAt(dataOf(file), path.slice(0, -1)) && path[0] === 'resolutions' ? 0 : keys.length;
  const edits = modify(file.text, path, value, {
    getInsertionIndex,
    ...(file.indent && { formattingOptions }),
  });
  return new TextFile(file.path, file.encode(applyEdits(file.text, edits)));
}

/** The last package that a key of any manager's overrides names. */
const targetOf = (key: string): string | undefined =>
  /(?:^|(?<!^@[^/]*|[/>]@[^/]*)\/|>)(async)(?:@.*)?$/.exec(key)?.[1];

/** The overrides for async that are not ours, by their keys. */
function forAsync(overrides: unknown): [key: string, value: unknown][] {
  if (typeof overrides !== 'object' || !overrides) return [];
  return Object.entries(overrides).flatMap(([key, inner]): [string, unknown][] => {
    if (!targetOf(key)) return forAsync(inner).map(([nested, value]) => [`${key}>${nested}`, value]);
    return String(inner).includes(FOLDER) ? [] : [[key, inner]];
  });
}

export type OverridesLocation = [file: string, path: string[]];

const PLACES: OverridesLocation[] = [
  ['package.json', ['overrides']],
  ['package.json', ['resolutions']],
  ['package.json', ['pnpm', 'overrides']],
  [WORKSPACE_FILE, ['overrides']],
];

export const overridesAt = (project: Project, [file, path]: OverridesLocation): unknown =>
  valueAt(dataOf(open(project, file)), path);

export const usersOverrides = (project: Project): Map<string, unknown> =>
  new Map(PLACES.flatMap((place) => forAsync(overridesAt(project, place))));

/** The file without our overrides: as it was, byte for byte, unless the user has since changed what it says. */
function restored(
  project: Project,
  { file: name, keys, original }: NonNullable<UndoRecord['overrides']>,
): Buffer | undefined {
  let file = open(project, name);
  const before = new TextFile(file.path, Buffer.from(original ?? '', 'base64'));
  for (const [, path] of PLACES.filter((place) => place[0] === name)) {
    const present = keys.filter((key) => valueAt(dataOf(file), [...path, key]) !== undefined);
    for (const key of present) file = edited(file, [...path, key], undefined);
    for (let inner = path; present.length && inner.length; inner = inner.slice(0, -1)) {
      const isEmptied =
        isDeepStrictEqual(valueAt(dataOf(file), inner), {}) && !valueAt(dataOf(before), inner);
      if (isEmptied) file = edited(file, inner, valueAt(dataOf(before), inner));
    }
  }
  if (!isDeepStrictEqual(dataOf(file), dataOf(before))) return file.bytes;
  return original === null ? undefined : before.bytes;
}

export function addOverrides(
  project: Project,
  [name, path]: OverridesLocation,
  overrides: Map<string, string>,
  record: UndoRecord,
): void {
  if (!overrides.size) return;
  let file = open(project, name);
  const original =
    record.overrides?.file === name ? restored(project, record.overrides) : project.changes.get(file.path);
  const keys = [...new Set([...(record.overrides?.keys ?? []), ...overrides.keys()])];
  record.overrides = { file: name, keys, original: original?.toString('base64') ?? null };
  for (const [key, value] of overrides) {
    if (valueAt(dataOf(file), [...path, key]) !== value) file = edited(file, [...path, key], value);
  }
  project.changes.set(file.path, file.bytes);
}

export function removeOverrides(project: Project, { overrides }: UndoRecord): void {
  if (overrides) project.changes.set(join(project.root, overrides.file), restored(project, overrides));
}
