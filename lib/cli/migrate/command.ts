import { clearLine, cursorTo } from 'node:readline';
import { printDiff } from '../diff.js';
import { migrationOf } from './migration.js';
import { Planner } from './plan/plan.js';
import { printSummary, reportOf } from './report.js';
import { verify } from './verify.js';
import { nameOf, Workspace } from './workspace.js';

export interface MigrateOptions {
  write?: boolean;
  check?: boolean;
  json?: boolean;
  verify?: string;
}

/** Says on one line of a terminal how far the run has come. An empty text clears that line. */
function tell(progress: string): void {
  if (!process.stderr.isTTY) return;
  cursorTo(process.stderr, 0);
  clearLine(process.stderr, 0);
  process.stderr.write(progress);
}

/** Gives the exit code. */
export async function migrate(paths: string[], options: MigrateOptions): Promise<number> {
  const workspace = new Workspace(paths.length ? paths : ['.'], tell);
  tell('planning');
  const planner = new Planner(workspace.project);
  const migration = options.verify
    ? await verify(workspace, planner, options.verify, tell)
    : migrationOf(planner);
  if (!options.verify) await workspace.format(migration.texts);
  if (options.write && !options.verify) workspace.write(migration.texts);
  tell('');

  const report = reportOf(planner, migration, workspace.skipped, !!(options.verify || options.write));
  if (options.json) {
    console.log(JSON.stringify(report, null, 2));
  } else {
    for (const [file, text] of report.written || options.check ? [] : migration.texts)
      printDiff(nameOf(file), file.source.original, text);
    printSummary(report);
  }
  return options.check && report.changed.length ? 1 : 0;
}
