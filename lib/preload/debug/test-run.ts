// What Jest's and Vitest's set-up share, in the process of the runner itself.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { report } from './report.js';
import { wantedReport } from './settings.js';
import type { ListedSite } from './sites.js';

/** The preloads that a test runner can be set up with. */
export type Preload = 'register' | 'exact/register' | 'debug';

export function checkPreload(runner: string, preload: unknown): void {
  if (!/^(register|exact\/register|debug)$/.test(String(preload)))
    throw new TypeError(`async-classic/${runner}: preload must be 'register', 'exact/register' or 'debug'`);
}

function merged(all: ListedSite[]): ListedSite[] {
  const byPlace = new Map<string, ListedSite>();
  for (const site of all) {
    const place = [site.file, site.line, site.column, site.function, site.major].join();
    const earlier = byPlace.get(place) ?? { ...site, calls: 0 };
    const isNew = ({ id }: { id: string }): boolean => !earlier.changes.some((change) => change.id === id);
    byPlace.set(place, {
      ...site,
      calls: earlier.calls + site.calls,
      style: earlier.style === 'callback' || site.style === 'neither' ? earlier.style : site.style,
      changes: [...earlier.changes, ...site.changes.filter(isNew)],
    });
  }
  return [...byPlace.values()];
}

/** Gathers the call sites of all test files into one report, if one is wanted. */
export function reportAtExit(): void {
  const wanted = wantedReport();
  if (!wanted || process.env.ASYNC_CLASSIC_SITES) return;
  const folder = (process.env.ASYNC_CLASSIC_SITES = mkdtempSync(join(tmpdir(), 'async-classic-')));
  process.on('exit', () => {
    const read = (file: string): ListedSite[] => JSON.parse(readFileSync(join(folder, file), 'utf8')) as [];
    report(merged(readdirSync(folder).flatMap(read)), wanted.file);
    rmSync(folder, { recursive: true });
  });
}
