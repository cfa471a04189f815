'use strict';
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const archiver = require(process.argv[2]);

fs.mkdirSync('input', { recursive: true });
for (let n = 0; n < 20; n++) fs.writeFileSync(`input/${n}.txt`, `file ${n};`);

const aborted = archiver('zip');
let entriesAfterAbort = 0;
aborted.on('entry', () => entriesAfterAbort++).resume();
aborted.append('never', { name: 'never.txt' }).abort();

const zip = archiver('zip');
zip.pipe(fs.createWriteStream('out.zip')).on('close', () => {
  const unzip = (...args) => execFileSync('unzip', args, { encoding: 'utf8' }).trim();
  const count = unzip('-Z1', 'out.zip').split('\n').length;
  console.log(
    count,
    unzip('-p', 'out.zip', 'note.txt'),
    unzip('-p', 'out.zip', 'files/19.txt'),
    entriesAfterAbort,
  );
});
zip
  .append(Readable.from([Buffer.from('hello')], { objectMode: false }), { name: 'note.txt' })
  .directory('input', 'files')
  .finalize();
