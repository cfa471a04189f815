'use strict';
// The time of a dry run of `migrate`, beside that of parsing the same files.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parse } = require('@babel/parser');

const COMMAND = path.join(__dirname, '../dist-cli/index.js');

/** 25 lines, with one site. */
const unit = (n) => `function total${n}(rows) {
  var sum = 0;
  for (var at = 0; at < rows.length; at++) {
    sum += rows[at].size;
  }
  return sum;
}

/** Stores each row. */
exports.save${n} = function (db, rows, callback) {
  var ids = [];
  async.each(rows, function (row, next) {
    db.put(row, function (err, id) {
      if (err) return next(err);
      ids.push(id);
      next();
    });
  }, function (err) {
    if (err) return callback(err);
    var size = total${n}(rows);
    callback(null, { ids: ids, size: size });
  });
};


`;

function secondsOf(work) {
  const began = performance.now();
  work();
  return (performance.now() - began) / 1000;
}

function measure(lines, linesPerFile) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-bench-'));
  const units = Array.from({ length: linesPerFile / 25 }, (_, n) => unit(n));
  const text = `var async = require('async');\n${units.join('')}`;
  const files = Array.from({ length: lines / linesPerFile }, (_, n) => path.join(folder, `${n}.js`));
  for (const file of files) fs.writeFileSync(file, text);
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "dependencies": { "async": "2.6.4" } }');

  const parsing = secondsOf(() => files.forEach((file) => parse(fs.readFileSync(file, 'utf8'))));
  const migrating = secondsOf(() => {
    const options = { cwd: folder, stdio: ['ignore', 'pipe', 'ignore'] };
    const { calls } = JSON.parse(execFileSync(process.execPath, [COMMAND, 'migrate', '--json'], options));
    assert.equal(calls.rewritten, lines / 25);
  });
  fs.rmSync(folder, { recursive: true });
  return { lines, linesPerFile, parsing, migrating };
}

const measureMigrate = () => [
  measure(100_000, 500),
  measure(1_000_000, 500),
  measure(10_000, 10_000),
  measure(100_000, 100_000),
];

module.exports = { measureMigrate };
