import { findFiles } from './files.js';
import { planFile, type Job, type Skipped } from './job.js';
import { printChanges, printSummary, reportOf } from './report.js';
import { verify, write } from './verify.js';

export interface MigrateOptions {
  write?: boolean;
  check?: boolean;
  json?: boolean;
  verify?: string;
}

const QUIET_MS = 1000;

/** Says on stderr how far a long run has come, at most once a second. */
function makeProgress(): (text: string) => void {
  let last = Date.now();
  return (text) => {
    if (Date.now() - last < QUIET_MS) return;
    last = Date.now();
    console.error(text);
  };
}

/** Gives the exit code. */
export async function migrate(paths: string[], options: MigrateOptions): Promise<number> {
  const tell = makeProgress();
  const files = findFiles(paths.length ? paths : ['.']);
  let jobs: Job[] = [];
  const skipped: Skipped[] = [];
  for (const [index, path] of files.entries()) {
    tell(`reading file ${index + 1} of ${files.length}`);
    const planned = planFile(path);
    if (planned && 'reason' in planned) skipped.push(planned);
    else if (planned) jobs.push(planned);
  }

  if (options.verify) jobs = await verify(jobs, options.verify, tell);
  else if (options.write) write(jobs);
  const report = reportOf(jobs, skipped, !!(options.verify || options.write));
  if (options.json) {
    console.log(JSON.stringify(report, null, 2));
  } else {
    if (!report.written && !options.check) jobs.forEach(printChanges);
    printSummary(report);
  }
  return options.check && report.changed.length ? 1 : 0;
}
