'use strict';
// The main entry of each released version, built from git history.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const esbuild = require('esbuild');

const COMMITS = { '3.100.0': '9fd4dea', '3.101.0': '8e8c650', '3.102.0': '06f9ddf', '3.103.0': 'cce32d0' };

/** A new folder with the source of that commit. The caller removes it. */
function checkOut(commit) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-release-'));
  const archive = execFileSync('git', ['archive', commit, 'lib', 'tsconfig.json'], {
    cwd: path.join(__dirname, '../..'),
    maxBuffer: Infinity,
  });
  execFileSync('tar', ['-x'], { cwd: folder, input: archive });
  return folder;
}

function buildRelease(commit) {
  const folder = checkOut(commit);
  const outfile = path.join(folder, 'library.js');
  esbuild.buildSync({
    entryPoints: [path.join(folder, 'lib/index.ts')],
    bundle: true,
    platform: 'node',
    target: ['es2017', 'node8'],
    outfile,
  });
  const library = require(outfile);
  fs.rmSync(folder, { recursive: true });
  return library;
}

const releasedLibraries = () =>
  Object.fromEntries(Object.entries(COMMITS).map(([version, commit]) => [version, buildRelease(commit)]));

const previousRelease = () => buildRelease(Object.values(COMMITS).at(-1));

module.exports = { COMMITS, checkOut, previousRelease, releasedLibraries };
