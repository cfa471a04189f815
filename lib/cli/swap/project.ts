import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readJson } from '../json.js';
import { Problem } from '../problem.js';
import { TextFile } from '../text-file.js';
import type { Manifest } from './installed.js';
import type { Manager } from './manager.js';
import { bun } from './managers/bun.js';
import { npm } from './managers/npm.js';
import { pnpm } from './managers/pnpm.js';
import { yarn } from './managers/yarn.js';
import { yarn1 } from './managers/yarn1.js';

type Open = (root: string, lockfile: TextFile, manifest: Manifest) => Manager;

const anyYarn: Open = (root, lockfile, manifest) =>
  (/^__metadata:/m.test(lockfile.text) ? yarn : yarn1)(root, lockfile, manifest);

/** Of npm's two lockfiles, npm itself takes the first. */
const LOCKFILES: [file: string, tool: string, open: Open][] = [
  ['npm-shrinkwrap.json', 'npm', npm],
  ['package-lock.json', 'npm', npm],
  ['pnpm-lock.yaml', 'pnpm', pnpm],
  ['yarn.lock', 'yarn', anyYarn],
  ['bun.lock', 'bun', bun],
];

export interface Project {
  root: string;
  manifest: Manifest;
  manager: Manager;
}

/** Finds the project around `folder` by its lockfile, which for a workspace is further up. */
export function openProject(folder: string): Project {
  for (let root = folder; ; root = dirname(root)) {
    const present = LOCKFILES.filter(([file]) => existsSync(join(root, file)));
    if (present.length) return open(root, present);
    if (existsSync(join(root, 'bun.lockb')))
      throw new Problem('bun.lockb is binary; run `bun install --save-text-lockfile` to get a bun.lock');
    if (dirname(root) === root || existsSync(join(root, '.git')))
      throw new Problem(`no lockfile in ${folder} or above it; install the project's dependencies first`);
  }
}

function open(root: string, present: typeof LOCKFILES): Project {
  if (!existsSync(join(root, 'package.json')))
    throw new Problem(`${root} has ${present[0][0]} but no package.json`);
  const manifest = readJson<Manifest>(new TextFile(join(root, 'package.json')));
  const named = present.filter(([, tool]) => manifest.packageManager?.startsWith(`${tool}@`));
  const candidates = named.length ? named : present;
  const [file, tool, openManager] = candidates[0];
  if (candidates.some(([, other]) => other !== tool)) {
    const files = candidates.map(([name]) => name).join(' and ');
    throw new Problem(`there are several lockfiles, ${files}; keep one, or name yours in "packageManager"`);
  }
  const lockfile = new TextFile(join(root, file));
  if (!lockfile.text.trim())
    throw new Problem(`${lockfile.path} is empty; install the project's dependencies first`);
  if (/^(<{7}|>{7}) /m.test(lockfile.text))
    throw new Problem(`${lockfile.path} is broken: it has a merge conflict`);
  return { root, manifest, manager: openManager(root, lockfile, manifest) };
}
