'use strict';
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

/** Arguments with which each function of fs and fs-extra succeeds in a fresh folder. */
const FILE_CALLS = {
  open: () => ['file', 'r'],
  read: () => [fs.openSync('file', 'r'), Buffer.alloc(1), 0, 1, 0],
  write: () => [fs.openSync('file', 'w'), 'text'],
  chmod: () => ['file', 0o600],
  utimes: () => ['file', 1, 1],
  readlink: () => ['link'],
  writeJson: () => ['new', {}],
};
for (const [names, args] of Object.entries({
  'readFile readJson stat lstat realpath unlink rm remove access exists': ['file'],
  'writeFile appendFile outputFile': ['new', 'text'],
  'rename copyFile copy move symlink link': ['file', 'new'],
  'readdir rmdir': ['folder'],
  'mkdir mkdtemp ensureDir': ['new'],
}))
  for (const name of names.split(' ')) FILE_CALLS[name] = () => args;

async function inFreshFolder(work) {
  const [before, folder] = [process.cwd(), path.join(os.tmpdir(), `async-classic-files-${process.pid}`)];
  fs.mkdirSync(path.join(folder, 'folder'), { recursive: true });
  process.chdir(folder);
  fs.writeFileSync('file', '[1]');
  fs.symlinkSync('file', 'link');
  try {
    return await work();
  } finally {
    process.chdir(before);
    fs.rmSync(folder, { recursive: true });
  }
}

module.exports = { FILE_CALLS, inFreshFolder };
