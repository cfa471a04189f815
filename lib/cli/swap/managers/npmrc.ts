// With omit-lockfile-registry-resolved, npm also drops the path of a stand-in.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { Problem } from '../../problem.js';
import { TextFile } from '../../text-file.js';
import type { Files } from '../manager.js';

const SETTING = 'omit-lockfile-registry-resolved';
const OUR_LINES = new RegExp(`^# Added by async-classic swap.*\\r?\\n${SETTING}=false\\r?\\n`, 'm');

export function npmrcOf({ root, changes }: Files): TextFile {
  const path = join(root, '.npmrc');
  return new TextFile(path, changes.get(path) ?? Buffer.alloc(0));
}

function isOmitting(root: string): boolean {
  const { stdout } = spawnSync(`npm config get ${SETTING}`, { cwd: root, encoding: 'utf8', shell: true });
  return stdout?.trim() === 'true';
}

/** Turns that setting off for the project, if the user's own configuration has it on. Returns what to tell them. */
export function keepPathsInLockfile(files: Files): string | undefined {
  const npmrc = npmrcOf(files);
  const wasOff = OUR_LINES.test(
    new TextFile(npmrc.path, files.changes.files.get(npmrc.path)?.before ?? Buffer.alloc(0)).text,
  );
  if (OUR_LINES.test(npmrc.text) || !(wasOff || isOmitting(files.root))) return undefined;
  // npx and `npm run` copy npm's settings into the environment, but only for the command that they run.
  const isInEnvironment =
    !process.env.npm_execpath &&
    Object.keys(process.env).some(
      (name) => name.toLowerCase().replaceAll('_', '-') === `npm-config-${SETTING}`,
    );
  if (isInEnvironment || new RegExp(`^\\s*${SETTING}\\b`, 'm').test(npmrc.text)) {
    throw new Problem(
      `${SETTING} is set in ${isInEnvironment ? 'the environment' : '.npmrc'}, so npm would drop the stand-ins from the lockfile; unset it`,
    );
  }
  const lines = [
    '# Added by async-classic swap, so that npm keeps the stand-ins in the lockfile.',
    `${SETTING}=false`,
    npmrc.text,
  ];
  files.changes.set(npmrc.path, npmrc.encode(lines.join(npmrc.lineEnd)));
  return `Your npm has ${SETTING} on, which would undo the swap, so .npmrc turns it off for this project. The lockfile may now get the address of your registry.`;
}

export function restoreNpmrc(files: Files): void {
  const npmrc = npmrcOf(files);
  const rest = npmrc.text.replace(OUR_LINES, '');
  if (rest !== npmrc.text) files.changes.set(npmrc.path, rest ? npmrc.encode(rest) : undefined);
}
