'use strict';
// Tells whether dist/ was built from the files as they are now, so that each command can ask for a build.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
/** In a folder that is not packed. */
const RECORD = path.join(root, 'dist/umd/inputs.sha256');

function hashInputs() {
  const inFolders = ['lib', 'scripts'].flatMap((folder) =>
    fs.readdirSync(path.join(root, folder), { recursive: true }).map((file) => path.join(folder, file)),
  );
  const hash = createHash('sha256');
  for (const file of [...inFolders.sort(), 'package.json', 'tsconfig.json', 'LICENSE']) {
    const place = path.join(root, file);
    if (fs.statSync(place).isFile() && !file.endsWith('.md'))
      hash.update(`${file}\0`).update(fs.readFileSync(place));
  }
  return hash.digest('hex');
}

const isBuiltFrom = (hash) =>
  fs.existsSync(path.join(root, 'dist-cli/index.js')) &&
  fs.existsSync(RECORD) &&
  fs.readFileSync(RECORD, 'utf8') === hash;

const recordBuild = (hash) => fs.writeFileSync(RECORD, hash);

module.exports = { hashInputs, isBuiltFrom, recordBuild };
