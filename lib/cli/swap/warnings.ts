// The ways in which the stand-ins may fail to reach the place where a project is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FOLDER } from './undo-record.js';

function ofGit(root: string): string | undefined {
  const paths = [`${FOLDER}/undo.json`, `${FOLDER}/async.tgz`];
  const { status } = spawnSync('git', ['check-ignore', '--no-index', ...paths], { cwd: root });
  if (status !== 0) return undefined;
  return `Git ignores files in ${FOLDER}/, and an install needs them. Add these lines to the end of .gitignore:\n!${FOLDER}/\n!${FOLDER}/*`;
}

function ofDocker(root: string): string | undefined {
  const path = join(root, 'Dockerfile');
  const text = existsSync(path) ? readFileSync(path, 'latin1') : '';
  if (!/^\s*(COPY|ADD)\b.*package/im.test(text) || text.includes(FOLDER)) return undefined;
  return `The Dockerfile copies the manifests alone. Add this line before it installs:\nCOPY ${FOLDER} ./${FOLDER}`;
}

export const warningsFor = (root: string): (string | undefined)[] => [ofGit(root), ofDocker(root)];
