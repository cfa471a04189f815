import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { compare, valid } from 'semver';
import { colours } from '../colours.js';
import { printDiff } from '../diff.js';
import { removeDraft } from '../write-whole.js';
import { faultsOf, isAllowed } from './check.js';
import type { Package } from './installed.js';
import { isInstalled, reasonToLeave } from './left-alone.js';
import { openProject, type Project } from './project.js';
import { STAND_IN_PATHS, standInFor, standInVersion, tarballOf } from './stand-in.js';
import { FOLDER, readRecord, recordPath } from './undo-record.js';
import { needsSwap, titleOf, type Use } from './use.js';
import { warningsFor } from './warnings.js';

export interface SwapOptions {
  write?: boolean;
  undo?: boolean;
  check?: boolean;
}

/** `ifNotInstalled` is the reason to leave a package whose files cannot be read. */
function readUses({ manager }: Project, ifNotInstalled?: string): Use[] {
  const uses = manager.uses().map((use) => {
    const unread = use.isSwapped || isInstalled(use) ? undefined : ifNotInstalled;
    return { ...use, leftBecause: use.leftBecause ?? reasonToLeave(use) ?? unread };
  });
  manager.settle?.(uses);
  return uses.sort((a, b) => (valid(a.version) && valid(b.version) ? compare(a.version, b.version) : 0));
}

function printUses(project: Project, uses: Use[]): void {
  for (const version of new Set(uses.map((use) => use.version))) {
    console.log(colours.bold(`async ${version}`));
    for (const use of uses.filter((each) => each.version === version)) {
      const plan = use.isSwapped ? 'has a stand-in' : 'will get a stand-in';
      const fate = use.leftBecause ? colours.yellow(`is left alone: ${use.leftBecause}`) : plan;
      console.log(`  ${titleOf(use)}, which asks for ${use.range || '*'}, ${fate}`);
    }
  }
  for (const alias of project.installed.aliases)
    console.log(colours.yellow(`${alias} is left alone: it is installed under an alias`));
}

function printEdits({ root, changes }: Project): void {
  for (const [path, { before, after }] of changes.files) {
    const name = relative(root, path);
    // An .npmrc may hold a token.
    if (!name.startsWith(FOLDER) && !/node_modules|\.npmrc/.test(name))
      printDiff(name, String(before ?? ''), String(after ?? ''));
  }
}

const editedFiles = ({ root, lockfile }: Project): string[] => [
  lockfile.path,
  join(root, 'package.json'),
  join(root, 'pnpm-workspace.yaml'),
  join(root, '.npmrc'),
];

/** The stand-ins that the lockfile or an override names. */
function namedStandIns(project: Project): string[] {
  const texts = editedFiles(project).map((path) => String(project.changes.get(path) ?? ''));
  return [...new Set(texts.flatMap((text) => text.match(STAND_IN_PATHS) ?? []))];
}

/** Whether an earlier swap cannot simply be added to: a stand-in is old or lost, or serves a package that it must not. */
function isOutdated(project: Project): boolean {
  const isCurrent = (path: string): boolean =>
    path === tarballOf(standInVersion(path)!) && existsSync(join(project.root, path));
  const isWrong = ({ isSwapped, leftBecause, range, version }: Use): boolean =>
    isSwapped && (!!leftBecause || !isAllowed(project, range, version));
  return !namedStandIns(project).every(isCurrent) || readUses(project).some(isWrong);
}

/** Removes what nothing names any more. Under npm, format 1 has links from node_modules, which stay until an install. */
function tidy(project: Project): void {
  editedFiles(project).forEach(removeDraft);
  const folder = join(project.root, FOLDER);
  const named = namedStandIns(project).map((path) => join(project.root, path));
  const isLinked = [...project.installed.packages.keys()].some((each) => each.startsWith(folder + sep));
  if (!existsSync(folder) || isLinked) return;
  for (const path of readdirSync(folder).map((name) => join(folder, name)))
    if (!named.includes(path) && path !== recordPath(project.root)) rmSync(path, { recursive: true });
  if (!named.length) rmSync(folder, { recursive: true });
}

