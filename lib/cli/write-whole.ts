import * as fs from 'node:fs';

const targetOf = (path: string): string => (fs.existsSync(path) ? fs.realpathSync(path) : path);

/** The name is always the same, so that a run can clear up after one that was killed. */
const draftOf = (target: string): string => `${target}.async-classic-draft`;

export const removeDraft = (path: string): void => fs.rmSync(draftOf(targetOf(path)), { force: true });

/** Replaces a file in one step, and keeps its mode, its owner and any link to it. */
export function writeWhole(path: string, content: Buffer): void {
  const target = targetOf(path);
  const draft = draftOf(target);
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  try {
    fs.writeFileSync(draft, content, { flush: true });
    if (stats && process.getuid?.() === 0) fs.chownSync(draft, stats.uid, stats.gid);
    if (stats) fs.chmodSync(draft, stats.mode);
    fs.renameSync(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
