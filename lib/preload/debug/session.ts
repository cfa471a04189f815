// The state of watching lives in this one bundle, which the preload and the test runners' set-up files load.
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { libraryFile, majorOf, RELEASES } from '../../compat/releases.js';
import { endCall, liveCalls } from './calls.js';
import { reportOverdue, reportUnfinished } from './hangs.js';
import { report } from './report.js';
import { startLog, type SeenLog } from './seen-log.js';
import { hangThreshold, wantedReport } from './settings.js';
import { framesAbove, listSites, sites } from './sites.js';
import { watchMajor } from './watch.js';

let isWatching = false;
let log: SeenLog | undefined;

function watchLibraries(): void {
  if (isWatching) return;
  isWatching = true;
  const load = createRequire(__filename);
  // Every way of importing the package in Node leads to these objects.
  for (const flavour of ['', 'exact/'] as const) {
    const files = new Map(RELEASES.map((row) => [libraryFile(flavour, row), majorOf(row)]));
    // This entry serves no release, but programs import it.
    files.set(`${flavour}v0/0.3`, 0);
    // All are loaded first, for some are copies of others.
    const libraries = [...files].map(([file, major]) => [load(`../${file}.js`), major] as const);
    for (const [library, major] of libraries) watchMajor(library, { major, isExact: !!flavour });
  }
  log = startLog(load);
}

/** Gives what stops it. */
function lookForOverdue(): () => void {
  const threshold = hangThreshold();
  if (!threshold) return () => {};
  const clear = clearInterval;
  const timer = setInterval(() => reportOverdue(threshold), Math.min(Math.max(threshold / 4, 10), 1000));
  // Under jsdom a timer is a number.
  timer.unref?.();
  return () => clear(timer);
}

export function watchProcess(): void {
  const wanted = wantedReport();
  lookForOverdue();
  watchLibraries();
  process.on('exit', function onExit() {
    const isDeliberate = framesAbove(onExit, 10).some((frame) => frame.getFunctionName() === 'exit');
    log?.flush();
    reportUnfinished(isDeliberate ? 'exit' : 'process');
    if (isMainThread && wanted) report(listSites(), wanted.file);
  });
}

/** A test runner keeps each file apart, so each hands its call sites to the runner's process through a folder. */
export function watchTestFile(afterAll: (hook: () => void) => void): void {
  const folder = process.env.ASYNC_CLASSIC_SITES;
  const stop = lookForOverdue();
  watchLibraries();
  afterAll(() => {
    stop();
    log?.flush();
    reportUnfinished('test file');
    liveCalls().forEach(endCall);
    if (folder) writeFileSync(join(folder, randomBytes(8).toString('hex')), JSON.stringify(listSites()));
    sites.clear();
  });
}
