import colours from 'picocolors';
import { printDiff, type Stretch } from '../print-diff.js';
import type { Job, Skipped } from './job.js';
import { isChanged, originalLines } from './pieces.js';

export interface Report {
  /** Whether the files were changed, and so whether the lines are those of the new text. */
  written: boolean;
  changed: string[];
  calls: { total: number; rewritten: number };
  steps: { total: number; rewritten: number };
  left: { file: string; line: number; function: string; reason: string }[];
  skipped: Skipped[];
}

export function reportOf(jobs: Job[], skipped: Skipped[], written: boolean): Report {
  const tally = (kind: 'calls' | 'steps'): Report['calls'] => {
    const sum = (when: 'before' | 'after'): number => jobs.reduce((total, job) => total + job[when][kind], 0);
    return { total: sum('before'), rewritten: sum('before') - sum('after') };
  };
  const left = jobs.flatMap((job) => {
    const lines = written ? undefined : originalLines(job.pieces);
    return job.left.map(({ line, name, reason }) => ({
      file: job.name,
      line: lines?.[line] ?? line,
      function: name,
      reason,
    }));
  });
  const changed = jobs.filter(({ pieces }) => pieces.some(isChanged)).map(({ name }) => name);
  return { written, changed, calls: tally('calls'), steps: tally('steps'), left, skipped };
}

/** Diffs stretch by stretch, for the time of one diff grows with the square of its changes. */
export function printChanges({ name, pieces }: Job): void {
  const stretches: Stretch[] = [{ before: '', after: '' }];
  for (const piece of pieces) {
    const open = stretches.at(-1)!;
    const lines = isChanged(piece) ? [] : piece.after.split(/(?<=\n)/);
    const middle = lines.length > 2 ? lines.length >> 1 : lines.length;
    const [head, tail] = [lines.slice(0, middle).join(''), lines.slice(middle).join('')];
    open.before += lines.length ? head : piece.before;
    open.after += lines.length ? head : piece.after;
    if (tail) stretches.push({ before: tail, after: tail });
  }
  if (pieces.some(isChanged)) printDiff(name, stretches);
}

export function printSummary({ written, changed, calls, steps, left, skipped }: Report): void {
  for (const site of left)
    console.log(`${colours.yellow('left')} ${site.file}:${site.line} ${site.function}: ${site.reason}`);
  for (const { file, reason } of skipped) console.log(`${colours.yellow('skipped')} ${file}: ${reason}`);
  const files = `${changed.length} file${changed.length === 1 ? '' : 's'}`;
  const counts = `${calls.rewritten} of ${calls.total} calls and ${steps.rewritten} of ${steps.total} inline steps`;
  if (!changed.length) console.log('There is nothing to rewrite.');
  else if (written)
    console.log(`Changed ${files}: ${counts} are on await. They need async-classic among the dependencies.`);
  else console.log(`With --write, ${files} would change, and ${counts} would be on await.`);
}
