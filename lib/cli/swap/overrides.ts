// Overrides in package.json or pnpm-workspace.yaml: finding the user's own, and adding and removing ours.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { applyEdits, modify } from 'jsonc-parser';
import { parseDocument, type Document } from 'yaml';
import type { Changes } from '../changes.js';
import { readJson, type Json } from '../json.js';
import { Problem } from '../problem.js';
import { TextFile } from '../text-file.js';
import type { UndoRecord } from './undo-record.js';

export const WORKSPACE_FILE = 'pnpm-workspace.yaml';

const isYaml = ({ path }: TextFile): boolean => path.endsWith('.yaml');
const open = (path: string): TextFile => new TextFile(path, existsSync(path) ? undefined : Buffer.alloc(0));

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
  const edits = modify(file.text, path, value, file.indent ? { formattingOptions } : {});
  return new TextFile(file.path, file.encode(applyEdits(file.text, edits)));
}

/** The last package that a key of any manager's overrides names. */
const targetOf = (key: string): string | undefined =>
  /(?:^|(?<!^@[^/]*|[/>]@[^/]*)\/|>)(async)(?:@.*)?$/.exec(key)?.[1];

function keysForAsync(overrides: unknown): string[] {
  if (typeof overrides !== 'object' || !overrides) return [];
  return Object.entries(overrides).flatMap(([key, inner]) =>
    targetOf(key) ? [key] : keysForAsync(inner).map((nested) => `${key} > ${nested}`),
  );
}

const PLACES: [file: string, path: string[]][] = [
  ['package.json', ['overrides']],
  ['package.json', ['resolutions']],
  ['package.json', ['pnpm', 'overrides']],
  [WORKSPACE_FILE, ['overrides']],
];

export function hasOverrides(root: string, file: string, path: string[]): boolean {
  return existsSync(join(root, file)) && !!valueAt(dataOf(open(join(root, file))), path);
}

export function refuseConflicts(root: string, record: UndoRecord): void {
  for (const [file, path] of PLACES.filter((place) => hasOverrides(root, ...place))) {
    const keys = keysForAsync(valueAt(dataOf(open(join(root, file))), path));
    const foreign = keys.find((key) => !record.overrides?.keys.includes(key));
    if (foreign) {
      throw new Problem(
        `${file} has an override of its own for async, "${foreign}" in ${path.join('.')}, which conflicts with the swap. Take it out, install, and try again`,
      );
    }
  }
}

/** The file without our overrides: as it was, byte for byte, unless the user has since changed what it says. */
function restored(
  root: string,
  { file: name, keys, original }: NonNullable<UndoRecord['overrides']>,
): Buffer | undefined {
  let file = open(join(root, name));
  const before = new TextFile(file.path, Buffer.from(original ?? '', 'base64'));
  for (const [, path] of PLACES.filter((place) => place[0] === name)) {
    const present = keys.filter((key) => valueAt(dataOf(file), [...path, key]) !== undefined);
    for (const key of present) file = edited(file, [...path, key], undefined);
    for (let inner = path; present.length && inner.length; inner = inner.slice(0, -1)) {
      const isEmptied =
        isDeepStrictEqual(valueAt(dataOf(file), inner), {}) && !valueAt(dataOf(before), inner);
      if (isEmptied) file = edited(file, inner, undefined);
    }
  }
  if (!isDeepStrictEqual(dataOf(file), dataOf(before))) return file.bytes;
  return original === null ? undefined : before.bytes;
}

export function addOverrides(
  root: string,
  [name, path]: [file: string, path: string[]],
  overrides: Map<string, string>,
  changes: Changes,
  record: UndoRecord,
): void {
  let file = open(join(root, name));
  const original = record.overrides
    ? restored(root, record.overrides)
    : existsSync(file.path)
      ? file.bytes
      : undefined;
  const keys = [...new Set([...(record.overrides?.keys ?? []), ...overrides.keys()])];
  record.overrides = { file: name, keys, original: original?.toString('base64') ?? null };
  for (const [key, value] of overrides) {
    if (valueAt(dataOf(file), [...path, key]) !== value) file = edited(file, [...path, key], value);
  }
  changes.set(file.path, file.bytes);
}

export function removeOverrides(root: string, changes: Changes, { overrides }: UndoRecord): void {
  if (overrides) changes.set(join(root, overrides.file), restored(root, overrides));
}
