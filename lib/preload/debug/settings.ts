import { resolve } from 'node:path';

/** How long a task may be out before it is reported. 0 means for ever. */
export function hangThreshold(): number {
  const text = process.env.ASYNC_CLASSIC_HANG_MS || '10000';
  if (/^\d+$/.test(text)) return Number(text);
  throw new RangeError(
    'async-classic/debug: ASYNC_CLASSIC_HANG_MS must be a whole number of milliseconds, or 0 for never',
  );
}

/** Where the report of call sites goes: into a file, or without one to the terminal. Nothing if none is wanted. */
export function wantedReport(): { file?: string } | undefined {
  const wanted = process.env.ASYNC_CLASSIC_REPORT ?? '';
  if (/^(|0|false)$/.test(wanted)) return undefined;
  return /^(1|true)$/.test(wanted) ? {} : { file: resolve(wanted) };
}
