import { writeFileSync } from 'node:fs';
import type { ListedSite } from './sites.js';
import { escaped, print } from './text.js';

const CAVEAT = 'This report sees only code that ran.';
const NOTHING_WATCHED =
  'async-classic: no call of async was watched, so there is no report. Jest and Vitest need their own set-up: see docs/debugging.md.';

function build(sites: ListedSite[]) {
  const all = [...sites].sort(
    (a, b) =>
      a.package.localeCompare(b.package) ||
      a.file.localeCompare(b.file) ||
      a.line - b.line ||
      a.column - b.column,
  );
  const counts = {
    sites: all.length,
    onCallbacks: all.filter((site) => site.style === 'callback').length,
    onAwait: all.filter((site) => site.style === 'await').length,
    onNeither: all.filter((site) => site.style === 'neither').length,
    needChange: all.filter((site) => site.changes.length).length,
  };
  return { note: all.length ? CAVEAT : NOTHING_WATCHED, sites: all, counts };
}

function toLines({ sites: all, counts }: ReturnType<typeof build>): string[] {
  const lines = [`async-classic: migration report. ${CAVEAT}`];
  all.forEach((site, index) => {
    if (site.package !== all[index - 1]?.package) lines.push(site.package);
    if (site.file !== all[index - 1]?.file) lines.push(`  ${site.file}`);
    const style = { callback: ', on a callback', await: ', on await', neither: '' }[site.style];
    lines.push(
      `    ${site.line}:${site.column} ${site.function} (async ${site.major}${style})${site.changes.length ? '' : ': the same in async 3'}`,
    );
    for (const { form, instead } of site.changes)
      lines.push(`      differs: ${form}`, `      instead: ${instead}`);
  });
  const neither = counts.onNeither ? `, ${counts.onNeither} on neither` : '';
  lines.push(
    `${counts.sites} sites: ${counts.onCallbacks} on callbacks, ${counts.onAwait} on await${neither}, ${counts.needChange} need a change`,
  );
  return lines.map(escaped);
}

/** Prints the report, or writes it as JSON to `file`. */
export function report(sites: ListedSite[], file: string | undefined): void {
  const whole = build(sites);
  const lines = sites.length ? toLines(whole) : [];
  if (!sites.length) print([NOTHING_WATCHED]);
  if (!file) return print(lines);
  try {
    writeFileSync(file, `${JSON.stringify(whole, null, 2)}\n`);
  } catch (error) {
    print([`async-classic: the report could not be written: ${escaped((error as Error).message)}`, ...lines]);
    process.exitCode ||= 1;
  }
}
