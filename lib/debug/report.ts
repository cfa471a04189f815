import { writeFileSync } from 'node:fs';
import { FINDINGS } from './findings.js';
import { packageOf, shortPath, sites, type Site } from './sites.js';
import { escaped, print } from './text.js';

const CAVEAT = 'This report sees only code that ran.';

function styleOf(site: Site): 'callback' | 'await' | 'neither' {
  if (site.byCallback) return 'callback';
  return site.awaited || site.promise?.observed ? 'await' : 'neither';
}

function build() {
  const all = [...sites.values()]
    .map((site) => ({
      package: packageOf(site.file),
      file: shortPath(site.file),
      line: site.line,
      column: site.column,
      function: site.name,
      major: site.major,
      calls: site.calls,
      style: styleOf(site),
      changes: [...site.findings].map((id) => ({ id, form: FINDINGS[id][0], instead: FINDINGS[id][1] })),
    }))
    .sort(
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
    needChange: all.filter((site) => site.changes.length).length,
  };
  return { note: CAVEAT, sites: all, counts };
}

function toLines({ sites: all, counts }: ReturnType<typeof build>): string[] {
  const lines = [`async-classic: the way to await. ${CAVEAT}`];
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
  lines.push(
    `${counts.sites} sites: ${counts.onCallbacks} on callbacks, ${counts.onAwait} on await, ${counts.needChange} need a change`,
  );
  return lines.map(escaped);
}

/** Prints the report, or writes it as JSON to `file`. */
export function report(file: string | undefined): void {
  if (!file) return print(toLines(build()));
  try {
    writeFileSync(file, `${JSON.stringify(build(), null, 2)}\n`);
  } catch (error) {
    print([
      `async-classic: the report could not be written: ${escaped((error as Error).message)}`,
      ...toLines(build()),
    ]);
    process.exitCode ||= 1;
  }
}
