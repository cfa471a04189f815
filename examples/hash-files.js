'use strict';
// Hashes the files under a folder, four at a time: once in ES5 callback style and once with await.
var crypto = require('crypto');
var fs = require('fs');
var path = require('path');
var async = require('async-classic');

var folder = process.argv[2] || '.';
var files = fs
  .readdirSync(folder, { recursive: true })
  .map(function (name) {
    return path.join(folder, name);
  })
  .filter(function (file) {
    return fs.statSync(file).isFile();
  });

function sha256(data) {
  return crypto.createHash('sha256').update(data).digest('hex');
}

function summary(style, hashes) {
  console.log(style + ': ' + hashes.length + ' files, together ' + sha256(hashes.join('')).slice(0, 16));
}

function hashFile(file, callback) {
  fs.readFile(file, function (error, data) {
    if (error) return callback(error);
    callback(null, sha256(data));
  });
}

async function withAwait() {
  summary('await', await async.mapLimit(files, 4, async (file) => sha256(await fs.promises.readFile(file))));
}

async.mapLimit(files, 4, hashFile, function (error, hashes) {
  if (error) throw error;
  summary('callback', hashes);
  withAwait();
});
