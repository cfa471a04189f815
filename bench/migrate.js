'use strict';
// The time and memory of a dry run of `migrate`, beside that of parsing the same files.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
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
exports.save${n} = function (rows, callback) {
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

/** One function whose callbacks are nested `depth` deep. */
const nested = (depth) => (n) =>
  `exports.walk${n} = function (row0, callback) {\n` +
  Array.from(
    { length: depth },
    (_, at) => `db.next(row${at}, function (err, row${at + 1}) {\nif (err) return callback(err);\n`,
  ).join('') +
  `callback(null, row${depth});\n${'});\n'.repeat(depth)}};\n`;

const REPORT_MEMORY =
  "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";

function measure(title, fileCount, unitCount, writeUnit = unit) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-bench-'));
  const units = Array.from({ length: unitCount }, (_, n) => writeUnit(n));
  const text = `var async = require('async');\nvar db = require('db');\n${units.join('')}`;
  const files = Array.from({ length: fileCount }, (_, n) => path.join(folder, `${n}.js`));
  for (const file of files) fs.writeFileSync(file, text);
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "dependencies": { "async": "2.6.4" } }');

  const parseAll = () => files.forEach((file) => parse(fs.readFileSync(file, 'utf8')));
  // The first rounds also compile the parser.
  const parsing = Math.min(...Array.from({ length: 7 }, () => secondsOf(parseAll)));
  let run;
  const migrating = secondsOf(() => {
    run = spawnSync(process.execPath, ['--import', REPORT_MEMORY, COMMAND, 'migrate', '--json'], {
      cwd: folder,
    });
  });
  assert.equal(JSON.parse(run.stdout).functions.rewritten, fileCount * unitCount);
  fs.rmSync(folder, { recursive: true });
  return {
    title,
    lines: fileCount * (text.split('\n').length - 3),
    parsing,
    migrating,
    bytes: run.stderr * 1024,
  };
}

const measureMigrate = () => [
  measure('files of 500 lines', 50, 20),
  measure('files of 500 lines', 200, 20),
  measure('one file', 1, 4000),
  measure('callbacks nested 10 deep', 40, 8, nested(10)),
  measure('callbacks nested 80 deep', 40, 1, nested(80)),
];

module.exports = { measureMigrate };
