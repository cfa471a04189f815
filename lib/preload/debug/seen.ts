// What `migrate --finish --verify` preloads: the log of the debug preload, and nothing else of it.
import { createRequire } from 'node:module';
import { startLog } from './seen-log.js';

const log = startLog(createRequire(__filename));
process.on('exit', () => log?.flush());