async function write(found: Project, isDry: boolean): Promise<void> {
  const { root, changes, installed, lockfile } = found;
  const record = readRecord(root);
  if (isOutdated(found) || found.manager.faultOf?.(record)) found.manager.undo(record);
  const project = found.reopen();
  const uses = readUses(project);
  printUses(project, uses);

  for (const use of uses.filter(needsSwap)) {
    const path = join(root, tarballOf(use.version));
    // One that is there stays, for a lockfile may hold its checksum.
    if (!changes.get(path)) changes.set(path, await standInFor(use, installed.get(`async@${use.version}`)));
  }
  const notice = uses.some(needsSwap) ? project.manager.swap(uses, record) : undefined;
  if (changes.files.size) changes.set(recordPath(root), Buffer.from(`${JSON.stringify(record, null, 2)}\n`));
  if (!isDry) {
    // However far this gets, nothing names a stand-in that is missing, and all that was done can be undone.
    const order = [recordPath(root), join(root, FOLDER), root];
    changes.apply((path) =>
      path === lockfile.path ? order.length : order.findIndex((each) => path.startsWith(each)),
    );
    tidy(project);
  }

  printEdits(project);
  const install = `\`${project.manager.install}\``;
  for (const warning of uses.every((use) => use.leftBecause) ? [] : [notice, ...warningsFor(root)])
    if (warning) console.log(colours.yellow(warning));
  if (!changes.files.size)
    console.log(uses.some(needsSwap) ? `The swap is written. Run ${install}.` : 'There is nothing to swap.');
  else if (isDry)
    console.log(`Nothing was changed. With --write, this edit is made and the stand-ins go into ${FOLDER}/.`);
  else console.log(`Now run ${install}, and commit ${FOLDER}/ together with the changes.`);
}

function undo(project: Project): void {
  const { root, manager, changes } = project;
  if (!existsSync(join(root, FOLDER)) && !namedStandIns(project).length)
    return console.log('There is no swap to undo.');
  manager.undo(readRecord(root));
  changes.apply();
  tidy(project);
  printEdits(project);
  const rest = existsSync(join(root, FOLDER)) ? `, and then delete ${FOLDER}/` : '';
  console.log(`The swap is undone. Now run \`${manager.install}\`${rest}.`);
}

/** Tells whether all is swapped that can be. */
function check(project: Project): boolean {
  const packages = [...project.installed.packages.values()];
  const lacks = ({ folder }: Package, needs = {}): boolean =>
    Object.keys(needs).some((name) => !project.installed.resolve(name, folder));
  // After an install without the development dependencies, nothing may be due.
  const isDue = packages.some((each) => lacks(each, each.manifest.dependencies));
  const isProduction =
    !isDue && packages.some((each) => each.isOwn && lacks(each, each.manifest.devDependencies));
  const uses = readUses(
    project,
    isProduction ? 'this production install lacks it, so it is not checked' : undefined,
  );
  printUses(project, uses);
  const real = uses.filter(needsSwap).map(titleOf);
  const isEmpty = packages.every(({ isOwn }) => isOwn) && uses.length > 0 && isDue;
  const ofManager = project.manager.faultOf?.(readRecord(project.root));
  const faults = [
    ...(isEmpty ? ['Nothing is installed'] : faultsOf(project, uses)),
    ...(ofManager ? [ofManager] : []),
    ...(real.length ? [`A real async is in the lockfile, for ${real.join(', ')}`] : []),
    ...namedStandIns(project)
      .filter((path) => !existsSync(join(project.root, path)))
      .map((path) => `${path} is missing`),
  ];
  for (const fault of faults) console.error(`${fault}.`);
  if (faults.length)
    console.error(`Run \`async-classic swap --write\`, and then \`${project.manager.install}\`.`);
  else console.log('Every async that can be swapped is.');
  return !faults.length;
}

/** Gives the exit code. */
export async function swap(options: SwapOptions): Promise<number> {
  const project = openProject(process.cwd());
  if (options.check) return check(project) ? 0 : 1;
  if (options.undo) undo(project);
  else await write(project, !options.write);
  return 0;
}
