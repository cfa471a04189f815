import { existsSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import colours from 'picocolors';
import { compare, valid } from 'semver';
import { Changes } from '../changes.js';
import { printDiff } from '../diff.js';
import { Problem } from '../problem.js';
import { reasonToLeave } from './left-alone.js';
import { needsSwap, titleOf, type Use } from './use.js';
import { refuseConflicts } from './overrides.js';
import { openProject, type Project } from './project.js';
import { entryOf, filesOf, FOLDER, folderOf, tarballOf, tarballWith } from './stand-in.js';
import { readRecord, recordPath } from './undo-record.js';

export interface SwapOptions {
  write?: boolean;
  undo?: boolean;
  check?: boolean;
}

/** Git is to keep every stand-in, whatever the project ignores, and to leave their bytes alone. */
const GIT_FILES = { '.gitignore': '!*\nnode_modules\n', '.gitattributes': '* -text\n' };

function readUses({ manager }: Project): Use[] {
  const uses = manager.uses().map((use) => ({ ...use, leftBecause: reasonToLeave(use) }));
  manager.settle?.(uses);
  return uses.sort((a, b) => (valid(a.version) && valid(b.version) ? compare(a.version, b.version) : 0));
}

function printUses(uses: Use[]): void {
  for (const version of new Set(uses.map((use) => use.version))) {
    console.log(colours.bold(`async ${version}`));
    for (const use of uses.filter((each) => each.version === version)) {
      const served = `${use.isSwapped ? 'is' : 'will be'} served by ${entryOf(version)}`;
      const fate = use.leftBecause ? colours.yellow(`is left alone: ${use.leftBecause}`) : served;
      console.log(`  ${titleOf(use)}, which asks for ${use.range || '*'}, ${fate}`);
    }
  }
}

const standInPath = ({ root, manager }: Project, version: string): string =>
  join(root, manager.standIns === 'tarball' ? tarballOf(version) : folderOf(version));

async function addStandIn(project: Project, use: Use, changes: Changes): Promise<void> {
  const path = standInPath(project, use.version);
  // One that is there stays, for a lockfile may hold its checksum.
  if (existsSync(path)) return;
  const isTarball = project.manager.standIns === 'tarball';
  const files = filesOf(project.root, use, isTarball);
  if (isTarball) changes.set(path, await tarballWith(files));
  else
    for (const [name, content] of Object.entries(files)) changes.set(join(path, name), Buffer.from(content));
}

async function planSwap(project: Project, uses: Use[]): Promise<Changes> {
  const { root, manager, manifest } = project;
  const changes = new Changes();
  const record = readRecord(root) ?? { entries: {} };
  const served = uses.filter((use) => !use.leftBecause);
  refuseConflicts(root, record);
  if (!served.length) return changes;
  if (!(manifest.dependencies?.['async-classic'] ?? manifest.devDependencies?.['async-classic']))
    throw new Problem(
      `async-classic is not among the dependencies of ${join(root, 'package.json')}; add it first`,
    );
  if (!manifest.dependencies?.['async-classic'])
    console.log(
      colours.yellow(
        'async-classic is in devDependencies. Move it, or an install for production will lack it.',
      ),
    );

  for (const use of new Map(served.map((each) => [each.version, each])).values())
    await addStandIn(project, use, changes);
  for (const [name, content] of Object.entries(GIT_FILES))
    changes.set(join(root, FOLDER, name), Buffer.from(content));
  if (uses.some(needsSwap)) manager.swap(uses, changes, record);
  changes.set(recordPath(root), Buffer.from(`${JSON.stringify(record, null, 2)}\n`));
  return changes;
}

function printEdits({ root }: Project, { files }: Changes): void {
  const edits = [...files].map(([path, edit]) => ({ name: relative(root, path), ...edit }));
  for (const { name, before, after } of edits.filter((edit) => !edit.name.startsWith(FOLDER)))
    printDiff(name, String(before ?? ''), String(after ?? ''));
}

function undo(project: Project): void {
  const { root, manager } = project;
  if (!existsSync(join(root, FOLDER)) && !manager.uses().some((use) => use.isSwapped))
    return console.log('There is no swap to undo.');
  const changes = new Changes();
  manager.undo(changes, readRecord(root) ?? { entries: {} });
  changes.apply();
  rmSync(join(root, FOLDER), { recursive: true, force: true });
  printEdits(project, changes);
  console.log(`The swap is undone. Now run \`${manager.install}\`.`);
}

/** Tells whether all is swapped that can be. */
function check(project: Project, uses: Use[]): boolean {
  const real = uses.filter(needsSwap);
  const missing = uses.find((use) => use.isSwapped && !existsSync(standInPath(project, use.version)));
  if (real.length) console.error(`A real async is in the lockfile, for ${real.map(titleOf).join(', ')}.`);
  else if (missing) console.error(`${standInPath(project, missing.version)} is missing.`);
  else console.log('Every async that can be swapped is.');
  if (real.length || missing)
    console.error(`Run \`async-classic swap --write\`, and then \`${project.manager.install}\`.`);
  return !real.length && !missing;
}

/** Gives the exit code. */
export async function swap(options: SwapOptions): Promise<number> {
  const project = openProject(process.cwd());
  if (options.undo) {
    undo(project);
    return 0;
  }
  const uses = readUses(project);
  printUses(uses);
  if (options.check) return check(project, uses) ? 0 : 1;

  const changes = await planSwap(project, uses);
  if (options.write) changes.apply();
  printEdits(project, changes);
  const install = `\`${project.manager.install}\``;
  if (!changes.files.size)
    console.log(uses.some(needsSwap) ? `The swap is written. Run ${install}.` : 'There is nothing to swap.');
  else if (options.write) console.log(`Now run ${install}, and commit ${FOLDER}/ together with the changes.`);
  else
    console.log(`Nothing was changed. With --write, this edit is made and the stand-ins go into ${FOLDER}/.`);
  return 0;
}
