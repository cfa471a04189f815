import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Changes } from '../changes.js';
import { readJson } from '../json.js';
import { Problem } from '../problem.js';
import { TextFile } from '../text-file.js';
import { Installed, workspacesOf, type Manifest } from './installed.js';
import type { Files, Manager } from './manager.js';
import { bun } from './managers/bun.js';
import { npm } from './managers/npm.js';
import { pnpm } from './managers/pnpm.js';
import { yarn } from './managers/yarn.js';
import { yarn1 } from './managers/yarn1.js';

type Open = (files: Files) => Manager;

const anyYarn: Open = (files) => (/^__metadata:/m.test(files.lockfile.text) ? yarn : yarn1)(files);

/** Of npm's two lockfiles, npm itself takes the first. */
const LOCKFILES: [file: string, tool: string, open: Open][] = [
  ['npm-shrinkwrap.json', 'npm', npm],
  ['package-lock.json', 'npm', npm],
  ['pnpm-lock.yaml', 'pnpm', pnpm],
  ['yarn.lock', 'yarn', anyYarn],
  ['bun.lock', 'bun', bun],
];

export interface Project extends Files {
  manager: Manager;
  /** The same project, with the changes that have been planned since. */
  reopen(): Project;
}

/** Finds the project around `folder` by its lockfile, which for a workspace is further up. */
export function openProject(folder: string): Project {
  let nearest: string | undefined;
  for (let root = folder; ; root = dirname(root)) {
    if (existsSync(join(root, 'package.json'))) nearest ??= root;
    const present = LOCKFILES.filter(([file]) => existsSync(join(root, file)));
    if (present.length) return open(root, present, nearest);
    if (existsSync(join(root, 'bun.lockb')))
      throw new Problem('bun.lockb is binary; run `bun install --save-text-lockfile` to get a bun.lock');
    if (dirname(root) === root || existsSync(join(root, '.git'))) throw noLockfileIn(nearest ?? folder);
  }
}

const noLockfileIn = (folder: string): Problem =>
  new Problem(
    `no lockfile in ${folder}; install the project's dependencies first, without package-lock=false`,
  );

function open(root: string, present: typeof LOCKFILES, nearest: string | undefined): Project {
  if (!existsSync(join(root, 'package.json')))
    throw new Problem(`${root} has ${present[0][0]} but no package.json`);
  const manifest = readJson<Manifest>(new TextFile(join(root, 'package.json')));
  // A project inside another is no part of it.
  if (nearest !== root && !workspacesOf(root, manifest).includes(nearest!)) throw noLockfileIn(nearest!);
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
  const [installed, changes] = [new Installed(root, manifest), new Changes()];

  function reopen(): Project {
    const planned = (path: string): TextFile => new TextFile(path, changes.get(path));
    const files = {
      root,
      manifest: readJson<Manifest>(planned(join(root, 'package.json'))),
      lockfile: planned(lockfile.path),
      installed,
      changes,
    };
    return { ...files, manager: openManager(files), reopen };
  }

  return reopen();
}
