import { relative } from 'node:path';
import { clearLine, cursorTo } from 'node:readline';
import { setFlagsFromString } from 'node:v8';
import { printDiff } from '../diff.js';
import { Problem } from '../problem.js';
import { Evidence } from './evidence/index.js';
import { matcherOf } from './files.js';
import { wordsOfOutsiders } from './finish/outsiders.js';
import { Seen } from './finish/seen.js';
import { recover } from './journal.js';
import { growthSince, remainingIn, writeBaseline } from './remaining.js';
import { reportOf } from './report.js';
import { Rounds, type Goal } from './rounds.js';
import { printSummary } from './summary.js';
import { Verifier } from './verify.js';
import { Workspace } from './workspace.js';

export interface MigrateOptions {
  write?: boolean;
  check?: boolean;
  json?: boolean;
  verify?: string;
  unsafe?: boolean;
  finish?: boolean;
  keep?: string[];
  promises?: string[];
  seen?: string[];
  all?: boolean;
  baseline?: string;
  exclude?: string[];
}

/** Says on one line of a terminal how far the run has come. An empty text clears that line. */
function tell(progress: string): void {
  if (!process.stderr.isTTY) return;
  cursorTo(process.stderr, 0);
  clearLine(process.stderr, 0);
  process.stderr.write(progress);
}

function finishingOf(
  workspace: Workspace,
  { unsafe, keep = [], promises = [], seen: logs = [] }: MigrateOptions,
): Goal['finishing'] {
  const seen = new Seen();
  for (const log of logs) seen.add(log, workspace.project);
  const knowledge = {
    isUnsafe: !!unsafe,
    isKept: matcherOf(keep),
    seen,
    outsiders: wordsOfOutsiders(workspace),
  };
  return { knowledge, promises };
}

/** Compares the project as it is with a baseline, and plans no rewrite. */
function checkBaseline(workspace: Workspace, path: string, isJson: boolean): number {
  const remaining = remainingIn(new Evidence(workspace.project));
  const grown = growthSince(path, remaining);
  tell('');
  if (isJson) console.log(JSON.stringify({ remaining, grown }, null, 2));
  else
    console.log(
      grown.length ? `Since ${path}, ${grown.join(', and ')}.` : `Nothing has grown since ${path}.`,
    );
  return grown.length ? 1 : 0;
}

/** Gives the exit code. */
export async function migrate(paths: string[], options: MigrateOptions): Promise<number> {
  const { check, json, baseline } = options;
  const stray = (['keep', 'promises', 'seen'] as const).find((name) => options[name] && !options.finish);
  if (stray) throw new Problem(`migrate: --${stray} needs --finish`);
  recover();
  // V8 would let the heap grow to four times what is in use, and each round leaves an analysis behind.
  setFlagsFromString('--heap-growing-percent=40');
  const workspace = new Workspace(
    paths.length ? paths : ['.'],
    options.exclude ?? [],
    options.promises ?? [],
    tell,
  );
  if (check && baseline) return checkBaseline(workspace, baseline, !!json);
  const written = !!(options.write || options.verify);
  const unchanged = baseline && !written ? remainingIn(new Evidence(workspace.project)) : undefined;
  const finishing = options.finish ? finishingOf(workspace, options) : undefined;
  const verifier = options.verify ? new Verifier(workspace, options.verify, tell) : undefined;
  const rounds = new Rounds(workspace, { isUnsafe: !!options.unsafe, finishing, verifier }, tell);
  let report;
  try {
    await verifier?.checkStart();
    report = reportOf(workspace, rounds, await rounds.run(), written);
    if (written) workspace.write();
  } catch (error) {
    workspace.restore();
    throw error;
  }
  if (baseline) writeBaseline(baseline, unchanged ?? report.remaining);
  tell('');
  if (json) console.log(JSON.stringify(report, null, 2));
  for (const path of json || check || written ? [] : workspace.changed)
    printDiff(relative('', path), workspace.originalOf(path), workspace.currentOf(path));
  if (!json) printSummary(report, !!options.all);
  return check && report.changed.length ? 1 : 0;
}
