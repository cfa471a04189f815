import { clearLine, cursorTo } from 'node:readline';
import { printDiff } from '../diff.js';
import { Problem } from '../problem.js';
import { recover } from './journal.js';
import { migrationOf } from './migration.js';
import { Planner } from './plan/plan.js';
import type { File } from './read/project.js';
import { counted, locator, printFindings, printSummary, reportOf, titleOf } from './report.js';
import { ruleOutTypeErrors } from './type-check.js';
import { spareDependencies, unwrap } from './unwrap.js';
import { verify } from './verify.js';
import { nameOf, Workspace } from './workspace.js';

export interface MigrateOptions {
  write?: boolean;
  check?: boolean;
  json?: boolean;
  verify?: string;
  unsafe?: boolean;
  unwrap?: boolean;
  exclude?: string[];
}

/** Says on one line of a terminal how far the run has come. An empty text clears that line. */
function tell(progress: string): void {
  if (!process.stderr.isTTY) return;
  cursorTo(process.stderr, 0);
  clearLine(process.stderr, 0);
  process.stderr.write(progress);
}

/** Prints a report as the options ask, and gives the exit code. */
function present(
  report: { written: boolean },
  texts: Map<File, string>,
  { json, check }: MigrateOptions,
  summarize: () => void,
): number {
  tell('');
  if (json) console.log(JSON.stringify(report, null, 2));
  for (const [file, text] of json || check || report.written ? [] : texts)
    printDiff(nameOf(file), file.source.original, text);
  if (!json) summarize();
  return check && texts.size ? 1 : 0;
}

async function removeAdapters(workspace: Workspace, options: MigrateOptions): Promise<number> {
  if (!workspace.isWhole)
    throw new Problem(
      'migrate: --unwrap must see every caller, and a file does not parse; mend it or --exclude it',
    );
  const { texts, removed, kept } = unwrap(workspace.project);
  const written = !!options.write;
  await workspace.format(texts);
  if (written) workspace.write(texts);
  const { findingOf } = locator(workspace.project.files, written ? texts : new Map());
  const left = [...kept].map(([fn, need]) =>
    findingOf(fn, titleOf(fn), 'a caller may still pass a callback', need),
  );
  const spare = spareDependencies(workspace.project, texts);
  const report = {
    written,
    changed: [...texts.keys()].map(nameOf).sort(),
    removed,
    left,
    spare,
    skipped: workspace.skipped,
  };
  return present(report, texts, options, () => {
    printFindings('left', left);
    console.log(
      `${written ? 'Removed' : 'With --write, it would remove'} ${removed} of ${counted(removed + left.length, 'wrapper')}.`,
    );
    for (const name of spare) console.log(`No file loads ${name} then, so it can go from package.json.`);
  });
}

/** Gives the exit code. */
export async function migrate(paths: string[], options: MigrateOptions): Promise<number> {
  recover();
  const workspace = new Workspace(paths.length ? paths : ['.'], options.exclude ?? [], tell);
  if (options.unwrap) return removeAdapters(workspace, options);
  tell('planning');
  const planner = new Planner(workspace.project, options.unsafe);
  ruleOutTypeErrors(planner);
  const { migration, untested } = options.verify
    ? await verify(workspace, planner, options.verify, tell)
    : { migration: migrationOf(planner), untested: [] };
  if (!options.verify) await workspace.format(migration.texts);
  if (options.write && !options.verify) workspace.write(migration.texts);
  const report = reportOf(
    planner,
    migration,
    workspace.skipped,
    !!(options.verify || options.write),
    untested,
  );
  return present(report, migration.texts, options, () => printSummary(report));
}
