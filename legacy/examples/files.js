'use strict';
// The files that the examples assume, in a temporary folder.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const ofSize = (bytes) => 'x'.repeat(bytes);

/** From the oldest to the newest. `file2` is missing on purpose, unless an example adds it. */
const FILES = {
  'file3': ofSize(3),
  'file1': ofSize(1),
  'data.txt': '{"answer":42}',
  'dev.json': '"dev"',
  'test.json': '"test"',
  'prod.json': '"prod"',
  'invalid.json': '{',
  'smallfile.txt': ofSize(121),
  'mediumfile.txt': ofSize(11000),
  'bigfile.txt': ofSize(251100),
  'dir1/file1.txt': '',
  'dir1/file2.txt': '',
  'dir2/file3.txt': '',
  'dir2/file4.txt': '',
  'dir3/file5.txt': '',
};

/** Gives an `fs` on real files whose answers come by the clock, so that their order is the same in each run. */
function makeFiles(more) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-example-'));
  const at = (file) => path.join(folder, file);
  Object.entries({ ...FILES, ...more }).forEach(([file, text], age) => {
    fs.mkdirSync(path.dirname(at(file)), { recursive: true });
    fs.writeFileSync(at(file), text);
    fs.utimesSync(at(file), age + 1, age + 1);
  });
  const clocked =
    (work) =>
    (file, ...rest) => {
      const callback = rest.pop();
      try {
        setTimeout(callback, 1, null, work(at(file), ...rest));
      } catch (error) {
        setTimeout(callback, 1, error);
      }
    };
  function stat(file) {
    const stats = fs.statSync(file);
    return Object.defineProperties(
      { size: stats.size },
      { mtime: { value: stats.mtime }, isDirectory: { value: () => stats.isDirectory() } },
    );
  }
  return {
    fs: {
      ...Object.fromEntries(
        ['access', 'readFile', 'writeFile', 'readdir', 'unlink'].map((name) => [
          name,
          clocked(fs[`${name}Sync`]),
        ]),
      ),
      stat: clocked(stat),
      exists: (file, callback) => setTimeout(callback, 1, fs.existsSync(at(file))),
      constants: fs.constants,
    },
    read: (file) => (fs.existsSync(at(file)) ? fs.readFileSync(at(file), 'utf8') : null),
    remove: () => fs.rmSync(folder, { recursive: true }),
  };
}

module.exports = { makeFiles, ofSize };
