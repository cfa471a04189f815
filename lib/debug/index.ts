import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { install, isHookThread } from '../register/install.js';
import { RELEASES } from '../v0/releases.js';
import { reportOverdue, reportUnfinished } from './hangs.js';
import { report } from './report.js';
import { watchMajor } from './watch.js';

function readThreshold(text = '10000'): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new RangeError(
    'async-classic/debug: ASYNC_CLASSIC_HANG_MS must be a whole number of milliseconds, or 0 for never',
  );
}

function start(): void {
  const threshold = readThreshold(process.env.ASYNC_CLASSIC_HANG_MS || undefined);
  const wanted = process.env.ASYNC_CLASSIC_REPORT ?? '';
  const file = /^(|0|1|true|false)$/.test(wanted) ? undefined : resolve(wanted);
  const load = createRequire(__filename);
  install('');
  // Every way of importing the package in Node leads to these objects.
  watchMajor(load('../index.js'), 3);
  watchMajor(load('../v2/index.js'), 2);
  watchMajor(load('../v1/index.js'), 1);
  for (const file of ['index', ...Object.keys(RELEASES)]) watchMajor(load(`../v0/${file}.js`), 0);

  if (threshold)
    setInterval(() => reportOverdue(threshold), Math.min(Math.max(threshold / 4, 10), 1000)).unref();
  process.on('exit', () => {
    reportUnfinished();
    if (isMainThread && (file || /^(1|true)$/.test(wanted))) report(file);
  });
}

if (!isHookThread()) start();
